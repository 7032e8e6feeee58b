"""A sandbox's load: a hot spot that wanders over the model, and what has been painted on it."""

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.compiled import rng
from antmesh.graph.geometry import geometry_of
from antmesh.graph.model import Model
from antmesh.runs.snapshot import Load

MOST_STRENGTH = 8
PAINT_STRENGTH = 4
_SPOT_SHARE = 0.06
"""Sizes are shares of the vertices, not lengths, so that they suit graded meshes too."""
_STRIDE = 0.12
"""How far the spot moves in an epoch at speed 1, in its own radii."""
_GRAIN = 4
"""Weights are whole numbers, so a vertex without extra load weighs this many times its own weight."""
_SAMPLE = 4000
_CANDIDATES = 4


class HotSpot:
    """Its path is the same for every seed, so that runs can be compared."""

    def __init__(self, model: Model) -> None:
        geometry = geometry_of(model)
        self._places, self._own_weights = geometry.places, model.graph.vertex_weights
        self._stops: np.ndarray = np.arange(len(self._places))
        if geometry.mesh is not None and geometry.kind == "solid" and not model.nodal:
            # Deep inside a solid it would be out of sight.
            self._stops = geometry.mesh.sides.elements[geometry.mesh.sides.across < 0]
        self._random = rng.seeded(0)
        self._paint = np.zeros(len(self._places))
        self._place = self._goal = self._places[self._stops[0]]
        self._choose_goal()
        self.put(self._goal)

    def put(self, place: Floats) -> None:
        self._place = place
        distances = _squared_distances(self._places, place)
        self._centre, nearest = int(distances.argmin()), distances.min()
        # Measured from the nearest vertex, it stays as hot while it crosses a hole.
        spread = max(_quantile(distances, _SPOT_SHARE) - nearest, 1e-30)
        self._radius, self._heat = np.sqrt(spread), np.exp((nearest - distances) / spread)

    def drag_to(self, vertex: int) -> None:
        self.put(self._places[vertex])

    def wander(self, speed: float) -> None:
        stride = _STRIDE * speed * self._radius
        if np.linalg.norm(self._goal - self._place) <= stride:
            self._choose_goal()
        way = self._goal - self._place
        self.put(self._place + way * min(1, stride / (np.linalg.norm(way) or 1)))

    def region(self, vertex: int, share: float) -> Longs:
        return region(self._places, vertex, share)

    def paint(self, vertices: Longs, strength: float) -> None:
        self._paint[vertices] = strength

    def load(self, strength: float) -> Load:
        extra = np.maximum(strength * self._heat, self._paint)
        weights = self._own_weights * np.rint(_GRAIN * (1 + extra)).astype(np.int64)
        return Load(weights, (extra * (255 / MOST_STRENGTH)).astype(np.uint8), self._centre)

    def _choose_goal(self) -> None:
        """One of the further of a few, so that it crosses borders rather than loitering in one part."""
        drawn = self._stops[[rng.below(self._random, len(self._stops)) for _ in range(_CANDIDATES)]]
        distances = np.linalg.norm(self._places[drawn] - self._place, axis=1)
        self._goal = self._places[drawn[np.argsort(distances)[-2]]]


def region(places: Floats, vertex: int, share: float) -> Longs:
    """About this share of the vertices: those nearest to one of them."""
    distances = _squared_distances(places, places[vertex])
    return np.flatnonzero(distances <= _quantile(distances, share))


def _squared_distances(places: Floats, place: Floats) -> Floats:
    offsets = places - place
    return np.einsum("ij,ij->i", offsets, offsets)


def _quantile(values: Floats, share: float) -> float:
    sample = values[:: 1 + len(values) // _SAMPLE]
    rank = min(max(1, int(share * len(sample))), len(sample) - 1)
    return float(np.partition(sample, rank)[rank])
