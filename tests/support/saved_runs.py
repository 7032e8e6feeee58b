"""Saving runs without a page, and altering what was saved."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np

from antmesh_app.session.given import given_result
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import Opening, Origin
from antmesh_app.sharing.saved_runs import pack_run, unpack_run

FIXTURES = Path(__file__).parents[1] / "app/sharing"
VERSION_1, VERSION_2 = (FIXTURES / f"run-v{version}.antmesh" for version in (1, 2))


def dealt_run(model, **settings):
    """A run whose result deals the vertices out to two parts."""
    settings = Settings(method="multilevel", k=2, **settings)
    labels = np.arange(model.graph.vertex_count, dtype=np.int32) % 2
    return Opening(model, Origin(model.name), settings, result=given_result(settings.start(model), labels))


def packed(run):
    return pack_run(run.model, run.origin, run.settings, run.changes, run.result, run.load, run.ticks)


def reopened(run):
    return unpack_run("run.antmesh", packed(run))


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def as_npy(array):
    np.save(content := io.BytesIO(), array)
    return content.getvalue()


def with_array(data, name, change):
    files = members(data)
    return zipped(files | {f"{name}.npy": as_npy(change(np.load(io.BytesIO(files[f"{name}.npy"]))))})


def with_value(data, path, value):
    """`path` is the keys that lead to a place in run.json."""
    files = members(data)
    holder = record = json.loads(files["run.json"])
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return zipped(files | {"run.json": json.dumps(record)})
