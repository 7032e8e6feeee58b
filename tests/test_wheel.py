"""A built wheel, installed away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core.caching import UserProvidedCacheLocator
from playwright.sync_api import sync_playwright

import antmesh
from antmesh.methods import run_class
from support.dashboard import Dashboard, find_chromium, launch_chromium
from support.server import Server

ROOT = Path(__file__).parent.parent


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def lend_kernels(installed, cache):
    """numba files kernels under their source's path, so the installed copy would compile them all again."""
    for method in ("maco", "multilevel"):
        run_class(method).compile()
    place = UserProvidedCacheLocator.get_suitable_cache_subpath
    for copy in installed.rglob("*.py"):
        source = Path(antmesh.__file__).parent / copy.relative_to(installed)
        shutil.copystat(source, copy)  # Older versions of numba go by a file's date.
        kernels = Path(os.environ["NUMBA_CACHE_DIR"], place(str(source)))
        if kernels.is_dir() and not (cache / place(str(copy))).exists():
            shutil.copytree(kernels, cache / place(str(copy)))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    options = "--no-deps", "--no-index", "--no-compile", "--target", folder / "site"
    python("-m", "pip", "install", *options, *folder.glob("*.whl"))
    lend_kernels(folder / "site" / "antmesh", folder / "kernels")
    return folder / "site"


@pytest.fixture
def script(site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(site.parent / "kernels"))
    packages = "antmesh", "antmesh_app", "antmesh_meshes"
    found = python("-c", f"import importlib.util as u; print(*(u.find_spec(p).origin for p in {packages}))")
    assert found.count(str(site)) == 3
    return site / "bin" / "antmesh"


def test_it_installs_only_its_own_packages(site):
    names = {name for name in os.listdir(site) if not name.endswith(".dist-info")}
    assert names == {"antmesh", "antmesh_app", "antmesh_meshes", "bin"}


def test_it_partitions_a_sample(script):
    arguments = "partition", "teaching", "-k", 2, "--method", "multilevel", "-o", "x.part", "--json"
    assert json.loads(python(script, *arguments))["cut"] <= 5
    assert len(Path("x.part").read_text().split()) == 205


@pytest.mark.skipif(not find_chromium() and not os.environ.get("CI"), reason="It needs Chromium on PATH.")
@pytest.mark.slow
def test_it_serves_a_page_that_draws_the_sample(script, tmp_path):
    server = Server(tmp_path / "log", script, "serve", "teaching", "--no-show", path="/")
    with server, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page()
        dashboard = Dashboard(page, server.url).open()
        page.get_by_text("205").first.wait_for()
        assert dashboard.checksum("territory")
        assert not server.new_trouble()
