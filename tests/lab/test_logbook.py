from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from labdb.errors import ConflictError, InputError, NotFoundError
from tests.fronts import CommandLine, Dashboard


@pytest.fixture
def lab(lab):
    lab.add_series("s", unit="MPa", material="steel", runout_limit="1e7")
    lab.log("s", "A1", 400, 91000)
    return lab


def test_a_correction_keeps_old_value_new_value_author_time_and_reason(lab):
    assert lab.as_author("second").correct("s", "A1", cycles=19000, reason="Digits swapped").cycles == 19000
    change = lab.changes("s", "A1")[0]
    told = (change.author, change.field, change.old_value, change.new_value, change.reason)
    assert told == ("second", "cycles", "91000", "19000", "Digits swapped")
    assert abs(datetime.now(UTC) - change.at) < timedelta(minutes=5)


@pytest.mark.parametrize(("action", "changes"), [("correct", {"cycles": 5}), ("exclude", {}), ("void", {})])
def test_a_change_needs_a_reason(lab, action, changes):
    before = lab.specimens("s")
    with pytest.raises(InputError, match="Reason"):
        getattr(lab, action)("s", "A1", reason=" ", **changes)
    assert lab.specimens("s") == before


def test_a_stale_edit_is_refused(lab):
    version = lab.specimen("s", "A1").version
    lab.correct("s", "A1", cycles=92000, reason="first", version=version)
    with pytest.raises(ConflictError):
        lab.correct("s", "A1", note="late", reason="second", version=version)
    assert (lab.specimen("s", "A1").cycles, lab.specimen("s", "A1").note) == (92000, None)


def test_a_running_test_is_closed_later_and_only_once(lab):
    lab.log("s", "A2", 300, outcome="running")
    closed = lab.close_test("s", "A2", outcome="runout")
    assert (closed.outcome, closed.cycles) == ("runout", 1e7)
    with pytest.raises(InputError, match="not running"):
        lab.close_test("s", "A2", 5e6)


def test_analyses_leave_out_and_name_excluded_and_running_tests(lab):
    for code, cycles in (("A2", 120000), ("A3", 150000), ("grip", 900), ("typo", 7)):
        lab.log("s", code, 400, cycles)
    lab.log("s", "A4", 400, 10, outcome="running")
    assert lab.exclude("s", "grip", reason="Broke in the grip").outcome == "failure"
    lab.void("s", "typo", reason="Entered by mistake")
    lives = lab.life("s")
    assert (lives.levels[0].n, lives.excluded, lives.running) == (3, ("grip",), ("A4",))
    lab.include("s", "grip", reason="It did not")
    assert lab.life("s").levels[0].n == 4


def test_a_voided_result_is_kept_and_frees_its_code(lab):
    with pytest.raises(InputError, match="already in this series"):
        lab.log("s", "A1", 300, 5e6)
    lab.void("s", "A1", reason="Wrong series")
    lab.log("s", "A1", 300, 5e6)
    assert [s.void_reason for s in lab.specimens("s", voided=True)] == ["Wrong series", None]


@pytest.mark.parametrize("typed", ["1,2e6", "1 200 000", "1,200,000", "1.2M", 1.2e6])
def test_cycles_may_be_typed_in_any_usual_way(lab, typed):
    assert lab.log("s", "A2", "412,5", typed).cycles == 1_200_000


@pytest.mark.parametrize(
    ("field", "value"),
    [("cycles", -5), ("cycles", float("nan")), ("cycles", None), ("stress", "34O"), ("stress", 0), ("stress", "1,250"),
     ("unit", "kN"), ("tested_on", "03/04/2026"), ("outcome", "maybe"), ("specimen", "x" * 500), ("colour", "red")],
)  # fmt: skip
def test_a_bad_value_names_its_field_and_stores_nothing(sqlite_lab, field, value):
    sqlite_lab.add_series("s", unit="MPa")
    with pytest.raises(InputError) as refusal:
        sqlite_lab.log("s", **{"specimen": "A", "stress": 400, "cycles": 9e4, field: value})
    assert list(refusal.value.fields) == [field]
    assert sqlite_lab.specimens("s") == ()


def test_text_stays_text(lab):
    text = "Ω'); DROP TABLE result; -- %s \\ образец"
    lab.log("s", text, 400, 1e5, note=text + "\x00")
    assert lab.specimen("s", text).note == text


def test_results_logged_at_once_are_all_there(lab):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: lab.log("s", f"B{n}", 300 + n % 3, 1e6 + n), range(40)))
    assert len(lab.results("s")) == 41


def test_series_details_are_corrected_with_a_reason_and_the_unit_is_fixed(lab):
    lab.edit_series("s", stress_ratio=-1)
    with pytest.raises(InputError, match="Reason"):
        lab.edit_series("s", stress_ratio=0.1)
    with pytest.raises(InputError, match="unit cannot change"):
        lab.edit_series("s", unit="ksi", reason="why not")
    assert lab.edit_series("s", stress_ratio=0.1, reason="Misread").stress_ratio == 0.1


def test_a_voided_series_keeps_its_results_under_its_id(lab):
    voided = lab.void_series("s", reason="Trial")
    with pytest.raises(NotFoundError):
        lab.series("s")
    assert [specimen.code for specimen in lab.specimens(voided.id)] == ["A1"]


def test_a_misspelt_series_gets_a_suggestion(lab):
    lab.add_series("laminate", unit="MPa")
    with pytest.raises(NotFoundError, match="Did you mean 'laminate'"):
        lab.life("Laminat")


def test_a_failure_at_the_runout_limit_is_doubted_on_entry_and_in_every_analysis(sqlite_lab):
    lab, cli = sqlite_lab, CommandLine(sqlite_lab.address)
    lab.add_series("s", unit="MPa", runout_limit=1e7)
    for number, (stress, cycles) in enumerate([(400, 8e4), (400, 1.2e5), (350, 6e5), (350, 1.2e6), (300, 7e6)]):
        assert cli.run("log", "s", "--specimen", number, "--stress", stress, "--cycles", cycles).stderr == ""
    logged = cli.run("log", "s", "--specimen", "X", "--stress", 300, "--cycles", 10_000_200)
    assert "Warning: X is stored as a failure at the run-out limit" in logged.stderr

    def doubts():
        results = lab.life("s", stress=300).levels[0], lab.curve("s"), lab.endurance("s", cycles=1e6)
        return ["plausible_entries" in [found.name for found in result.diagnostics] for result in results]

    assert doubts() == [True, True, True]
    lab.correct("s", "X", cycles=8e6, reason="Misread")
    assert doubts() == [False, False, False]


def test_a_mistyped_measured_strength_is_doubted_wherever_it_is_used(sqlite_lab):
    lab = sqlite_lab
    for name in ("s", "other"):
        lab.import_file(b"specimen,strength (MPa)\nA,500\nB,510\nC,530\nD,505\nE,520\nF,495", name)

    def doubts():
        stress = {"mean": 100, "sd": 10, "n": 10, "measure": "max"}
        assessed = lab.assess_strength(strength={"series": "s"}, stress=stress)
        results = lab.basis("s"), lab.compare("other", others=["s"]), assessed
        return [any(found.name.endswith("plausible_entries") for found in result.diagnostics) for result in results]

    assert doubts() == [False, False, False]
    lab.correct("s", "C", measured_load=830, reason="Read again")
    assert doubts() == [True, True, True]


@pytest.mark.parametrize(("field", "value", "warning"), [
    ("measured_load", "30", "more than 25 % from its level"), ("tested_on", "2162-01-01", "dated in the future"),
])  # fmt: skip
def test_the_dashboard_warns_of_a_likely_slip(sqlite_lab, field, value, warning):
    sqlite_lab.add_series("s", unit="MPa")
    dashboard = Dashboard(sqlite_lab)
    dashboard.post("/series/1", specimen="A", stress="300", cycles="2e5", **{field: value})
    assert warning in dashboard.page("/series/1")
