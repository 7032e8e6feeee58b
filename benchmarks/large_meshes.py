"""The Live page on large meshes, while MACO runs: frame rate, responsiveness and the server's memory."""

import argparse
import statistics
import time
from pathlib import Path
from typing import Any

import psutil

from browsing import frame_rate, pause_delay, playing
from common import print_heading, print_row

MESHES = ("triangles-10k", "triangles-1m", "tetrahedra-1m")


def centre_of_picture(dashboard: Any) -> tuple[float, float]:
    box = dashboard.page.locator(".territory-view .surface").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def zoom_delay(dashboard: Any, scroll: int) -> float:
    """Seconds from a turn of the wheel to a sharp frame of the new window."""
    page = dashboard.page
    width = page.evaluate("arrivals.at(-1)[1]")
    page.mouse.move(*centre_of_picture(dashboard))
    page.mouse.wheel(0, scroll)
    sharp = "width => (arrivals.find(([time, span]) => time > acted && span !== width) ?? [acted])[0] - acted"
    page.wait_for_timeout(500)
    dashboard.wait_until(lambda: page.evaluate(sharp, width) > 0)
    page.mouse.move(0, 0)
    return page.evaluate(sharp, width) / 1000


def turning_rate(dashboard: Any, seconds: float) -> float:
    """New views a second while the solid is dragged round."""
    page, (x, y) = dashboard.page, centre_of_picture(dashboard)
    count = "model.properties.data.change.connect(() => window.views++)"
    page.evaluate("window.views = 0")
    dashboard.evaluate("territory overlay", count)
    page.mouse.move(x, y)
    page.mouse.down()
    began = time.monotonic()
    while (spent := time.monotonic() - began) < seconds:
        page.mouse.move(x - 60 * spent, y)
        page.wait_for_timeout(15)
    page.mouse.up()
    page.mouse.move(0, 0)
    return page.evaluate("views") / spent


def peak_gigabytes(process: int) -> float:
    """The high-water mark on Linux, and elsewhere the present size."""
    status = Path(f"/proc/{process}/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    return psutil.Process(process).memory_info().rss / 1e9


def measure(path: Path, seconds: float) -> float:
    with playing(str(path)) as (dashboard, server):
        rate = frame_rate(dashboard, seconds)
        pause = statistics.median(pause_delay(dashboard) for _ in range(3))
        zoom = statistics.median(zoom_delay(dashboard, scroll) for scroll in (-100, 100, -100))
        turning = "flat"
        if dashboard.page.get_by_role("slider", name="Cutting plane").count():
            dashboard.page.get_by_role("slider", name="Cutting plane").last.fill("40")
            turning = f"{turning_rate(dashboard, 3):.1f}"
        memory = peak_gigabytes(server.process.pid)
    print_row(path.stem, f"{rate:.1f}", f"{pause:.2f}", f"{zoom:.2f}", turning, f"{memory:.2f}")
    return rate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where make_meshes.py wrote its meshes")
    parser.add_argument("--meshes", nargs="+", default=MESHES, metavar="NAME")
    parser.add_argument("--seconds", type=float, default=8, help="how long each rate is counted")
    arguments = parser.parse_args()
    print_heading("Mesh", "Frames a second", "Pause, s", "Zoom, s", "Views a second, turning", "Server, GB")
    rates = {name: measure(arguments.folder / f"{name}.vtk", arguments.seconds) for name in arguments.meshes}
    if rates.keys() >= set(MESHES[:2]):
        print(
            f"\nThe frame rate at 1M triangles is {rates[MESHES[1]] / rates[MESHES[0]]:.2f} of that at 10k."
        )


if __name__ == "__main__":
    main()
