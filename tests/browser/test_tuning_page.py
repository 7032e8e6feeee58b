"""Curves, peers, the search for good settings and the presets, in a real browser."""

import re

import pytest

from antmesh.methods import run_class


def curve(page, name, rest=""):
    return page.get_by_role("img", name=re.compile(rf"^Response to {name}, {rest}"))


def value(dashboard, name):
    return float(dashboard.page.get_by_role("slider", name=name).input_value())


def test_curves_and_a_race_lead_from_bad_settings_to_good_ones(dashboard):
    page = dashboard.open(sample="plate", method="multilevel", rounds=0).page
    curve(page, "rounds", r"\d+ runs a point: best").wait_for()
    # Without rounds of FM there is no search that could climb.
    curve(page, "climb", r"\d+ runs a point: no clear effect").wait_for()
    plot, track = (page.locator(part).first.bounding_box() for part in (".curve .plot", ".MuiSlider-rail"))
    assert abs(plot["x"] - track["x"]) + abs(plot["width"] - track["width"]) < 2
    assert plot["height"] > 15 and 0 < track["y"] - plot["y"] - plot["height"] < 12
    page.get_by_label("Measure of the curves").select_option("work_to_good")
    curve(page, "rounds", ".* to within 10% of multilevel").wait_for()

    dashboard.run_to_end()
    dashboard.wait_until(lambda: re.search(r"better than \d+ of 24 seeds", dashboard.figure("message")))
    dashboard.wait_until(lambda: dashboard.column("peers", "y"))

    dashboard.click("Find good settings")
    page.get_by_text(re.compile(r"fresh seeds .* cut [\d.]+ ± [\d.]+ less")).wait_for()
    # In a hidden tab no new runs arrive, so the curves stay faded.
    page.evaluate("Object.defineProperty(document, 'hidden', { value: true })")
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    dashboard.click("Use these settings")
    dashboard.wait_until(lambda: value(dashboard, "rounds") > 0)
    curve(page, "climb", "0 runs a point: .*faded").and_(page.locator(".stale")).wait_for()
    curve(page, "climb").locator(".plot span").last.click()
    dashboard.wait_until(lambda: value(dashboard, "climb") == 3)


@pytest.mark.slow
def test_the_presets_set_the_sliders_and_leave_the_hot_spot_alone(dashboard):
    page = dashboard.open(sample="teaching", method="abmgp", mode="sandbox", alpha=4, spot_speed=3).page
    dashboard.click("Find good settings")
    dashboard.click("Stop")
    dashboard.click("As published")
    published = run_class("abmgp").parameters.published
    dashboard.wait_until(lambda: "alpha=4" not in page.url)
    assert "spot_speed=3" in page.url and any(f"{name}=" in page.url for name in published)
    dashboard.click("Restore defaults")
    dashboard.wait_until(lambda: not any(f"{name}=" in page.url for name in published))
    assert "spot_speed=3" in page.url
