PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint coverage

demo: .venv/.product
	$(BIN)/labdb demo $(if $(PORT),--port $(PORT))

test: .venv/.tools
	$(BIN)/python -m pytest -n auto --dist worksteal

lint: .venv/.tools
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports

coverage: .venv/.product
	$(BIN)/python -m benchmarks.coverage

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	touch $@

.venv/.tools: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@ .venv/.product
