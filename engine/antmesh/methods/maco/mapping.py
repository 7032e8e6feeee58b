"""Mapping the graph onto the grid: each vertex to where its element lies, or at random as in the paper."""

import math
import weakref
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Floats, Ints
from antmesh.graph.csr import Graph
from antmesh.graph.geometry import Geometry, geometry_of
from antmesh.graph.model import Model
from antmesh.methods.maco.layout import plot_centres
from antmesh.picture.camera import AZIMUTH, ELEVATION, rotation

Places = NDArray[np.float32]

_SAMPLE = 8000
"""The vertices and edges by which a map is judged, so that judging costs the same on any mesh."""
_LONGEST_EDGES = 0.3
"""A map is of no use if neighbours lie further apart than this share of what any two vertices do."""
_CROWDED = 3.0
"""A map is warped if the average vertex has this many times the company that an even spread gives."""
_DIRECTIONS, _KNOTS, _PULL = 16, 24, 0.35
"""Enough passes, and gentle enough, to even out a wing's far field without tearing the picture."""
_EMPTIEST = 0.4
"""A shape that fills less of its box than this counts as crowded for that alone."""
_MOST_ROOM = 4
"""However crowded a map is, its grid grows at most this much, so that the ants can still be seen."""
_LARGEST_LAYOUT = 65_000
"""Vertices. A layout of this many takes some seconds, in one step that cannot be paused."""
_SOLID_ROOM = 1.2
"""Seen flat, a solid's parts overlap, so that its borders lie closer together."""


@dataclass(frozen=True, eq=False)
class Map:
    """Places are (column, row) in cells: cell (0, 0) covers 0 to 1. The random mapping has none."""

    columns: int
    rows: int
    vertex_places: Places | None = None
    node_places: Places | None = None
    note: str = ""

    def __deepcopy__(self, memo: object) -> Self:
        return self

    @cached_property
    def _cells(self) -> Ints:
        return np.empty(0, np.int32) if self.vertex_places is None else self._cells_at(self.vertex_places)

    def cells(self, clusters: Ints | None = None) -> Ints:
        """The cell of each vertex, or of each cluster's centre. It is empty under the random mapping."""
        if clusters is None or self.vertex_places is None:
            return self._cells
        sums = np.column_stack([np.bincount(clusters, axis) for axis in self.vertex_places.T])
        return self._cells_at(sums / np.bincount(clusters)[:, None])

    def _cells_at(self, places: NDArray[np.floating]) -> Ints:
        return places[:, 1].astype(np.int32) * np.int32(self.columns) + places[:, 0].astype(np.int32)


class _Shape(NamedTuple):
    """A model seen flat, in a box that starts at the origin and whose longer side is 1."""

    vertices: Floats
    nodes: Floats | None
    box: Floats
    room: float
    """How many times more cells it needs than a shape that fills its box evenly."""
    note: str


_shapes: weakref.WeakKeyDictionary[Geometry, _Shape | None] = weakref.WeakKeyDictionary()


def random_map(k: int, spacing: int, reason: str = "") -> Map:
    _, columns, rows = plot_centres(k, spacing)
    return Map(columns, rows, note=reason and f"{reason}, so food is mapped at random, as in the paper.")


def geometric_map(model: Model, k: int, spacing: int, most_cells: int, time_limit: float | None) -> Map:
    """A grid on which a typical part covers about `spacing`² cells."""
    if model.mesh is None and model.coordinates is None:
        if time_limit is not None:
            return random_map(k, spacing, "Laying this graph out could overrun the time limit")
        if model.graph.vertex_count > _LARGEST_LAYOUT:
            return random_map(k, spacing, "Laying out so large a graph would take far longer than the run")
    geometry = geometry_of(model)
    if geometry not in _shapes:
        _shapes[geometry] = _shape_of(geometry, model.graph)
    if (shape := _shapes[geometry]) is None:
        return random_map(k, spacing, "Neighbours do not lie close together in this graph's picture")
    cells = min(k * spacing**2 * shape.room, most_cells / 2)
    # A thin shape is given the length of k plots in a row, and no more.
    scale = min(math.sqrt(cells / max(shape.box.prod(), 1e-9)), k * spacing, cells / 3)
    grid = np.maximum(np.ceil(scale * shape.box + 0.5), 3)
    margin = (grid - scale * shape.box) / 2
    vertices = (shape.vertices * scale + margin).astype(np.float32)
    nodes = None if shape.nodes is None else (shape.nodes * scale + margin).astype(np.float32)
    return Map(int(grid[0]), int(grid[1]), vertices, nodes, shape.note)


def _shape_of(geometry: Geometry, graph: Graph) -> _Shape | None:
    """As the mesh view first shows it: flat as it is, and otherwise from the opening camera."""
    count, note = graph.vertex_count, ""
    points = geometry.places if geometry.mesh is None else np.vstack([geometry.places, geometry.points])
    points = np.einsum("ij,kj->ik", points, rotation(geometry.flat, AZIMUTH, ELEVATION)[:2])
    sample = np.random.default_rng(0).integers(count, size=_SAMPLE) if count > _SAMPLE else np.arange(count)
    if not np.ptp(points[sample], axis=0).any():
        return None
    company, filled = _crowding(points[sample])
    if company * max(filled, _EMPTIEST) > _CROWDED:
        points, note = _evened(points, sample), "The map is warped, to give the finest regions more room."
    if not _keeps_neighbours(points[:count], graph, sample):
        return None
    drawn = points if geometry.mesh is None else np.vstack([points[:count], points[count:][geometry.used]])
    low, box = drawn.min(axis=0), np.ptp(drawn, axis=0)
    points, box = (points - low) / box.max(), box / box.max()
    nodes = None if geometry.mesh is None else points[count:]
    room = _crowding(points[sample])[0] * (_SOLID_ROOM if geometry.kind == "solid" else 1)
    return _Shape(points[:count], nodes, box, min(room, _MOST_ROOM), note)


def _crowding(places: Floats) -> tuple[float, float]:
    """On a coarse grid over them: the places' mean company over an even spread's, and the share filled."""
    counts = np.histogram2d(places[:, 0], places[:, 1], bins=max(1, math.isqrt(len(places) // 12)))[0]
    filled = np.count_nonzero(counts) / counts.size
    return float(np.square(counts).mean() / counts.mean() ** 2), filled


def _evened(points: Floats, sample: NDArray[np.int64]) -> Floats:
    """Spread towards an even disc, along one direction after another. No step folds the map."""
    shares = np.linspace(0, 1, _KNOTS + 1)
    angles = np.linspace(-np.pi / 2, np.pi / 2, 200)
    disc = np.interp(shares, 0.5 + (angles + np.sin(2 * angles) / 2) / np.pi, np.sin(angles))
    offsets = points - np.median(points[sample], axis=0)
    # Grading can span many powers of ten, so distances from the middle are ranked first.
    radii = np.hypot(*offsets.T)
    knots = np.append(0, np.quantile(radii[sample], shares[1:]))
    points = offsets * (np.interp(radii, knots, np.sqrt(shares)) / np.maximum(radii, 1e-300))[:, None]
    for turn in np.arange(_DIRECTIONS) * np.pi * (math.sqrt(5) - 1) / 2:
        way = np.array([np.cos(turn), np.sin(turn)])
        along = np.einsum("ij,j->i", points, way)
        knots = np.quantile(along[sample], shares)
        points += _PULL * np.interp(along, knots, disc - knots)[:, None] * way
    return points


def _keeps_neighbours(places: Floats, graph: Graph, sample: NDArray[np.int64]) -> bool:
    if not len(graph.neighbours):
        return False
    edges = np.linspace(0, len(graph.neighbours) - 1, _SAMPLE).astype(np.int64)
    ends = places[np.searchsorted(graph.starts, edges, "right") - 1], places[graph.neighbours[edges]]
    apart = math.sqrt(2 * places[sample].var(axis=0).sum())
    # In a tiny graph even the nearest vertices are far apart.
    return bool(np.hypot(*(ends[0] - ends[1]).T).mean() < apart * max(_LONGEST_EDGES, 3 / len(places) ** 0.5))
