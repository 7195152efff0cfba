import re
import shlex

import click
import pytest

from labdb.calculators import CALCULATORS
from labdb.cli import main
from tests.fronts import CASES, ROOT, CommandLine

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WALKTHROUGH = ROOT / "docs/walkthrough.md"


def text_of(page):
    return page.read_text(encoding="utf-8")


def commands(group, prefix="labdb"):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield from commands(command, f"{prefix} {name}") if isinstance(command, click.Group) else [f"{prefix} {name}"]


def run_examples(text, cli):
    for language, block in re.findall(r"(?s)```(sh|python)\n(.*?)```", text):
        if language == "python":
            exec(block, {})
        for line in block.replace("\\\n", "").splitlines() if language == "sh" else ():
            program, *words = shlex.split(line, comments=True)
            if program == "labdb" and words[0] not in ("serve", "demo"):
                assert cli.text(*words)


def test_the_walkthrough_runs_in_an_empty_laboratory(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = text_of(WALKTHROUGH)
    (tmp_path / "results.csv").write_text(re.search(r"(?s)```csv\n(.*?)```", text)[1])
    run_examples(text, cli)
    assert [summary["status"] for summary in cli.json("summary", "list")] == ["issued"]


def test_every_command_is_documented():
    reference = text_of(ROOT / "docs/command-line.md")
    assert [command for command in commands(main) if f"`{command}" not in reference] == []


def test_every_calculator_is_documented():
    assert [name for name in CALCULATORS if f"`{name}`" not in text_of(ROOT / "docs/calculators.md")] == []


def test_every_page_is_listed_and_every_link_leads_somewhere():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of(PAGES[0])] == []
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", text_of(page)):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", text_of(page.parent / target))
                assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if p != WALKTHROUGH and re.search("```(sh|python)", text_of(p))], ids=lambda p: p.name
)
def test_examples_run_in_the_demo(page, demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "results.csv").write_bytes((CASES / "same_clean.csv").read_bytes())
    (tmp_path / "flight.csv").write_text("Time (s),Gauge (um/m)\n0,0\n1,900\n2,-300\n3,500\n")
    run_examples(text_of(page), CommandLine(demo.address))
