import subprocess
import sys

import pytest

from labdb.cli import COMMANDS
from tests.fronts import CASES, CommandLine
from tests.reference import ALUMINIUM, LAMINATE, maximum_likelihood


@pytest.mark.parametrize("name", [LAMINATE, ALUMINIUM])
def test_lives_and_curves_of_an_imported_file_agree_with_r_survreg(cli, reference, name):
    cli.text("import", reference.folder / name, "--series", "s")
    expected = reference.expected[name]
    for distribution in ("lognormal", "weibull"):
        curve = cli.json("curve", "s", "--model", "basquin", "--distribution", distribution)
        assert curve["parameters"] == pytest.approx(maximum_likelihood(expected["basquin"][distribution]), rel=1e-5)
        assert curve["log_likelihood"] == pytest.approx(expected["basquin"][distribution]["log_likelihood"], rel=1e-5)
    levels = cli.json("life", "s", "--survival", 0.99, "--confidence", 0.95)["levels"]
    assert [str(level["stress"]) for level in levels] == list(expected["levels"])
    for level, known in zip(levels, expected["levels"].values(), strict=True):
        assert (level["n"], level["failures"]) == (known["n"], known["failures"])
        assert level["parameters"] == pytest.approx(maximum_likelihood(known["lognormal"]), rel=1e-5)
        assert level["log_likelihood"] == pytest.approx(known["lognormal"]["log_likelihood"], rel=1e-5)
        if exact := known["lognormal"].get("lower_bound_99_95"):
            assert (level["life"]["lower"], level["life"]["method"]) == (pytest.approx(exact, rel=1e-5), "exact")
        else:
            assert level["life"]["method"] == "calibrated"


def test_a_campaign_from_first_result_to_history(cli):
    cli.text("series", "add", "s", "--unit", "ksi", "--measure", "max")
    cli.text("log", "s", "--specimen", "007", "--stress", 50, "--cycles", "9.1e4")
    cli.text("log", "s", "--specimen", "008", "--stress", 40, "--cycles", "1e7", "--runout")
    cli.text("log", "s", "--specimen", "009", "--stress", 45, "--running")
    cli.text("close", "s", "009", "--cycles", "600 000")
    cli.text("correct", "s", "007", "--cycles", 19000, "--reason", "Digits swapped", "--author", "second")
    shown = cli.json("show", "s")
    assert (shown["unit"], shown["measure"]) == ("ksi", "max")
    assert [[s[key] for key in ("code", "stress", "cycles", "outcome")] for s in shown["specimens"]] == [
        ["007", 50, 19000, "failure"],
        ["008", 40, 1e7, "runout"],
        ["009", 45, 600000, "failure"],
    ]
    assert all(word in cli.text("history", "s", "007") for word in ("second", "91000", "Digits swapped"))


@pytest.fixture
def sample(tmp_path):
    """A command line whose series 's' holds the given lines of stress and cycles."""

    def store(*lines):
        cli, path = CommandLine(tmp_path / "lab.sqlite"), tmp_path / "sample.csv"
        rows = [f"{line.removesuffix('+')},{'runout' if line.endswith('+') else 'failure'}" for line in lines]
        path.write_text("\n".join(["stress_mpa,cycles,outcome", *rows]))
        cli.text("import", path, "--series", "s")
        return cli

    return store


def test_five_runouts_give_the_binomial_bound(sample):
    cli = sample(*["200,1e7+"] * 5)
    (level,) = cli.json("life", "s")["levels"]
    assert (level["parameters"], level["life"]["lower"]) == (None, None)
    assert level["survival_at"]["lower"] == pytest.approx(0.05 ** (1 / 5))
    assert "at least 54.9 % of specimens outlive 10,000,000 cycles" in cli.text("life", "s")


def test_identical_lives_show_no_scatter(sample):
    assert "No scatter can be estimated" in sample(*["200,1e5"] * 3).refusal("life", "s")


def test_one_level_has_lives_and_no_curve(sample):
    cli = sample("200,1.1e5", "200,1.9e5", "200,2.4e5", "200,4e5")
    parameters = cli.json("life", "s", "--distribution", "weibull")["levels"][0]["parameters"]
    assert parameters == pytest.approx({"shape": 2.4039, "scale": 266342}, rel=1e-4)
    assert "two stress levels" in cli.refusal("curve", "s")
    assert "Choose 200" in cli.refusal("life", "s", "--stress", 300)


def test_rising_life_is_warned_of_above_the_numbers(sample):
    text = sample("200,1e5", "200,2e5", "300,1e6", "300,3e6", "400,9e6").text("curve", "s")
    assert text.index("Life rises with stress") < text.index("outlive")


def test_a_dry_run_stores_nothing_and_a_refusal_goes_to_standard_error(cli):
    assert "Would add 6 results" in cli.text("import", CASES / "same_clean.csv", "--series", "s", "--dry-run")
    assert "Line 4, column 'stress_amplitude_mpa': '34O'" in cli.refusal(
        "import", CASES / "refuse_bad_rows.csv", "--series", "s", "--json"
    )
    assert cli.json("series", "list") == []


@pytest.mark.parametrize("command", [name for group in COMMANDS.values() for name in group])
def test_every_command_has_help(tmp_path, command):
    assert f" {command} " in CommandLine(tmp_path / "lab.sqlite").text(command, "--help")


def test_help_and_logging_load_no_heavy_library(tmp_path):
    script = (
        "import sys; from labdb.cli import main\n"
        "for words in ('--help', 'series add s --unit MPa', 'log s --specimen A --stress 1 --cycles 5'):\n"
        "    main(words.split(), standalone_mode=False)\n"
        "assert not {'pandas', 'scipy', 'matplotlib', 'flask'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_a_host_that_is_no_address_is_refused(tmp_path):
    assert "no IP address" in CommandLine(tmp_path / "lab.sqlite").refusal("serve", "--host", "not-an-address")


def test_a_file_that_cannot_be_written_is_refused_before_anything_is_stored(cli, tmp_path):
    cli.text("series", "add", "s", "--unit", "MPa")
    logging = ("log", "s", "--specimen", "A1", "--stress", 300, "--cycles", 1e5, "--export")
    assert "Use .csv" in cli.refusal(*logging, tmp_path / "out.txt")
    assert "folder that exists" in cli.refusal(*logging, tmp_path / "absent" / "out.csv")
    assert cli.json("show", "s")["specimens"] == []
