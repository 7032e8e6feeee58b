"""Weights, pins, groups or a partition to start from, out of a field of the mesh or an uploaded file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

from panel.viewable import Viewable

from antmesh import InputError, Model
from antmesh.reading.groups import read_fixed, read_groups
from antmesh.reading.partitions import MESH_SUFFIXES, Opened, open_partition
from antmesh.reading.weights import read_loads
from antmesh_app.session.state import TabState
from antmesh_app.widgets.upload import Upload


def _weights(model: Model, source: Any) -> Any:
    loads = read_loads(model, source)
    return loads if loads.shape[1] > 1 else loads[:, 0]


_READERS: dict[str, Callable[[Model, Any], Any]] = {
    "weights": _weights,
    "initial": open_partition,
    "fixed": read_fixed,
    "together": read_groups,
}


def partition_upload(state: TabState, label: str, **params: Any) -> Viewable:
    tooltip = "A part file from METIS, Scotch or OpenFOAM, to inspect or improve."
    return column_upload(state, "initial", label, tooltip, **params)


def column_upload(state: TabState, setting: str, label: str, tooltip: str, **params: Any) -> Viewable:
    def receive(files: dict[str, bytes]) -> None:
        for name, data in files.items():
            use_file(state, setting, name, data)

    return Upload(state, label, tooltip, receive, **{"css_classes": [f"{setting}-upload"], **params})


def use_field(state: TabState, setting: str, name: str) -> None:
    work = partial(_READERS[setting], state.model, name)
    state.background(work, partial(_apply, state, state.model, setting, name), "Reading the field")


def use_file(state: TabState, setting: str, name: str, data: bytes) -> None:
    work = partial(_read_file, partial(_READERS[setting], state.model), name, data)
    state.background(work, partial(_apply, state, state.model, setting, name), f"Reading {name}")


def _apply(state: TabState, model: Model, setting: str, name: str, found: Any) -> None:
    if state.model is not model:
        return
    names = {**state.settings.names, setting: name}
    if not isinstance(found, Opened):
        state.configure(**{setting: found}, names=names)
        return
    targets = state.settings.targets if found.k == state.settings.k else None
    state.configure(initial=found.labels, k=found.k, targets=targets, names=names)
    for note in found.notes:
        state.notify(note)


def _read_file(read: Callable[[Path], Any], name: str, data: bytes) -> Any:
    """Readers take a path, and learn the number of parts from a name such as wing.part.8."""
    with TemporaryDirectory(prefix="antmesh-") as folder:
        path = Path(folder, PureWindowsPath(name).name.strip(".") or "upload")
        if path.suffix.lower() in MESH_SUFFIXES:
            # A mesh may refer to other files, and only the mesh upload keeps those inside its folder.
            raise InputError(f"{path.name} is a mesh. Upload it as the mesh, then choose one of its fields.")
        try:
            path.write_bytes(data)
        except (OSError, ValueError):
            raise InputError(f"{name!r} could not be stored. Give it a short, plain name.") from None
        try:
            found = read(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), path.name)) from None
    if isinstance(found, Opened):
        return found._replace(notes=tuple(note.replace(str(path), path.name) for note in found.notes))
    return found
