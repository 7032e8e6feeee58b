"""The Live page, as a first-time user drives it."""

from urllib.parse import parse_qs, urlsplit

import meshio
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import antmesh
from antmesh.limits import MAX_UPLOAD_BYTES
from antmesh.methods import METHODS
from support.dashboard import PATIENCE
from support.graphs import recount_cut

IMAGES = "territory", "habitat"
MARKUP = "<img src=x onerror=console.error(1)>"

expect.set_options(timeout=1000 * PATIENCE)


def pictures(dashboard):
    return [dashboard.checksum(name) for name in IMAGES]


def wait_for_both_to_change(dashboard):
    before = pictures(dashboard)
    dashboard.wait_until(
        lambda: all(old != new for old, new in zip(before, pictures(dashboard), strict=True))
    )


def wait_until_still(dashboard):
    """Frames that were on their way are let in; then nothing may change for a second."""
    expect(dashboard.page.get_by_role("button", name="Play", exact=True)).to_be_visible()

    def still():
        before = pictures(dashboard), dashboard.ticks()
        dashboard.page.wait_for_timeout(1000)
        return before == (pictures(dashboard), dashboard.ticks())

    dashboard.wait_until(still)


def downloaded_cut(dashboard, model):
    return recount_cut(model.graph, np.loadtxt(dashboard.download(), int))


@pytest.mark.parametrize("method", ["maco", "abmgp"])
def test_play_tune_pause_finish_and_download(dashboard, method):
    page = dashboard.open(method=method, speed=10).page
    assert page.evaluate("document.documentElement.scrollHeight") <= 720
    expect(page.get_by_role("slider", name="Timeline")).to_be_in_viewport(ratio=1)
    dashboard.wait_until(lambda: dashboard.frames("habitat"))
    dashboard.click("Play")
    wait_for_both_to_change(dashboard)
    wait_for_both_to_change(dashboard)

    # The chart's marks come from the engine's own record of its parameters.
    dashboard.slide("evaporation", "End")
    dashboard.wait_until(lambda: dashboard.column("changes", "text") == [" evaporation 1"])

    dashboard.click("Pause")
    wait_until_still(dashboard)
    held = dashboard.ticks()
    assert dashboard.figure("phase") != "done"
    dashboard.click("Step")
    dashboard.wait_until(lambda: dashboard.ticks() > held)

    dashboard.run_to_end()
    assert downloaded_cut(dashboard, antmesh.load("plate")) == dashboard.cut()
    dashboard.wait_until(lambda: dashboard.column("reference", "y0"))
    assert sum(dashboard.column("sizes", "top")) == antmesh.load("plate").graph.vertex_count
    dashboard.click("Reset")
    dashboard.wait_until(lambda: dashboard.figure("phase") == "ready")


def test_uploads_good_and_bad_keep_names_as_text(dashboard, tmp_path):
    page, source = dashboard.open(sample="teaching", k=2).page, antmesh.load("gear").mesh.source
    (bad := tmp_path / f"{MARKUP}.msh").write_bytes(b"\x00garbage")
    dashboard.upload(bad)
    expect(page.get_by_role("alert")).to_contain_text(MARKUP)
    expect(page.get_by_text("205 elements")).to_be_visible()

    (empty := tmp_path / "empty.msh").touch()
    dashboard.upload(empty)
    expect(page.get_by_text("empty.msh is empty")).to_be_visible()
    with (huge := tmp_path / "huge.msh").open("wb") as file:
        file.truncate(MAX_UPLOAD_BYTES + 1)
    dashboard.upload(huge)
    expect(page.get_by_text("huge.msh is 513 MB, over the limit")).to_be_visible()

    (loose := tmp_path / "loose.off").write_text(
        "OFF\n6 2 0\n0 0 0\n1 0 0\n0 1 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 3 4 5\n"
    )
    dashboard.upload(loose)
    page.get_by_role("alert").get_by_role("button", name="weld").click()
    expect(page.get_by_text("2 elements, 1 graph edge")).to_be_visible()

    work = {MARKUP: [np.full(len(block), 2) for block in source.cells]}
    meshio.Mesh(source.points, source.cells, cell_data=work).write(tmp_path / "gear.xdmf")
    dashboard.upload(tmp_path / "gear.xdmf", tmp_path / "gear.h5")
    expect(page.get_by_role("combobox", name="Mesh")).to_contain_text("gear.xdmf")
    dashboard.click("Constraints and start")
    dashboard.choose("Weights", MARKUP)
    expect(page.get_by_role("combobox", name="Weights")).to_contain_text(MARKUP)
    page.get_by_role("textbox", name="Target sizes").fill("1,3")
    page.keyboard.press("Enter")
    dashboard.wait_until(lambda: "targets=1,3" in page.url and dashboard.figure("phase") == "ready")
    dashboard.run_to_end()
    model = antmesh.load(tmp_path / "gear.xdmf")
    assert downloaded_cut(dashboard, model) == dashboard.cut()
    shares = np.array(dashboard.column("sizes", "top")) / model.graph.vertex_count
    assert shares == pytest.approx([0.5, 1.5], abs=0.05)


def test_every_method_draws_its_own_scene(dashboard):
    dashboard.open(sample="teaching", k=4, speed=17, theme="dark")
    for name in sorted(METHODS.keys() - {"maco", "abmgp"}):
        dashboard.choose("Method", METHODS[name].title)
        dashboard.wait_until(lambda: f"method={name}" in dashboard.page.url)  # noqa: B023
        dashboard.wait_until(lambda: dashboard.figure("phase") == "ready" and dashboard.frames("habitat"))
        blank = dashboard.checksum("habitat")
        dashboard.click("Play")
        dashboard.wait_until(lambda: dashboard.checksum("habitat") != blank and dashboard.ticks() > 3)  # noqa: B023


def test_an_animat_tells_its_odds(dashboard):
    page = dashboard.open(sample="teaching", method="abmgp", k=4, speed=0).page
    dashboard.click("Play")
    dashboard.wait_until(lambda: dashboard.ticks() > 3)
    dashboard.click("Pause")
    for x in np.linspace(-0.3, 0.3, 25):
        dashboard.click_at("habitat figure", x, 0.2)
        page.wait_for_timeout(200)
        if page.get_by_text("likely to attack").is_visible():
            break
    expect(page.get_by_text("An animat of colony")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="%").first).to_contain_text("colony")


def test_a_lesson_with_keys_an_ant_the_timeline_and_a_saved_run(dashboard):
    page = dashboard.open(sample="teaching").page
    dashboard.tab("Lessons")
    dashboard.click("Start: What alpha and beta do")
    dashboard.wait_until(lambda: dashboard.column("ants", "x"))
    page.keyboard.press("Space")
    wait_until_still(dashboard)
    ticks = dashboard.ticks()
    page.keyboard.press("ArrowRight")
    dashboard.wait_until(lambda: dashboard.ticks() > ticks)

    dashboard.click_at("habitat figure", *(dashboard.column("ants", axis)[0] for axis in "xy"))
    odds = page.get_by_role("row").filter(has_text="%")
    expect(odds).to_have_count(3)
    dashboard.click("Both to 0")
    expect(odds.filter(has_text="33%")).to_have_count(3)
    dashboard.wait_until(lambda: len(dashboard.column("path", "x")) > 3)
    dashboard.click("Pause")
    dashboard.wait_until(lambda: parse_qs(urlsplit(page.url).query).get("alpha") == ["0.0"])
    expect(page.get_by_text("Less than half the food")).to_be_visible()
    dashboard.click("Solve")
    dashboard.wait_until(lambda: dashboard.figure("phase") == "ready")

    dashboard.run_to_end()
    cut = dashboard.cut()
    dashboard.slide("Timeline", "Home")
    dashboard.wait_until(lambda: dashboard.ticks() == 0)
    assert Image.open(dashboard.download("Animation")).n_frames > 10
    dashboard.click("Copy as Python")
    expect(page.get_by_role("alert")).to_contain_text("alpha=0.0")
    dashboard.upload(dashboard.download("Saved run"))
    dashboard.wait_until(lambda: dashboard.figure("phase") == "saved")
    assert dashboard.cut() == cut

    figure = page.locator("[data-figure=cut]")
    height = figure.bounding_box()["height"]
    page.keyboard.press("p")
    expect(page.get_by_role("combobox", name="Mesh")).not_to_be_in_viewport()
    dashboard.wait_until(lambda: figure.bounding_box()["height"] > 1.2 * height)
