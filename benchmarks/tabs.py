"""The page's server: the default run's length and many tabs at once."""

import argparse
import asyncio
import sys
import time
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil

from browsing import Server, served
from common import print_heading, print_row
from pupil import Pupil

SESSION_LIFETIME = 45
"""Seconds within which Bokeh ends the session of a closed tab, and collects its garbage."""
SERVE = "-m", "antmesh", "serve", "--no-show"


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


def together(counts: Sequence[int], query: str, shared: bool, seconds: float = 15) -> None:
    print_heading(
        "Tabs", "Habitat", "Slowest", "Territory", "Steps a second", "MB a second", "Server's cores"
    )
    # Behind a prefix the server compresses its frames, as it does on a network, and so does it here.
    arguments, path = ((*SERVE, "--prefix", "class"), "/class/") if shared else (SERVE, "/")
    with TemporaryDirectory() as folder, Server(Path(folder, "log"), *arguments, path=path) as server:
        for count in counts:
            print_row(count, *asyncio.run(_play(server, count, query, seconds)))
        if "Traceback" in (trouble := server.new_trouble()):
            sys.exit(trouble)


async def _play(server: Any, count: int, query: str, seconds: float) -> list[str]:
    """Each tab has its own seed. Frames are counted a second, for each tab, and the median is given."""
    pupils, process = [Pupil() for _ in range(count)], psutil.Process(server.process.pid)
    for seed, pupil in enumerate(pupils, 1):
        await pupil.open(server.url, f"seed={seed}&{query}")
    while not all(pupil.phase == "ready" for pupil in pupils):
        await asyncio.sleep(0.1)
    for pupil in pupils:
        pupil.press("play")
    while min(pupil.ticks for pupil in pupils) < 20:
        await asyncio.sleep(0.1)

    def tallies() -> Any:
        return np.array([(p.frames["habitat"], p.frames["territory"], p.ticks, p.bytes) for p in pupils]).T

    before, began, _ = tallies(), time.monotonic(), process.cpu_percent()
    await asyncio.sleep(seconds)
    habitat, territory, ticks, sizes = (tallies() - before) / (time.monotonic() - began)
    load = process.cpu_percent() / 100
    for pupil in pupils:
        pupil.close()
    rates = np.median(habitat), habitat.min(), np.median(territory)
    return [
        *(f"{rate:.1f}" for rate in rates),
        f"{np.median(ticks):.0f}",
        f"{sizes.sum() / 1e6:.0f}",
        f"{load:.2f}",
    ]


def churn(count: int = 50) -> None:
    async def visit(url: str) -> None:
        await (pupil := Pupil()).open(url, "speed=17")
        pupil.press("play")
        while pupil.ticks < 200:
            await asyncio.sleep(0.1)
        pupil.close()

    async def visits(url: str, tabs: int) -> None:
        for _ in range(tabs // 5):
            await asyncio.gather(*(visit(url) for _ in range(5)))

    with TemporaryDirectory() as folder, Server(Path(folder, "log"), *SERVE, path="/") as server:
        process = psutil.Process(server.process.pid)
        for label, tabs in (("after 5 tabs", 5), (f"after {count} more", count)):
            asyncio.run(visits(server.url, tabs))
            time.sleep(SESSION_LIFETIME)
            memory, load = process.memory_info().rss / 2**20, process.cpu_percent(2)
            print(f"{label}: {process.num_threads()} threads, {memory:.0f} MB, {load:.0f}% of a core")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", choices=("default", "together", "churn"), help="one measurement of the three"
    )
    parser.add_argument("--tabs", type=int, nargs="+", default=[1, 10], help="how many play together")
    parser.add_argument("--query", default="", help="their settings, such as mode=sandbox")
    parser.add_argument("--shared", action="store_true", help="compress their frames, as on a network")
    asked = parser.parse_args()
    many = partial(together, asked.tabs, asked.query, asked.shared)
    for name, measure in (("default", default_run), ("together", many), ("churn", churn)):
        if asked.only in (None, name):
            measure()
