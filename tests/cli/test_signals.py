import numpy as np
import pytest

from tests.fronts import CommandLine


def test_a_history_is_imported_shown_and_counted(cli, reference, tmp_path):
    expected = reference.expected["histories/wafo_sea.csv"]
    cli.text("signal", "import", reference.folder / "histories/wafo_sea.csv", "--name", "sea")
    (channel,) = cli.json("signal", "show", "sea")["channels"]
    assert (channel["name"], channel["unit"], channel["samples"]) == ("elevation_m", "m", 9524)
    assert channel["maximum"] - channel["minimum"] == pytest.approx(expected["max_range"])
    output, block = tmp_path / "cycles.csv", tmp_path / "block.csv"
    found = cli.json(
        "signal", "count", "sea", "--channel", "elevation", "--output", output, "--exponent", 3, "--block", block
    )
    assert (found["total_cycles"], found["max_range"]) == pytest.approx((1085.5, expected["max_range"]))
    cycles, steps = (np.genfromtxt(path, delimiter=",", names=True) for path in (output, block))
    assert cycles["count"] @ cycles["range"] ** 3 == pytest.approx(expected["sum_count_range3"])
    assert steps["cycles"] @ (2 * steps["amplitude"]) ** 3 == pytest.approx(expected["sum_count_range3"], rel=0.02)
    assert "'elevation_m'" in cli.refusal("signal", "count", "sea", "--channel", "x", "--output", tmp_path / "none.csv")
    assert not list(tmp_path.glob("*none*"))


def test_every_recording_of_the_reference_data_imports_and_counts(reference, tmp_path):
    cli, folder = CommandLine(tmp_path / "lab.sqlite"), reference.folder
    paths = [
        path for path in (*folder.glob("raw/*"), *folder.glob("histories/*")) if not path.name.startswith("sheet_")
    ]
    assert len(paths) >= 11
    for path in paths:
        channels = cli.json("signal", "import", path, "--name", path.stem)["channels"]
        channel = max(channels, key=lambda c: (c["unit"] is not None, c["samples"]))
        counted = cli.json("signal", "count", path.stem, "--channel", channel["name"])
        assert counted["max_range"] == pytest.approx(channel["maximum"] - channel["minimum"]), path.name
