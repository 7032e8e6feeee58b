"""The Compare and Sweep tabs, in a real browser."""

import csv
import re

import pytest


def type_into(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.blur()


def test_a_race_with_linked_zoom_and_the_difference_view(dashboard):
    pytest.importorskip("pymetis")
    page = dashboard.open(sample="plate", k=5).page
    dashboard.tab("Compare")
    page.get_by_label("Entrant B").select_option("multilevel")
    dashboard.click("Add entrant")
    page.get_by_label("Entrant C").select_option("metis")
    type_into(page, "Seconds each", "0.4")
    type_into(page, "Settings of A", "alpha=99")
    dashboard.click("Race")
    page.get_by_text("A, MACO: alpha must be").wait_for()
    type_into(page, "Settings of A", "alpha=2")
    dashboard.click("Race")
    page.get_by_text("Colours are matched").wait_for()

    cuts = [int(page.locator(f".lane-{letter} [data-race=cut]").text_content()) for letter in "ABC"]
    dashboard.wait_until(lambda: dashboard.column("race leads", "y") == cuts)
    assert all(seconds > 0.2 for seconds in dashboard.column("race leads", "x"))
    assert (
        page.locator(f".lane-{'ABC'[cuts.index(min(cuts))]}")
        .get_by_title("The lowest valid cut")
        .is_visible()
    )

    whole = dashboard.column("lane-C", "dw")[0]
    page.locator(".lane-A-view .surface").hover()
    page.mouse.wheel(0, -400)
    dashboard.wait_until(lambda: dashboard.column("lane-C", "dw")[0] < whole / 2)
    assert dashboard.column("lane-C", "x") == pytest.approx(dashboard.column("lane-A", "x"), abs=0.01)

    before = dashboard.checksum("lane-B")
    page.get_by_label("Show").select_option("A")
    page.locator(".lane-B").get_by_text(re.compile(r"\d% differs from A")).wait_for()
    dashboard.wait_until(lambda: dashboard.checksum("lane-B") != before)


def test_a_sweep_fills_in_is_cancelled_and_loads_a_cell_into_live(dashboard):
    page = dashboard.open(sample="teaching", method="multilevel").page
    dashboard.tab("Sweep")
    type_into(page, "First values", "0, 3")
    type_into(page, "Seeds", "3")
    dashboard.click("Start")
    page.get_by_text("6 of 6 runs").wait_for()
    with page.expect_download() as arrival:
        dashboard.click("CSV")
    with open(arrival.value.path()) as file:
        cuts = [int(row["cut"]) for row in csv.DictReader(file)]
    assert sorted(dashboard.column("sweep runs", "y")) == sorted(cuts) and len(cuts) == 6

    page.get_by_label("Second parameter").select_option("k")
    dashboard.wait_until(lambda: page.get_by_label("Second values").input_value())
    type_into(page, "Second values", "3, 7")
    dashboard.click("Start")
    page.get_by_text("12 of 12 runs").wait_for()
    assert [" ± " in text.replace("\n", " ") for text in dashboard.column("sweep figures", "text")] == [
        True
    ] * 4
    box = page.locator(".sweep-chart").bounding_box()
    page.mouse.click(box["x"] + 0.75 * box["width"], box["y"] + 0.2 * box["height"])
    loaded = page.get_by_text(re.compile(r"Loaded \w+ = 3, k = 7")).text_content()
    assert page.get_by_role("tab", name="Live").get_attribute("aria-selected") == "true"
    dashboard.run_to_end()
    assert f"this run cut {dashboard.cut()}." in loaded

    dashboard.choose("Method", "MACO")
    dashboard.tab("Sweep")
    dashboard.wait_until(lambda: page.get_by_label("First parameter").input_value() == "alpha")
    type_into(page, "Seeds", "50")
    dashboard.click("Start")
    dashboard.click("Cancel")
    page.get_by_text(re.compile(r"\d+ of 250 runs, cancelled")).wait_for()


@pytest.mark.slow
def test_a_click_on_the_sweeps_map_moves_two_sliders(dashboard):
    page = dashboard.open(sample="teaching", method="multilevel").page
    assert not page.get_by_role("button", name="As published").is_visible()
    dashboard.tab("Sweep")
    page.get_by_label("Second parameter").select_option("climb")
    dashboard.wait_until(lambda: page.get_by_label("Second values").input_value())
    type_into(page, "First values", "0, 7")
    type_into(page, "Second values", "0.25, 2.5")
    dashboard.click("Start")
    page.get_by_text("20 of 20 runs").wait_for()
    dashboard.click_at("sweep figure", 1, 0)
    sliders = [page.get_by_role("slider", name=name) for name in ("rounds", "climb")]
    dashboard.wait_until(lambda: [slider.input_value() for slider in sliders] == ["7", "0.25"])
    dashboard.wait_until(lambda: dashboard.column("sweep present", "x"))
