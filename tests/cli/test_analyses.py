import numpy as np
import pytest

from tests.fronts import CommandLine
from tests.reference import LAMINATE, STEEL_452


@pytest.fixture
def cli(tmp_path):
    return CommandLine(tmp_path / "lab.sqlite")


def failed(result):
    return {note["name"] for note in result["diagnostics"] if note["status"] == "failed"}


def test_the_laminate_by_curve_and_by_sections(cli, reference):
    cli.text("import", reference.folder / LAMINATE, "--series", "s")
    curve = cli.json("curve", "s", "--stress", 300, "--survival", 0.95, "--cycles", 1e9)
    assert (curve["model"], curve["log_likelihood"]) == ("random-limit", pytest.approx(-1679.472, abs=1e-3))
    assert curve["life"]["estimate"] == pytest.approx(884e3, rel=1e-3)
    assert "life_extrapolation" in failed(curve["strength"])
    assert "model_choice" in failed(cli.json("curve", "s", "--model", "semilog"))
    limit = cli.json("endurance", "s", "--cycles", "1e6", "--method", "sections")
    assert (limit["mean"], limit["sd"]) == pytest.approx((312.312, 8.726), abs=1e-3)
    assert set(limit["not_applicable"]) == {"probit", "staircase"}
    assert "no scatter" in cli.refusal("endurance", "s", "--cycles", "1e6", "--method", "probit")


def test_every_method_finds_the_limit_of_the_452_specimens(cli, reference):
    cli.text("import", reference.folder / STEEL_452, "--series", "s")
    expected = reference.expected[STEEL_452]["probit_at_1e7"]["normal"]
    methods = cli.json("endurance", "s", "--cycles", "1e7")["methods"]
    assert set(methods) == {"sections", "curve", "probit"}
    for limit in methods.values():
        assert limit["mean"] == pytest.approx(expected["mean"], rel=0.01)
        assert 0.9 * expected["sd"] < limit["sd"] < 2 * expected["sd"]
        assert 250 < limit["lower"] < expected["mean"] - 2.326 * expected["sd"]


def test_a_staircase_without_lives_is_imported_and_answers(cli, reference):
    cli.text("import", reference.folder / "staircase/gorla_gear_951.csv", "--series", "s")
    limit = cli.json("endurance", "s", "--cycles", "1e7")
    assert (limit["method"], limit["mean"]) == ("staircase", pytest.approx(36.786, abs=1e-3))
    assert 20 < limit["lower"] < limit["methods"]["staircase"]["textbook_lower"]


def test_a_running_staircase_suggests_its_next_stress(cli):
    cli.text("series", "add", "s", "--unit", "MPa", "--kind", "staircase", "--runout-limit", "1e7")
    assert "next test" not in cli.text("log", "s", "--specimen", 1, "--stress", 300, "--cycles", 2e6)
    assert "next test is at 260 MPa" in cli.text("log", "s", "--specimen", 2, "--stress", 280, "--cycles", 5e6)
    assert "next test" not in cli.text("log", "s", "--specimen", 3, "--stress", 260, "--running")
    assert "next test is at 280 MPa" in cli.text("close", "s", 3, "--runout")
    assert "beyond run-outs" in cli.refusal("endurance", "s", "--cycles", "1e8", "--method", "staircase")


def test_a_threshold_is_used_only_where_the_data_shows_one(cli, tmp_path):
    shares = np.arange(0.5, 40) / 40
    lives = {400: 2e5 - 5e4 * np.log(shares), 300: 1e6 * (-np.log(shares)) ** 0.4}
    rows = [f"{stress},{life:.0f}" for stress, own in lives.items() for life in own]
    (tmp_path / "r.csv").write_text("\n".join(["stress_mpa,cycles", *rows]))
    cli.text("import", tmp_path / "r.csv", "--series", "s")
    plain, shifted = cli.json("life", "s", "--threshold", "--distribution", "weibull")["levels"]
    assert shifted["parameters"]["threshold"] == pytest.approx(2e5, rel=0.01)
    assert "threshold" in failed(plain) - set(plain["parameters"])


def test_batches_that_differ_are_named_by_every_analysis(cli, tmp_path):
    rows = [
        f"{batch},{stress},{factor * scatter * 1e5 * (400 / stress) ** 9:.0f}"
        for batch, factor in (("A", 1), ("B", 3))
        for stress in (400, 300)
        for scatter in (0.7, 0.9, 1, 1.2, 1.4)
    ]
    (tmp_path / "r.csv").write_text("\n".join(["batch,stress_mpa,cycles", *rows]))
    cli.text("import", tmp_path / "r.csv", "--series", "s")
    found = cli.json("compare", "s")
    assert (found["differences"], found["groups"][1]["ratio"]["estimate"]) == (["position"], pytest.approx(3))
    for result in (cli.json("curve", "s"), cli.json("endurance", "s"), cli.json("life", "s")["levels"][0]):
        assert "batches_agree" in failed(result)


def test_series_are_compared_in_one_unit_and_one_measure(sqlite_lab):
    for name, unit, factor, measure in (("a", "MPa", 1, "max"), ("b", "GPa", 1e-3, "max"), ("c", "MPa", 1, "range")):
        sqlite_lab.add_series(name, unit=unit, measure=measure)
        for code, (stress, life) in enumerate([(400, 1e5), (400, 2e5), (300, 1e6), (300, 3e6)]):
            sqlite_lab.log(name, str(code), stress * factor, life)
    cli = CommandLine(sqlite_lab.address)
    assert cli.json("compare", "a", "--with", "b")["groups"][1]["ratio"]["estimate"] == pytest.approx(1)
    assert "one quantity and measure" in cli.refusal("compare", "a", "--with", "c")
    assert "no two batches" in cli.refusal("compare", "a")
    assert "of static strength" in cli.refusal("basis", "a")


def test_basis_values_of_the_handbook_from_its_file(cli, reference):
    file = reference.folder / "static/cmh17_8_3_11_1_1.csv"
    cli.text("import", file, "--series", "s", "--unit", "ksi", "--split-by", "condition")
    name = next(item["series"]["name"] for item in cli.json("series", "list") if "ETW2" in item["series"]["name"])
    found = cli.json("basis", name)
    assert (found["a_basis"], found["b_basis"]) == pytest.approx((34.6, 63.2), abs=0.06)
    assert not cli.json("compare", name)["poolable"]
