import html
import re

import numpy as np
import pytest
from scipy import stats

from labdb.errors import InputError, InsufficientDataError
from tests.fronts import CommandLine, Dashboard, words_on
from tests.reference import status

STRENGTH, STRESS = {"mean": 420, "sd": 20, "n": 6}, {"mean": 60, "sd": 15, "n": 10}
LEVELS = {"survival": 0.99, "confidence": 0.99}


def k(n):
    return stats.nct.ppf(0.99, n - 1, stats.norm.ppf(0.99) * n**0.5) / n**0.5


def add_curve(lab, name, times=1.0, **details):
    stress = np.repeat([400.0, 320.0, 250.0], 4)
    cycles = 1e6 * (300 / stress) ** 8 * 10 ** np.tile([-0.25, -0.1, 0.1, 0.25], 3)
    lab.add_series(name, **{"unit": "MPa"} | details)
    lab.import_file(
        "\n".join(["stress,cycles", *(f"{s * times},{n}" for s, n in zip(stress, cycles, strict=True))]).encode(), name
    )
    return {"series": name, "cycles": 1e6, "method": "curve", "model": "basquin"}


def test_typed_statistics_give_the_published_factor_and_its_outlook(sqlite_lab):
    found = sqlite_lab.assess_strength(strength=STRENGTH, stress=STRESS, required_factor=2.01, **LEVELS)
    assert (found.factor, found.mean_factor, found.verdict) == (pytest.approx(2.008, abs=5e-4), 7, "not met")
    outlook = {(one.specimens, one.articles): one.factor for one in found.outlook}
    assert outlook[12, 40] == pytest.approx((420 - 20 * k(12)) / (60 + 15 * k(40)))
    assert outlook[None, None] == pytest.approx((420 - 20 * 2.326348) / (60 + 15 * 2.326348))


def test_part_factors_and_mean_stress_follow_the_deterministic_formulas(sqlite_lab):
    exact = {"strength": {"mean": 180, "sd": 0}, "stress": {"mean": 80, "sd": 0}, "mean_stress": 60}
    exact["factors"] = {"notch": 1.2, "size": 0.9, "surface": 0.8}
    assert sqlite_lab.assess_strength(psi=0.6, **exact).factor == pytest.approx(1.107, abs=5e-4)
    assert sqlite_lab.assess_strength(psi=0.6, growth="amplitude", **exact).factor == pytest.approx(
        144 / (80 * (4 / 3 + 0.25))
    )
    with pytest.raises(InputError, match="sensitivity"):
        sqlite_lab.assess_strength(**exact)


def test_an_endurance_limit_enters_by_its_own_bound_in_any_measure_and_unit(sqlite_lab):
    lab = sqlite_lab
    found = lab.assess_strength(strength=add_curve(lab, "a", measure="amplitude", stress_ratio=-1), stress=STRESS)
    limit = lab.endurance("a", cycles=1e6, method="curve", model="basquin")
    assert found.strength_lower == limit.lower
    assert found.strength.n < 12
    others = {
        "range": add_curve(lab, "r", 2, measure="range", stress_ratio=-1),
        "maximum": add_curve(lab, "m", 2, measure="max", stress_ratio=0),
        "": add_curve(lab, "k", 1 / 6.894757293, measure="amplitude", stress_ratio=-1, unit="ksi"),
    }
    for word, source in others.items():
        same = lab.assess_strength(strength=source, stress=STRESS)
        assert (same.factor, same.upper) == pytest.approx((found.factor, found.upper), rel=1e-4)
        assert word in " ".join(same.conversions)
    credited = lab.assess_strength(strength=others["maximum"], stress=STRESS, psi=0.2)
    assert credited.factor == pytest.approx(1.2 * found.factor)


def test_measures_and_quantities_are_never_mixed_in_silence(sqlite_lab):
    lab = sqlite_lab
    with pytest.raises(InsufficientDataError, match="amplitude, a maximum or a range"):
        lab.assess_strength(strength=add_curve(lab, "u"), stress=STRESS)
    with pytest.raises(InsufficientDataError, match="stress ratio"):
        lab.assess_strength(strength=add_curve(lab, "m", measure="max"), stress=STRESS)
    with pytest.raises(InputError, match="one quantity"):
        lab.assess_strength(strength=STRENGTH | {"unit": "kN"}, stress=STRESS)
    for strength, stress in ((STRENGTH, STRESS | {"measure": "max"}), (STRENGTH | {"measure": "static"}, STRESS)):
        with pytest.raises(InputError, match="mean stress"):
            lab.assess_strength(strength=strength, stress=stress)
    peak = lab.assess_strength(strength=STRENGTH | {"measure": "static"}, stress=STRESS, mean_stress=-100, **LEVELS)
    assert peak.factor == pytest.approx(273.31 / 236.11, abs=1e-4)
    assert (
        status(
            lab.assess_strength(strength=add_curve(lab, "n", measure="amplitude"), stress=STRESS),
            "strength_stress_ratio",
        )
        == "failed"
    )


def test_a_saved_assessment_keeps_its_numbers_and_shows_that_its_data_changed(lab):
    source = add_curve(lab, "a", measure="amplitude", stress_ratio=-1)
    for position, amplitudes in {"tip": (30, 35, 33), "root": (60, 70, 64), "lone": (99,)}.items():
        for article, amplitude in enumerate(amplitudes):
            lab.log_reading("blade", str(article), amplitude, position=position)
    saved = lab.save_assessment("b", part="blade", strength=source, law="lognormal")
    assert (saved.result["label"], saved.changes, status(saved.analysis(), "all_places")) == ("root", (), "failed")
    assert saved.result["deterministic_factor"] == pytest.approx(300 / 70)
    with pytest.raises(InputError, match="reason"):
        lab.save_assessment("b", part="blade", strength=source)
    lab.log_reading("blade", "3", 90, position="root")
    lab.edit_series("a", name="renamed", reason="clearer")
    stale = lab.assessment("b")
    assert (len(stale.changes), stale.analysis().factor) == (2, saved.result["factor"])
    fresh = lab.refresh_assessment("b")
    assert fresh.changes == ()
    assert fresh.result["factor"] < saved.result["factor"]
    assert str(saved.result["factor"]) in lab.changes(part="blade")[0].old_value


def test_the_demo_blade_reaches_the_same_verdict_on_both_fronts(demo):
    cli, dashboard = CommandLine(demo.address), Dashboard(demo)
    saved = cli.json("assess", "show", "compressor-blade-strength")
    factors = ["--factor-notch", 1.3, "--factor-size", 0.9, "--factor-surface", 0.92, "--psi", 0.25, "--required", 1.5]
    typed = ["--part", "compressor-blade", "--strength-series", "blade-alloy", "--strength-cycles", "2e6", *factors]
    assert cli.json("assess", "strength", *typed) == saved["result"]
    assert saved["result"]["verdict"] == "met"
    address = html.unescape(re.search(r'href="([^"]*)">Open its inputs', dashboard.page("/assessments/1"))[1])
    assert "Verdict: met" in words_on(dashboard.page(address))
    assert dashboard.post(address, name="copy").status_code == 303
    assert demo.assessment("copy").result == saved["result"]
