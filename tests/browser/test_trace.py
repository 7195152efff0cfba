from playwright.sync_api import expect


def test_dragging_across_a_trace_zooms_to_that_stretch(page, lab):
    lab.import_signal("\n".join(["t (s),load (kN)", *(f"{t},{t % 7}" for t in range(1001))]).encode(), "run")
    page.goto("/recordings/1")
    area = page.locator("#zoom-area").bounding_box()
    page.mouse.move(area["x"] + 0.2 * area["width"], area["y"] + 50)
    page.mouse.down()
    page.mouse.move(area["x"] + 0.5 * area["width"], area["y"] + 50)
    page.mouse.up()
    expect(page.get_by_role("link", name="Whole trace")).to_be_visible()
    shown = [float(page.get_by_label(label).input_value()) for label in ("From, s", "To, s")]
    assert [round(value, -1) for value in shown] == [200, 500]
