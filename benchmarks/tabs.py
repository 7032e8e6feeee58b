"""The page's server: how soon it shows a mesh, the default run's length, and many tabs at once."""

import argparse
import os
import statistics
import time
from itertools import pairwise
from typing import Any

import psutil

from browsing import Dashboard, served

SESSION_LIFETIME = 45
"""Seconds within which Bokeh ends the session of a closed tab, and collects its garbage."""
SERVE = "-m", "antmesh", "serve", "--no-show"


def start_up() -> None:
    os.environ["NUMBA_DEBUG_CACHE"] = "1"
    for attempt in ("first", "second"):
        began = time.monotonic()
        with served(*SERVE) as (dashboard, server):
            dashboard.page.goto(dashboard.url)
            dashboard.wait_until(lambda: dashboard.frames("territory"))
            drawn = time.monotonic() - began
            dashboard.wait_until(lambda: dashboard.column("reference", "y0"))
            compiled = server.log.read_text().count("data saved")
            ready = time.monotonic() - began
            print(
                f"{attempt} start: mesh in {drawn:.1f} s, ready in {ready:.1f} s, {compiled} kernels compiled"
            )
    del os.environ["NUMBA_DEBUG_CACHE"]


def default_run() -> None:
    with served(*SERVE) as (dashboard, _):
        for method in ("maco", "abmgp"):
            dashboard.open(method=method).wait_until(lambda: dashboard.column("reference", "y0"))
            dashboard.click("Play")
            changes, picture = [time.monotonic()], None
            while dashboard.figure("phase") != "done":
                if picture != (picture := dashboard.checksum("territory")):
                    changes.append(time.monotonic())
                dashboard.page.wait_for_timeout(200)
            changes.append(time.monotonic())
            seconds, gap = changes[-1] - changes[0], max(b - a for a, b in pairwise(changes))
            rate = dashboard.frames("habitat") / seconds
            print(f"{method}: {seconds:.1f} s, {rate:.1f} frames a second, still for {gap:.1f} s at most")


def together(count: int = 10, seconds: float = 10) -> None:
    with served(*SERVE) as (first, _):
        tabs = [another_tab(first).open(speed=10) for _ in range(count)]
        for tab in tabs:
            tab.page.keyboard.press("Space")
        first.wait_until(lambda: all(tab.ticks() > 20 for tab in tabs))
        before = [(tab.frames("habitat"), time.monotonic()) for tab in tabs]
        first.page.wait_for_timeout(1000 * seconds)
        rates = [
            (tab.frames("habitat") - frames) / (time.monotonic() - then)
            for tab, (frames, then) in zip(tabs, before, strict=True)
        ]
        print(
            f"{count} tabs: median {statistics.median(rates):.1f} frames a second, slowest {min(rates):.1f}"
        )


def churn(count: int = 50) -> None:
    with served(*SERVE) as (first, server):
        process = psutil.Process(server.process.pid)
        for label, visits in (("after 5 tabs", 5), (f"after {count} more", count)):
            for _ in range(visits):
                tab = another_tab(first).open(speed=17)
                tab.click("Play")
                tab.wait_until(lambda: tab.ticks() > 200)  # noqa: B023
                tab.page.close()
            time.sleep(SESSION_LIFETIME)
            memory, load = process.memory_info().rss / 2**20, process.cpu_percent(2)
            print(f"{label}: {process.num_threads()} threads, {memory:.0f} MB, {load:.0f}% of a core")


def another_tab(dashboard: Any) -> Any:
    browser = dashboard.page.context.browser
    return Dashboard(browser.new_page(viewport=dashboard.page.viewport_size), dashboard.url)


if __name__ == "__main__":
    parts = {"start": start_up, "default": default_run, "together": together, "churn": churn}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, help="one measurement, rather than all four")
    only = parser.parse_args().only
    for name, measure in parts.items():
        if only in (None, name):
            measure()
