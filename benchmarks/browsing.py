"""What the benchmarks of the page share: a server, a browser, and a clock on the frames in it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from playwright.sync_api import sync_playwright

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from support.dashboard import Dashboard, launch_chromium
from support.server import Server

_RECORD = """() => {
  const models = [...Bokeh.documents[0].all_models]
  const source = models.find((model) => model.name === "territory")
  window.arrivals = []
  source.properties.data.change.connect(() => arrivals.push([performance.now(), source.data.dw[0]]))
  const note = (event) => (window.acted = event.timeStamp)
  for (const kind of ["click", "wheel"]) addEventListener(kind, note, true)
}"""


@contextmanager
def served(*arguments: str) -> Iterator[tuple[Any, Any]]:
    """A 1280×720 page, and the server that Python runs with these arguments."""
    with (
        TemporaryDirectory() as folder,
        Server(Path(folder, "log"), *arguments, path="/") as server,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright)
        yield Dashboard(browser.new_page(viewport={"width": 1280, "height": 720}), server.url), server
        if "Traceback" in (trouble := server.new_trouble()):
            sys.exit(trouble)


@contextmanager
def playing(mesh: str, k: int = 8) -> Iterator[tuple[Any, Any]]:
    """The Live page on a mesh, with MACO running at the default speed and every element owned."""
    with served("-m", "antmesh", "serve", mesh, "--no-show") as (dashboard, server):
        dashboard.open(k=k)
        dashboard.wait_until(lambda: dashboard.column("reference", "y0") and not dashboard.busy())
        record_frames(dashboard)
        dashboard.click("Play")
        dashboard.wait_until(lambda: dashboard.figure("phase") not in ("ready", "coarsening"))
        yield dashboard, server


def record_frames(dashboard: Any) -> None:
    dashboard.page.evaluate(_RECORD)


def frame_rate(dashboard: Any, seconds: float) -> float:
    """Frames a second that the browser applies to the data source."""
    began = dashboard.page.evaluate("performance.now()")
    dashboard.page.wait_for_timeout(1000 * seconds)
    return dashboard.page.evaluate(
        "began => 1000 * arrivals.filter(([time]) => time > began).length / (performance.now() - began)",
        began,
    )


def pause_delay(dashboard: Any) -> float:
    """Seconds from a click on Pause to the last frame. The run then plays on."""
    dashboard.click("Pause")
    dashboard.page.wait_for_timeout(1200)
    delay = dashboard.page.evaluate("Math.max(0, arrivals.at(-1)[0] - acted) / 1000")
    dashboard.click("Play")
    dashboard.page.wait_for_timeout(600)
    return delay
