"""How soon the response curves fill in on the opening page, and the frame rate meanwhile.

The same run is played twice at the default speed: from the start, and again once the pool has nothing to do.
Run it twice after a change to the engine, since the first time compiles the kernels.
"""

import argparse
import os
import re
import sys
import time
from typing import Any

import psutil

from browsing import record_frames, served
from common import print_heading, print_row

SLIDERS, RUNS, SECONDS, KEPT = ("alpha", "beta", "evaporation"), 16, 30, 0.8


def runs_a_point(dashboard: Any, sliders: tuple[str, ...]) -> int:
    names = dashboard.page.locator(".curve").evaluate_all("curves => curves.map((curve) => curve.ariaLabel)")
    runs = dict(re.findall(r"Response to (\w+), (\d+) run", " ".join(names)))
    return min(int(runs[name]) for name in sliders or runs)


def play(dashboard: Any, seconds: float, look: Any) -> float:
    """Frames a second. Both times the page is looked at alike, since that costs frames too."""
    dashboard.click("Play")
    began, before = time.monotonic(), dashboard.page.evaluate("arrivals.length")
    while (spent := time.monotonic() - began) < seconds:
        look()
        dashboard.page.wait_for_timeout(500)
    frames = dashboard.page.evaluate("arrivals.length") - before
    dashboard.click("Reset")
    return frames / spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sandbox", action="store_true")
    parser.add_argument("--seconds", type=float, default=12, help="how long each frame rate is counted")
    arguments = parser.parse_args()
    filled: list[tuple[float, float]] = []
    with served("-m", "antmesh", "serve", "--no-show") as (dashboard, server):

        def look() -> bool:
            if runs_a_point(dashboard, SLIDERS) >= RUNS and not filled:
                workers = psutil.Process(server.process.pid).children()
                filled.append((time.monotonic() - opened, sum(sum(each.cpu_times()[:2]) for each in workers)))
            return runs_a_point(dashboard, ()) == 24

        opened = time.monotonic()
        dashboard.open(**({"mode": "sandbox"} if arguments.sandbox else {}))
        record_frames(dashboard)
        busy = play(dashboard, arguments.seconds, look)
        while not look():
            dashboard.page.wait_for_timeout(500)
        idle = play(dashboard, arguments.seconds, look)
    ((seconds, cpu_seconds),) = filled
    print_heading(
        f"Seconds to {RUNS} runs a point", "The pool's CPU seconds", "Frames a second", "Afterwards", "Load"
    )
    print_row(*(f"{figure:.1f}" for figure in (seconds, cpu_seconds, busy, idle, os.getloadavg()[0])))
    sys.exit(seconds > SECONDS or busy < KEPT * idle)


if __name__ == "__main__":
    main()
