"""Handouts, opened from a file with nothing else to reach."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import antmesh
from antmesh.picture.palette import part_rgb
from antmesh.reading.samples import SAMPLES
from support.command import command

MARKUP = "<img src=x onerror=console.error(1)>{data}<!--<script>"
_COLOURS = """canvas => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
    return [...new Set(new Uint32Array(data.buffer))]
}"""


@pytest.fixture
def phone(browser):
    page, faults = browser.new_page(viewport={"width": 375, "height": 667}, offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))
    yield page
    page.close()
    assert not faults


def replay(folder, *arguments):
    outcome = command("replay", *arguments, "-o", folder / "run.html")
    assert outcome.code == 0, outcome
    return folder / "run.html"


def runs_in(path):
    return json.loads(re.search(r'id="record">(.*?)</script>', path.read_text(encoding="utf-8"))[1])["runs"]


def test_a_handout_plays_the_real_runs_on_a_phone(phone, tmp_path):
    (mesh := tmp_path / f"{MARKUP}.msh").write_bytes(SAMPLES["teaching"].path.read_bytes())
    phone.goto(replay(tmp_path, mesh, "-k", 3, "--seed", 4, "--vary", "alpha=0,2").as_uri())
    expect(phone.get_by_role("heading")).to_contain_text(MARKUP)
    assert phone.evaluate("document.documentElement.scrollWidth") <= 375
    habitat = phone.get_by_role("img", name="Habitat")
    expect(phone.locator("#figures")).to_contain_text("ready")
    blank = habitat.evaluate("canvas => canvas.toDataURL()")
    phone.get_by_role("button", name="Play").click()
    expect(phone.locator("#figures")).to_contain_text("raiding")
    assert habitat.evaluate("canvas => canvas.toDataURL()") != blank
    phone.get_by_role("slider", name="Timeline").press("End")
    for key, alpha in (("Home", 0), ("End", 2)):
        phone.get_by_role("slider", name="alpha").press(key)
        result = antmesh.partition(mesh, 3, "maco", seed=4, alpha=alpha)
        expect(phone.locator("#figures")).to_contain_text(f"Cut {result.cut} ")
        expect(phone.locator("#settings")).to_contain_text(f"alpha {alpha},")


@pytest.mark.slow
def test_the_export_menu_hands_out_a_sandbox_session(dashboard, phone):
    dashboard.open(sample="teaching", method="abmgp", mode="sandbox", k=3).click("Play")
    dashboard.wait_until(lambda: dashboard.frames("territory") > 5)
    dashboard.slide("evaporation", "End")
    dashboard.wait_until(lambda: dashboard.column("changes", "text"))
    dashboard.click("Pause")
    path = dashboard.download("Handout")
    assert [words for _, words in runs_in(path)[0]["changes"]] == ["evaporation 1"]
    phone.goto(path.as_uri())
    expect(phone.locator("#figures")).to_contain_text("Cut")
    shown = phone.get_by_role("img", name="Territory").evaluate(_COLOURS)
    assert all(int.from_bytes(bytes([*colour, 255]), "little") in shown for colour in part_rgb(3))


def test_a_saved_run_brings_its_settings_and_its_changes(tmp_path):
    saved = Path(__file__).parents[1] / "app/sharing/run-v1.antmesh"
    (run,) = runs_in(replay(tmp_path, saved))
    assert (run["settings"]["parts"], [words for _, words in run["changes"]]) == (3, ["alpha 2"])
    assert np.diff([frame["ticks"] for frame in run["frames"]]).min() >= 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "-k"),
        (["-k", 2, "--vary", "alpha=1,x"], "alpha must be"),
        (["-k", 2, "--sandbox", "-m", "memetic"], "moving load"),
    ],
)
def test_a_wrong_request_writes_nothing(arguments, cause, tmp_path):
    outcome = command("replay", "teaching", *arguments, "-o", tmp_path / "run.html")
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert cause in outcome.err
