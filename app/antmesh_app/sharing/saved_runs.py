"""A run in one file: a zip of `run.json` and NumPy arrays. Nothing in it is ever unpickled."""

import io
import json
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from antmesh import InputError, Model
from antmesh.arrays import Ints
from antmesh.limits import MAX_FILE_BYTES
from antmesh.methods import run_class
from antmesh.runs.run import Change
from antmesh_app.session.given import given_result
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import Opening, Origin
from antmesh_app.sharing.saved_models import Arrays, pack_model, unpack_model

SUFFIX = ".antmesh"
VERSION = 1

_PLAIN_SETTINGS = ("method", "k", "imbalance", "seed", "contiguous", "targets", "params", "names")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, MemoryError, RuntimeError)
_MISFIT = (LookupError, TypeError, ValueError, AttributeError, OverflowError)


def pack_run(
    model: Model, origin: Origin, settings: Settings, changes: Sequence[Change], labels: Ints
) -> bytes:
    description, arrays = pack_model(model)
    arrays["labels"] = labels
    if settings.weights is not None:
        arrays["weights"] = settings.pose(model).graph.vertex_weights
    if settings.initial is not None:
        arrays["initial"] = settings.initial
    # Every value is stored, so that the run outlives a change of the defaults.
    values = run_class(settings.method).parameters(settings.pose(model), settings.params).as_dict()
    record = {
        "format": "antmesh run",
        "version": VERSION,
        "origin": {"name": origin.name, "options": dict(origin.options)},
        "model": description,
        "settings": {name: getattr(settings, name) for name in _PLAIN_SETTINGS} | {"params": values},
        "changes": list(changes),
    }
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("run.json", json.dumps(record, indent=1))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return packed.getvalue()


def unpack_run(name: str, data: bytes) -> Opening:
    try:
        return _opening(*_contents(data))
    except InputError as error:
        raise InputError(f"Cannot open {name}: {error}") from None
    except _DAMAGE + _MISFIT:
        raise InputError(
            f"Cannot open {name}: it is damaged, or not a saved run. Save the run again."
        ) from None


def _contents(data: bytes) -> tuple[dict[str, Any], Arrays]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(f"it unpacks to over {MAX_FILE_BYTES >> 30} GB. Open the mesh itself.")
        record = json.loads(archive.read("run.json"))
        if record["version"] > VERSION:
            raise InputError(f"its format is version {record['version']}, newer than ours. Upgrade antmesh.")
        names = [name for name in archive.namelist() if name.endswith(".npy")]
        return record, {name[:-4]: np.lib.format.read_array(archive.open(name)) for name in names}


def _opening(record: dict[str, Any], arrays: Arrays) -> Opening:
    model = unpack_model(record["model"], arrays)
    plain = {name: record["settings"][name] for name in _PLAIN_SETTINGS}
    plain["targets"] = tuple(plain["targets"]) if plain["targets"] else None
    plain["names"] = {str(key): str(name) for key, name in plain["names"].items()}
    settings = Settings(**plain, weights=arrays.get("weights"))
    problem, parameters = settings.pose(model), run_class(settings.method).parameters
    defaults = parameters(problem, {}).as_dict()
    params = {
        name: value for name, value in parameters.checked(settings.params).items() if value != defaults[name]
    }
    initial = _labels(arrays["initial"], model, settings.k) if "initial" in arrays else None
    settings = replace(settings, params=params, initial=initial)
    changes = tuple(
        Change(int(tick), name, parameters.checked({name: value})[name])
        for tick, name, value in record["changes"]
    )
    if not all(parameters.declared()[change.name].live for change in changes):
        raise ValueError("a change that no slider makes in mid-run")
    result = given_result(settings.start(model), _labels(arrays["labels"], model, settings.k))
    options = {name: record["origin"]["options"].get(name) for name in ("nodal", "dimension", "weld")}
    return Opening(model, Origin(str(record["origin"]["name"]), False, options), settings, changes, result)


def _labels(array: np.ndarray, model: Model, k: int) -> Ints:
    if array.shape != (model.graph.vertex_count,) or not 0 <= array.min() <= array.max() < k:
        raise ValueError("not a partition of this graph")
    return array.astype(np.int32)
