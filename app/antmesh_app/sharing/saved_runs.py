"""A run in one file: its model, its settings, every change, and its result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import antmesh
from antmesh import InputError, Model, Result
from antmesh.arrays import Ints
from antmesh.limits import MAX_SAVED_CHANGES, MAX_SAVED_TICKS
from antmesh.reading.samples import SAMPLES
from antmesh.reading.text import read_bytes
from antmesh.runs.run import Change
from antmesh.runs.snapshot import Load
from antmesh_app.session.given import given_result
from antmesh_app.session.settings import COLUMNS, Settings
from antmesh_app.session.sources import Opening, Origin, open_sample
from antmesh_app.sharing.saved import archive, version_1
from antmesh_app.sharing.saved.changes import pack_changes, unpack_changes
from antmesh_app.sharing.saved.models import checked_options, checked_weights, pack_model, unpack_model
from antmesh_app.sharing.saved.values import (
    Array,
    Arrays,
    Record,
    indices,
    plain_fields,
    shaped,
    typed,
    typed_fields,
)

SUFFIX = ".antmesh"

_MEASURED = "model", "labels", "k", "cut", "part_weights", "imbalance", "balanced"
"""Of a result. They are worked out again, so that a file cannot misreport its partition."""
_MOST_LOAD = 2**62


def pack_run(
    model: Model,
    origin: Origin,
    settings: Settings,
    changes: Sequence[Change],
    result: Result,
    load: Load | None = None,
    ticks: int = 0,
) -> bytes:
    """A sandbox that has gone on past the limits keeps its result, and the start of its replay."""
    if len(changes) > MAX_SAVED_CHANGES:
        changes, ticks = changes[:MAX_SAVED_CHANGES], min(ticks, changes[MAX_SAVED_CHANGES].tick)
    description, arrays = pack_model(model)
    names, of_changes = pack_changes(changes)
    arrays |= of_changes | {"labels": result.labels}
    if load is not None:
        arrays |= {f"load/{name}": np.asarray(value) for name, value in load._asdict().items()}
    problem = settings.pose(model)
    weights = problem.graph.vertex_weights if problem.loads is None else problem.loads
    for name in COLUMNS:
        column = weights if name == "weights" else getattr(problem, name)
        if column is not None and getattr(settings, name) is not None:
            arrays[name] = column
    # Every value is stored, so that the run outlives a change of the defaults.
    params = settings.kind.parameters(problem, settings.params).as_dict()
    posed = {name: getattr(problem, name) for name in ("k", "seed", "contiguous", "migration")}
    record = {
        "origin": {"name": origin.name, "options": dict(origin.options)},
        "model": description,
        "settings": plain_fields(settings, COLUMNS) | posed | {"params": params},
        "changes": names,
        "ticks": min(ticks, MAX_SAVED_TICKS),
        "result": plain_fields(result, _MEASURED),
    }
    return archive.pack(record, arrays)


def open_file(file: Path) -> Opening:
    """A sample, a saved run, or anything that `antmesh.load` reads."""
    if str(file) in SAMPLES and not file.is_file():
        return open_sample(str(file))
    if file.suffix.lower() != SUFFIX:
        return Opening(antmesh.load(file), Origin(str(file)))
    try:
        data = read_bytes(file)
    except InputError as error:
        raise InputError(f"Cannot open {file}: {error}") from None
    return unpack_run(str(file), data)


def unpack_run(name: str, data: bytes) -> Opening:
    try:
        record, arrays = archive.unpack(data)
        return _opening(*(version_1.migrated(record, arrays) if record["version"] == 1 else (record, arrays)))
    except InputError as error:
        raise InputError(f"Cannot open {name}: {error}") from None
    except MemoryError:
        raise InputError(f"Cannot open {name}: it needs more memory than is free.") from None
    # Damage is met as whatever error comes first, in zipfile, json, NumPy or meshio.
    except Exception as error:
        raise InputError(
            f"Cannot open {name}: it is damaged, or not a saved run. Save the run again."
        ) from error


def _opening(record: Record, arrays: Arrays) -> Opening:
    if not 0 <= (ticks := typed(record["ticks"], int, "ticks")) <= MAX_SAVED_TICKS:
        raise InputError(
            f"it lasts {ticks:,} ticks, and the limit is 0 to {MAX_SAVED_TICKS:,}. Open the mesh itself."
        )
    given = record["origin"]
    origin = Origin(typed(given["name"], str, "origin"), False, checked_options(given["options"]))
    model = unpack_model(record["model"], arrays)
    settings, count = _settings(record["settings"], arrays, model), model.graph.vertex_count
    changes = tuple(unpack_changes(typed(record["changes"], list[str], "changes"), arrays, settings, count))
    load = _load(arrays, count) if settings.sandbox else None
    labels = _labels(arrays["labels"], count, settings.k)
    told = typed_fields(record["result"], Result, _MEASURED)
    result = replace(given_result(settings.start(model), labels, load), **told)
    return Opening(model, origin, settings, changes, result, load, ticks, tuple(_gaps(model, changes, ticks)))


def _gaps(model: Model, changes: Sequence[Change], ticks: int) -> Iterator[str]:
    if model.original and model.original.data and model.original.layout is None:
        yield f"The run's copy of {model.name} no longer reads as it did, so exports can only convert it."
    if len(changes) == MAX_SAVED_CHANGES or ticks == MAX_SAVED_TICKS:
        yield "This run was too long to keep in full. Its result is whole, but its replay stops short."


def _settings(stored: Record, arrays: Arrays, model: Model) -> Settings:
    plain = typed_fields(stored, Settings, COLUMNS)
    ends = {"initial": plain["k"], "fixed": plain["k"], "together": 2**31}
    columns: Record = {
        name: _labels(arrays[name], model.graph.vertex_count, ends[name], -(name != "initial"))
        for name in ends
        if name in arrays
    }
    weights = indices(arrays["weights"], _MOST_LOAD, "weights") if "weights" in arrays else None
    settings = Settings(**plain, **columns, weights=weights)
    problem, parameters = settings.pose(model), settings.kind.parameters
    defaults, values = parameters(problem, {}).as_dict(), parameters.checked(settings.params)
    return replace(
        settings, params={name: value for name, value in values.items() if value != defaults[name]}
    )


def _load(arrays: Arrays, count: int) -> Load:
    weights, glow, centre = (arrays[f"load/{name}"] for name in Load._fields)
    return Load(
        checked_weights(weights, count, _MOST_LOAD),
        indices(shaped(glow, "loads", count), 256, "loads").astype(np.uint8),
        int(indices(shaped(centre, "loads"), count, "loads")),
    )


def _labels(array: Array, count: int, k: int, lowest: int = 0) -> Ints:
    return indices(shaped(array, "parts", count), k, "parts", lowest).astype(np.int32)
