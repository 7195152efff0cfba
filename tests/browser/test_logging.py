from playwright.sync_api import expect

from tests.fronts import CASES


def test_an_upload_then_a_result_typed_by_keyboard_changes_the_plot(page, lab):
    page.goto("/")
    page.get_by_role("link", name="Import a file").click()
    page.get_by_label("File", exact=True).set_input_files(CASES / "same_german_cp1252.csv")
    page.get_by_label("Series", exact=True).fill("shaft")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import 6 results").click()
    points = page.locator("figure .points circle")
    expect(points).to_have_count(6)

    expect(page.locator("#entry-stress")).to_be_focused()
    page.keyboard.type("350")
    page.keyboard.press("Tab")
    page.keyboard.type("910 000\n")
    expect(points).to_have_count(7)
    expect(points.last.locator("title")).to_contain_text("013: 350")
    expect(page.locator("#entry-cycles")).to_be_focused()
    page.keyboard.type("1,1e6\n")
    expect(points).to_have_count(8)
    assert [(s.code, s.stress, s.cycles) for s in lab.specimens("shaft")[-2:]] == [
        ("013", 350, 9.1e5),
        ("014", 350, 1.1e6),
    ]

    page.get_by_role("link", name="Lives").click()
    page.get_by_label("Survival", exact=True).fill("90 %")
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".answer")).to_contain_text("90 % of specimens outlive")
