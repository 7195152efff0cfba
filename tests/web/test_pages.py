import html
import io
import re

import pytest

from tests.fronts import CASES, Dashboard, hidden, words_on

MARKUP = '<script>alert(1)</script>"$\\frac{$ & Ω'


def test_an_empty_laboratory_says_what_to_do(dashboard):
    assert "Import a file" in dashboard.page("/")
    assert "no series number 7" in dashboard.page("/series/7", 404)


def test_every_link_of_the_demo_leads_to_a_page(demo):
    dashboard, seen, waiting = Dashboard(demo), set(), ["/"]
    while waiting:
        response = dashboard.client.get(address := waiting.pop())
        assert response.status_code == 200, address
        response.close()
        page = response.text if response.mimetype == "text/html" else ""
        assert not re.search(r"\b(nan|None|inf)\b", words_on(page)), address
        assert address.startswith("/api") or not re.findall(r"\b[a-z]+_[a-z\d_]+", words_on(page)), address
        for link in map(html.unescape, re.findall(r'(?:href|src)="(/[^"]*)"', page)):
            # One specimen of a series stands for the others.
            if (kind := re.sub(r"(code|start|new\?series)=.*", r"\1", link)) not in seen:
                seen.add(kind)
                waiting.append(link)
    assert {"/series/1/lives", "/series/1/curve", "/series/2/source?code", "/import"} <= seen


def test_the_entry_row_remembers_the_level_and_counts_on(dashboard):
    dashboard.post("/series/new", name="s", unit="MPa")
    assert dashboard.post("/series/1", specimen="A09", stress="412,5", cycles=">1e7").status_code == 303
    page = dashboard.page("/series/1")
    assert re.search(r'value="A10"[^>]*name="specimen"', page)
    assert re.search(r'value="412.5"[^>]*name="stress"', page)
    assert dashboard.lab.specimen("s", "A09").outcome == "runout"


def test_a_refused_form_keeps_what_was_typed_and_marks_the_field(dashboard):
    dashboard.lab.add_series("s", unit="MPa")
    response = dashboard.post("/series/1", specimen="A1", stress="400", cycles="9l000")
    assert response.status_code == 422
    assert re.findall(r'value="([^"]*)"[^>]*aria-invalid', response.text) == ["9l000"]
    assert dashboard.lab.specimens("s") == ()


def test_a_correction_from_a_stale_page_is_refused(dashboard):
    dashboard.lab.add_series("s", unit="MPa")
    dashboard.lab.log("s", "A1", 58, 84.125, unit="ksi")
    address = "/series/1/specimen?code=A1"
    edit = {"action": "correct", "version": hidden(dashboard.page(address))["version"], "reason": "Misread"}
    assert dashboard.post(address, stress="59", unit="ksi", cycles="84.1250", **edit).status_code == 303
    assert dashboard.post(address, stress="60", unit="ksi", **edit).status_code == 409
    stored = dashboard.lab.specimen("s", "A1")
    assert (stored.entered_load, stored.entered_unit, stored.cycles) == (59, "ksi", 84.125)


def test_an_upload_is_previewed_asked_about_and_then_imported(dashboard):
    file = (io.BytesIO((CASES / "ask_no_unit.csv").read_bytes()), "march.csv")
    first = dashboard.post("/import", file=file).text
    assert "unit of the load is not given" in first
    kept = {name: hidden(first)[name] for name in ("upload", "file_name")} | {"series": "march"}
    preview = dashboard.post("/import", unit="ksi", **kept).text
    assert "Would add 2 results" in preview
    confirmed = re.search(r'name="confirmed" value="(\w+)"', preview)[1]
    assert dashboard.post("/import", unit="MPa", confirmed=confirmed, **kept).status_code == 200
    assert dashboard.lab.list_series() == ()
    assert dashboard.post("/import", unit="ksi", confirmed=confirmed, **kept).status_code == 303
    assert dashboard.lab.series("march").unit == "ksi"


@pytest.mark.parametrize("token", [{}, {"csrf_token": "forged"}])
def test_a_post_without_its_token_stores_nothing(dashboard, token):
    assert dashboard.client.post("/series/new", data={"name": "s", "unit": "MPa"} | token).status_code == 400
    assert dashboard.lab.list_series() == ()


@pytest.mark.parametrize(
    ("host", "status"), [("localhost:8000", 200), ("[::1]", 200), ("lab.invalid", 400), ("localhost.invalid", 400)]
)
def test_only_known_host_names_are_answered(sqlite_lab, host, status):
    assert Dashboard(sqlite_lab).client.get("/", headers={"Host": host}).status_code == status


def test_users_text_stays_text_on_pages_and_plots(sqlite_lab):
    sqlite_lab.add_series(MARKUP, unit="MPa", material=MARKUP, surface=MARKUP)
    for index, (stress, cycles) in enumerate([(400, 9e4), (400, 2e5), (300, 1e6), (300, 4e6)]):
        sqlite_lab.log(MARKUP, f"{MARKUP}{index}", stress, cycles, note=MARKUP)
    dashboard = Dashboard(sqlite_lab)
    for address in ("/", "/history", "/series/1", "/series/1/lives", "/series/1/curve", "/series/1/details"):
        page = dashboard.page(address)
        assert "<script>alert" not in page
        assert MARKUP in html.unescape(page)


def test_a_bad_question_marks_its_field(demo):
    assert "is not a probability" in Dashboard(demo).page("/series/1/lives?survival=99", 422)
