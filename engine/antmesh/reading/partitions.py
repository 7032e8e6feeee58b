"""Partitions made elsewhere: part files, Scotch maps, fields, exported meshes, arrays and results."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from antmesh.arrays import Ints
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.limits import MAX_PARTS
from antmesh.mesh import owners
from antmesh.mesh.elements import Mesh
from antmesh.reading import columns
from antmesh.reading.columns import Column, Place
from antmesh.reading.foreign_parts import read_foreign
from antmesh.reading.loading import load

FIELD = "part"
MESH_SUFFIXES: tuple[str, ...] = (".vtu", ".vtk", ".xdmf", ".xmf", ".msh", ".med", ".e", ".exo", ".ex2")
MESH_SUFFIXES += (".pvtu", ".vtp", ".vts", ".vtr", ".vti", ".rmed", ".mmed", ".exii", ".gen", ".g", ".inp")

_PLACES: dict[str, Place] = {".epart": "elements", ".npart": "nodes"}


class Opened(NamedTuple):
    labels: Ints
    """A part from 0 for each graph vertex."""
    k: int
    notes: tuple[str, ...]
    """What had to be assumed."""


def read_partition(model: Model, source: Any) -> Ints:
    return open_partition(model, source).labels


def open_partition(model: Model, source: Any, k: int | None = None) -> Opened:
    """The partition that `source` holds. Without `k`, a name such as `wing.part.8` gives it."""
    if k is not None and not (isinstance(k, int | np.integer) and 1 <= k <= MAX_PARTS):
        raise InputError(f"k must be a whole number from 1 to {MAX_PARTS:,}, not {k!r}.")
    column, stated = _column(model, source)
    place = _place(model, column)
    parts, notes = _numbered(_without_unused_nodes(model, column, place), k or stated)
    if k is not None and parts.max() >= k:
        raise InputError(f"{column.origin} has {parts.max() + 1} parts, but k is {k}. Raise k.")
    if model.mesh is not None and place != columns.vertex_place(model):
        parts = (owners.from_elements if model.nodal else owners.from_nodes)(model.mesh, parts)
        follower = "node" if model.nodal else "element"
        notes += (f"{column.origin} partitions the {place}, so each {follower} goes with most of its own.",)
    return Opened(parts, k or max(stated or 0, int(parts.max()) + 1), notes)


def split_part_count(name: str) -> tuple[str, int | None]:
    """METIS's "wing.part.8" as "wing.part" and 8."""
    match = re.fullmatch(r"(.*\.[en]?part)\.(\d{1,4})", name, re.IGNORECASE)
    return (match[1], int(match[2])) if match and int(match[2]) <= MAX_PARTS else (name, None)


def _column(model: Model, source: Any) -> tuple[Column, int | None]:
    """The numbers as given, and the number of parts where the source states it."""
    if isinstance(getattr(source, "model", None), Model):
        values = source.labels.astype(np.float64)
        return Column(values, "The partition", columns.vertex_place(source.model)), source.k
    path = columns.file_of(model, source)
    if path is None:
        column = columns.read_column(model, source, "part numbers")
        return _without_gaps(column) if isinstance(source, str) else column, None
    if path.suffix.lower() in MESH_SUFFIXES:
        return _from_mesh_file(model, path), None
    name, stated = split_part_count(path.name.removesuffix(".gz"))
    if (foreign := read_foreign(path)) is not None:
        return foreign, max(stated or 0, int(foreign.values.max(initial=0)) + 1)
    column = columns.read_column(model, path, "part numbers")
    return column._replace(place=_PLACES.get(Path(name).suffix.lower())), stated


def _without_gaps(field: Column) -> Column:
    """Material and group numbers, such as 10, 20 and 30, become parts in their order."""
    values = field.values
    if not len(values) or values.min() <= 0 or (values != np.floor(values)).any():
        return field
    return field._replace(values=np.unique(values, return_inverse=True)[1].astype(np.float64))


def _from_mesh_file(model: Model, path: Path) -> Column:
    other = load(path, nodal=model.nodal, dimension=model.mesh.dimension if model.mesh else None)
    if other.mesh is None or FIELD not in columns.field_names(other):
        raise InputError(f"{path} has no field {FIELD!r}. Give a part file, or the name of a cell field.")
    column = columns.read_column(other, FIELD, "part numbers")
    if model.mesh is None:
        return column
    return column._replace(values=column.values[_counterparts(model.mesh, other.mesh, column.place, path)])


def _counterparts(mesh: Mesh, other: Mesh, place: Place | None, path: Path) -> np.ndarray:
    """Where each element or node is in another file of the same mesh; some formats reorder them."""
    from scipy.spatial import KDTree

    here, there = (mesh.points, other.points) if place == "nodes" else (mesh.centroids, other.centroids)
    tolerance = 1e-6 * (np.ptp(here, axis=0).max() + np.abs(here).max())
    if here.shape == there.shape:
        if np.abs(here - there).max() <= tolerance:
            return np.arange(len(here))
        distances, nearest = KDTree(there).query(here)
        if distances.max() <= tolerance and len(np.unique(nearest)) == len(here):
            return nearest
    raise InputError(f"{path} is another mesh: its {place} lie elsewhere. Give a partition of this one.")


def _place(model: Model, column: Column) -> Place | None:
    """What the numbers belong to. Their count tells, where the source does not."""
    counts: dict[Place | None, int] = {columns.vertex_place(model): model.graph.vertex_count}
    if model.mesh is not None:
        counts |= {"elements": model.mesh.element_count, "nodes": len(model.mesh.points)}
    for place, count in counts.items():
        if count == len(column.values) and (place is None or column.place in (None, place)):
            return place
    if model.mesh is not None and column.place is not None:
        raise InputError(
            f"{column.origin} has {len(column.values):,} part numbers, but {model.name} has "
            f"{counts[column.place]:,} {column.place}. Give a partition of this mesh."
        )
    raise columns.wrong_length(model, column, "part numbers")


def _without_unused_nodes(model: Model, column: Column, place: Place | None) -> Column:
    """mpmetis gives a negative part to a node of no element. Any real part will do for it."""
    if model.mesh is None or place != "nodes":
        return column
    used = np.bincount(model.mesh.nodes.nodes, minlength=len(column.values)) > 0
    lowest = column.values[used].min()
    return column._replace(values=np.where(~used & (column.values < 0), lowest, column.values))


def _numbered(column: Column, k: int | None) -> tuple[Ints, tuple[str, ...]]:
    """Parts from 0. Numbers that begin at 1 count from 1, unless they stop short of a known k."""
    values = column.values
    columns.refuse_any(column, (values < 0) | (values != np.floor(values)), "Parts are whole numbers from 0.")
    from_one = values.min() >= 1 and (values.min() == 1 if k is None else values.max() >= k)
    columns.refuse_any(column, values - from_one >= MAX_PARTS, f"There may be {MAX_PARTS:,} parts at most.")
    notes = (f"{column.origin} has no part 0, so each part is renumbered to count from 0.",) * bool(from_one)
    return (values - from_one).astype(np.int32), notes
