"""A built wheel, installed away from the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from support.server import Server

ROOT = Path(__file__).parent.parent


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    options = "--no-deps", "--no-index", "--no-compile", "--target", folder / "site"
    python("-m", "pip", "install", *options, *folder.glob("*.whl"))
    return folder / "site"


@pytest.fixture
def script(site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(site))
    # numba caches by path, so the copy would compile everything again; a small mesh needs none of it.
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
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


def test_it_serves_the_page(script, tmp_path):
    with Server(tmp_path / "log", script, "serve", "teaching", "--no-show", path="/") as server:
        page = build_opener(ProxyHandler({})).open(server.url, timeout=120).read().decode()
        assert "antmesh" in page and "Play" in page
        assert "Traceback" not in server.log.read_text()
