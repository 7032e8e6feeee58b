"""The sandbox and Branch, as a viewer drives them."""

import numpy as np
import pytest
from playwright.sync_api import expect

from support.dashboard import PATIENCE

expect.set_options(timeout=1000 * PATIENCE)


def brush(dashboard):
    """A stroke across the middle of the territory."""
    box = dashboard.evaluate("territory figure", "Bokeh.index.find_one(model).el.getBoundingClientRect()")
    mouse, y = dashboard.page.mouse, box["y"] + 0.3 * box["height"]
    mouse.move(box["x"] + 0.35 * box["width"], y)
    mouse.down()
    mouse.move(box["x"] + 0.65 * box["width"], y, steps=8)
    mouse.up()


def test_one_click_starts_the_sandbox_where_a_region_is_scrambled_and_heals(dashboard):
    page = dashboard.open().page
    dashboard.click("Sandbox")
    dashboard.wait_until(lambda: "mode=sandbox" in page.url and dashboard.column("fresh moves", "y")[1:])
    assert page.evaluate("document.documentElement.scrollHeight") <= 720
    dashboard.slide("Spot speed", "Home")
    dashboard.wait_until(lambda: " spot speed 0" in dashboard.column("changes", "text"))
    dashboard.click("Pause")
    usual = dashboard.cut()
    dashboard.click("Scramble")
    expect(page.get_by_role("button", name="Scramble")).to_have_attribute("aria-pressed", "true")
    brush(dashboard)
    dashboard.wait_until(lambda: dashboard.cut() > 2 * usual)
    dashboard.slide("Speed", "End")
    dashboard.click("Play")
    dashboard.wait_until(lambda: dashboard.cut() < 1.5 * usual)
    assert set(np.loadtxt(dashboard.download(), int)) == set(range(6))


@pytest.mark.slow
def test_a_branch_is_identical_until_a_slider_moves(dashboard):
    page = dashboard.open(sample="gear", mode="sandbox").page
    dashboard.click("Branch")
    dashboard.click("Play")
    dashboard.wait_until(lambda: dashboard.ticks() > 300 and dashboard.frames("original-territory") > 3)
    twin = page.locator("[data-figure=twin]")
    expect(twin).to_contain_text("identical")
    dashboard.slide("alpha", "Home")
    expect(twin).to_contain_text("differs")
    dashboard.click("Differences")
    expect(page.get_by_text("the same", exact=True).first).to_be_visible()
    dashboard.click("Keep the original")
    dashboard.wait_until(lambda: "alpha" not in page.url and not twin.is_visible())
