"""How long a newcomer waits, with empty caches and then with full ones, against an empty Panel page."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from playwright.sync_api import sync_playwright

from antmesh.methods import METHODS
from browsing import Dashboard, Server, launch_chromium
from common import print_heading, print_row

EMPTY = "import panel_material_ui as ui\nui.Page(main=[ui.Button(label='Play')]).servable()\n"
COUNT = """
import sys, time
from antmesh.compiled import progress
from antmesh.methods import run_class
kind, began = run_class(sys.argv[1]), time.perf_counter()
kind.compile()
print(f"{time.perf_counter() - began:.1f}", progress._earlier[kind.method], kind.warm_up_functions)
"""


def page_wait(browser: Any, folder: Path, empty: bool = False) -> float:
    """From starting the server to a click on Play; for our page, on until the ants are out."""
    page, began = browser.new_page(viewport={"width": 1280, "height": 720}), time.monotonic()
    bare = "-m", "panel", "serve", folder / "empty.py", "--address", "127.0.0.1"
    arguments = bare if empty else ("-m", "antmesh", "serve", "--no-show")
    with Server(folder / "log", *arguments, path="/") as server:
        dashboard = Dashboard(page, server.url.replace("127.0.0.1", "localhost"))
        page.goto(dashboard.url)
        dashboard.click("Play")
        while not empty and dashboard.figure("phase") not in ("gathering", "raiding"):
            page.wait_for_timeout(100)
        seconds = time.monotonic() - began
        page.close()
    return seconds


def partition_wait() -> float:
    began = time.monotonic()
    command = [sys.executable, "-m", "antmesh", "partition", "plate", "-k", "8"]
    subprocess.run(command, check=True, capture_output=True)
    return time.monotonic() - began


def waits(folder: Path) -> None:
    (folder / "empty.py").write_text(EMPTY)
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        unit = min(page_wait(browser, folder, empty=True) for _ in range(3))
        os.environ["NUMBA_CACHE_DIR"] = str(folder / "page")
        first, *later = (page_wait(browser, folder) for _ in range(3))
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "command")
    found = {"An empty page": unit, "The first page": first, "A later page": min(later)}
    found |= {"The first partition": partition_wait(), "A later partition": partition_wait()}
    print_heading("Wait", "Seconds", "Empty pages")
    for name, seconds in found.items():
        print_row(name, f"{seconds:.1f}", f"{seconds / unit:.1f}")


def compiles(folder: Path, methods: list[str]) -> None:
    print_heading("Method", "Seconds", "Functions", "Its `warm_up_functions`")
    for method in methods:
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / method)}
        ended = subprocess.run([sys.executable, "-c", COUNT, method], env=environment, capture_output=True)
        ended.check_returncode()
        print_row(method, *ended.stdout.decode().split())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compile", nargs="+", choices=METHODS, help="instead, each one's first compile")
    methods = parser.parse_args().compile
    with TemporaryDirectory() as scratch:
        compiles(Path(scratch), methods) if methods else waits(Path(scratch))
