"""A run in one file: a zip of `run.json` and NumPy arrays. Nothing in it is ever unpickled."""

import io
import json
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import antmesh
from antmesh import InputError, Model
from antmesh.arrays import Ints
from antmesh.limits import MAX_FILE_BYTES
from antmesh.reading.samples import SAMPLES
from antmesh.reading.weights import read_weights
from antmesh.runs.run import Change
from antmesh.runs.sandbox import GESTURES, checked_gesture
from antmesh.runs.snapshot import Load
from antmesh_app.session.given import given_result
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import Opening, Origin, open_sample
from antmesh_app.sharing.saved_models import Arrays, pack_model, unpack_model

SUFFIX = ".antmesh"
VERSION = 2

_ADDED_IN_2 = {"sandbox": False, "objective": "cut", "migration": 0.0}
_PLAIN_SETTINGS = (
    "method",
    "k",
    "imbalance",
    "seed",
    "contiguous",
    "targets",
    "params",
    "names",
    *_ADDED_IN_2,
)
_LABELLINGS = "initial", "fixed", "together"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, MemoryError, RuntimeError)
_MISFIT = (LookupError, TypeError, ValueError, AttributeError, OverflowError)


def pack_run(
    model: Model,
    origin: Origin,
    settings: Settings,
    changes: Sequence[Change],
    labels: Ints,
    load: Load | None = None,
    ticks: int = 0,
) -> bytes:
    description, arrays = pack_model(model)
    arrays["labels"] = labels
    if load is not None:
        arrays |= {f"load/{name}": np.asarray(value) for name, value in load._asdict().items()}
    problem = settings.pose(model)
    if settings.weights is not None:
        arrays["weights"] = problem.graph.vertex_weights if problem.loads is None else problem.loads
    arrays |= {name: given for name in _LABELLINGS if (given := getattr(settings, name)) is not None}
    # Every value is stored, so that the run outlives a change of the defaults.
    values = settings.kind.parameters(problem, settings.params).as_dict()
    record = {
        "format": "antmesh run",
        "version": VERSION,
        "origin": {"name": origin.name, "options": dict(origin.options)},
        "model": description,
        "settings": {name: getattr(settings, name) for name in _PLAIN_SETTINGS} | {"params": values},
        "changes": list(changes),
        "ticks": ticks,
    }
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("run.json", json.dumps(record, indent=1))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return packed.getvalue()


def open_file(file: Path) -> Opening:
    """A sample, a saved run, or anything that `antmesh.load` reads."""
    if str(file) in SAMPLES and not file.is_file():
        return open_sample(str(file))
    if file.suffix.lower() == SUFFIX and file.is_file():
        return unpack_run(str(file), file.read_bytes())
    return Opening(antmesh.load(file), Origin(str(file)))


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
        return _migrated(record), {name[:-4]: np.lib.format.read_array(archive.open(name)) for name in names}


def _migrated(record: dict[str, Any]) -> dict[str, Any]:
    if record["version"] < 2:
        settings = record["settings"]
        settings |= _ADDED_IN_2
        record["ticks"] = 0
        if settings["method"] == "maco":
            settings["params"]["geometric"] = False
    return record


def _opening(record: dict[str, Any], arrays: Arrays) -> Opening:
    model = unpack_model(record["model"], arrays)
    plain = {name: record["settings"][name] for name in _PLAIN_SETTINGS}
    plain["targets"] = tuple(plain["targets"]) if plain["targets"] else None
    plain["names"] = {str(key): str(name) for key, name in plain["names"].items()}
    ends = {"initial": plain["k"], "fixed": plain["k"], "together": 2**31}
    columns = {
        name: _labels(arrays[name], model, ends[name], -(name != "initial"))
        for name in ends
        if name in arrays
    }
    settings = Settings(**plain, **columns, weights=arrays.get("weights"))
    problem, parameters = settings.pose(model), settings.kind.parameters
    defaults = parameters(problem, {}).as_dict()
    params = {
        name: value for name, value in parameters.checked(settings.params).items() if value != defaults[name]
    }
    settings = replace(settings, params=params)
    changes = tuple(_change(change, settings, model) for change in record["changes"])
    load = _load(arrays, model) if settings.sandbox else None
    result = given_result(settings.start(model), _labels(arrays["labels"], model, settings.k), load)
    options = {name: record["origin"]["options"].get(name) for name in ("nodal", "dimension", "weld")}
    return Opening(
        model,
        Origin(str(record["origin"]["name"]), False, options),
        settings,
        changes,
        result,
        load,
        int(record["ticks"]),
    )


def _change(stored: list[Any], settings: Settings, model: Model) -> Change:
    (tick, name, value), parameters = stored, settings.kind.parameters
    if settings.sandbox and name in GESTURES:
        return Change(int(tick), name, checked_gesture(name, value, model.graph.vertex_count))
    value = parameters.checked({name: value})[name]
    if not parameters.declared()[name].live:
        raise ValueError("a change that no slider makes in mid-run")
    return Change(int(tick), name, value)


def _load(arrays: Arrays, model: Model) -> Load:
    weights, glow, centre = (arrays[f"load/{name}"] for name in Load._fields)
    if glow.shape != (model.graph.vertex_count,) or not 0 <= centre < len(glow):
        raise ValueError("not a load on this graph")
    return Load(read_weights(model, weights), glow.astype(np.uint8), int(centre))


def _labels(array: np.ndarray, model: Model, k: int, lowest: int = 0) -> Ints:
    if array.shape != (model.graph.vertex_count,) or not lowest <= array.min() <= array.max() < k:
        raise ValueError("not a partition of this graph")
    return array.astype(np.int32)
