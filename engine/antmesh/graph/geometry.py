"""A model's shape in space, worked out once and shared by its pictures and its runs."""

import threading
import weakref
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.graph.model import Model
from antmesh.mesh.elements import Mesh

_FLATNESS = 1e-5
"""The thickness, as a share of the size, below which a mesh lies in a plane."""
_GRADED = 0.2
"""The share of its size that most of a graded mesh's elements fit into."""
_SAMPLE = 50_000


@dataclass(frozen=True, eq=False)
class Geometry:
    """Coordinates are centred and scaled to a size of 1, and a flat model is turned into z = 0."""

    kind: Literal["graph", "beams", "shell", "solid"]
    flat: bool
    nodal: bool
    points: Floats
    places: Floats
    """Where each graph vertex is."""
    used: Longs
    """The points that are drawn."""
    mesh: Mesh | None

    @cached_property
    def element_places(self) -> Floats:
        if self.mesh is None or not self.nodal:
            return self.places
        return _centroids(self.points, *self.mesh.corners)

    @cached_property
    def core(self) -> Floats | None:
        """On a graded flat mesh, two corners of the small box that holds most of its elements."""
        places = self.places[self.used] if self.nodal else self.places
        if not self.flat or self.kind != "shell" or len(places) < 100:
            return None
        sample = places[:: 1 + len(places) // _SAMPLE]
        most, half = (np.quantile(sample, [share, 1 - share], axis=0) for share in (0.15, 0.25))
        if not np.ptp(half, axis=0).any() or np.ptp(most, axis=0).max() > _GRADED:
            return None
        # A far field that thins out slowly must not shrink the body to a speck.
        return most.clip(*(half + np.ptp(half, axis=0).max() * np.array([[-0.5], [0.5]])))


@dataclass
class _Entry:
    coordinates: Floats | None
    """Held so that no other array can take its id."""
    geometry: Geometry | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


_known: dict[tuple[int, int, int], _Entry] = {}


def geometry_of(model: Model) -> Geometry:
    """Models that differ only in their weights share one, for as long as their graph lives."""
    key = id(model.graph.starts), id(model.mesh), id(model.coordinates)
    entry = _known.setdefault(key, _Entry(model.coordinates))
    with entry.lock:
        if entry.geometry is None:
            weakref.finalize(model.graph.starts, _known.pop, key, None)
            entry.geometry = _measure(model)
        return entry.geometry


def _measure(model: Model) -> Geometry:
    mesh = model.mesh
    if mesh is None:
        from antmesh.graph.layout import layout

        given = layout(model.graph) if model.coordinates is None else model.coordinates
        used = np.arange(len(given))
        points, flat = _standardised(given, used)
        return Geometry("graph", flat, False, points, points, used, None)
    used = np.flatnonzero(np.bincount(mesh.corners.nodes))
    points, flat = _standardised(mesh.points, used, may_be_flat=mesh.dimension < 3)
    places = points if model.nodal else _centroids(points, *mesh.corners)
    kinds: dict[int, Literal["beams", "shell", "solid"]] = {1: "beams", 2: "shell", 3: "solid"}
    return Geometry(kinds[mesh.dimension], flat, model.nodal, points, places, used, mesh)


def _centroids(points: Floats, starts: Longs, nodes: Ints) -> Floats:
    sums = [np.add.reduceat(axis[nodes], starts[:-1]) for axis in points.T]
    return np.column_stack(sums) / np.diff(starts)[:, None]


def _standardised(given: Floats, used: Longs, may_be_flat: bool = True) -> tuple[Floats, bool]:
    low, high = given[used].min(axis=0), given[used].max(axis=0)
    points = (given - (low + high) / 2) / ((high - low).max() or 1.0)
    plane = _plane(points[used]) if may_be_flat else None
    if plane is not None:
        points = points @ np.column_stack([*plane, np.zeros(3)])
    return np.ascontiguousarray(points), plane is not None


def _plane(points: Floats) -> tuple[Floats, Floats] | None:
    """The directions that a flat set of points is drawn across and up in."""
    extents = np.ptp(points, axis=0)
    for axis in (2, 1, 0):
        if extents[axis] <= _FLATNESS:
            across, up = np.delete(np.eye(3), axis, axis=0)
            return across, up
    centred = points - points.mean(axis=0)
    normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    if np.ptp(centred @ normal) > _FLATNESS:
        return None
    normal *= np.sign(normal[np.abs(normal).argmax()])
    across = np.eye(3)[1 if abs(normal[0]) > 0.9 else 0]
    across = across - normal * (across @ normal)
    across /= np.linalg.norm(across)
    return across, np.cross(normal, across)
