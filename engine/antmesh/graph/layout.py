"""Coordinates for a graph that has none, such that distances on the page follow those in the graph.

Classical scaling from a few pivots gives the overall shape. Stress majorization then evens out the
edges, with each pivot standing in for the far vertices round it. Last, crowded places are spread out.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from antmesh.arrays import Floats, Ints
from antmesh.compiled.jit import kernel, lean
from antmesh.graph.csr import Graph, to_matrix
from antmesh.graph.pieces import label_pieces
from antmesh.graph.spreading import fan_out_twins, spread

PIVOTS = 100
FEWEST_SWEEPS, SWEEPS = 10, 60
SMALL = 100
"""A piece with fewer vertices has no crowds to spread."""
WORK = 2e8
"""About how many distances a layout may look at, so that large graphs get fewer pivots and sweeps."""
_FLAT, _SOLID = [1, 1, 0], [1, 1, 1]
_TURNS = np.exp(1j * np.radians(np.arange(180)))


def layout(graph: Graph) -> Floats:
    """Three coordinates for each vertex, the last of them 0 in a flat layout. Edges are about 1 long."""
    count, pieces = label_pieces(graph, np.zeros(graph.vertex_count, np.int32))
    order = np.argsort(pieces, kind="stable")
    matrix = to_matrix(graph)[order][:, order]
    starts, neighbours = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    bounds = np.append(0, np.cumsum(np.bincount(pieces)))
    pivots = int(np.clip(WORK / 20 / graph.vertex_count, 20, PIVOTS))
    sweeps = int(np.clip(WORK / (pivots * graph.vertex_count + len(neighbours)), FEWEST_SWEEPS, SWEEPS))
    random = np.random.default_rng(0)
    places = np.zeros((graph.vertex_count, 3))
    for piece in np.flatnonzero(np.diff(bounds) > 1):
        low, high = bounds[piece : piece + 2]
        own = starts[low : high + 1] - starts[low], neighbours[starts[low] : starts[high]] - np.int32(low)
        places[low:high] = _level(_place(*own, pivots, sweeps, random))
    if count > 1:
        _pack(places[:, :2], bounds)
    return places[np.argsort(order)]


def _place(starts: Ints, neighbours: Ints, most: int, sweeps: int, random: np.random.Generator) -> Floats:
    """The layout of one connected piece: flat, unless it is plainly a solid or a closed surface."""
    size = len(starts) - 1
    pivots, distances = _measure(starts, neighbours, min(most, size))
    regions = np.bincount(distances.argmin(axis=1)).astype(np.float64)
    scaled = _classical_scaling(distances)

    def stressed(axes: list[int]) -> Floats:
        places = scaled * axes
        places *= distances[:, 0].sum() / np.linalg.norm(places - places[pivots[0]], axis=1).sum()
        places += random.normal(0, 0.01, places.shape) * axes  # Or coincident vertices would never part.
        for _ in range(sweeps):
            _relax(starts, neighbours, pivots, distances, regions, places)
        return places

    flat = stressed(_FLAT)
    if size < SMALL:
        return flat
    adjacency = sparse.csr_array((np.ones(len(neighbours)), neighbours, starts), (size, size))
    if sweeps > FEWEST_SWEEPS:
        flat[:, :2] = spread(adjacency, flat[:, :2], 2 * sweeps)
    places = flat
    if (fit := _fit(adjacency, flat)) < 0.4 and _fit(adjacency, solid := stressed(_SOLID)) > max(
        2 * fit, 0.4
    ):
        places = solid
    places /= np.linalg.norm(places[neighbours] - np.repeat(places, np.diff(starts), axis=0), axis=1).mean()
    fan_out_twins(adjacency, places)
    return places


def _level(places: Floats) -> Floats:
    """Turned about z into its smallest box, with that box's longer side along x."""
    plane = places[:, 0] + 1j * places[:, 1]
    turned = plane[:: len(plane) // 1000 + 1, None] * _TURNS
    widths, heights = np.ptp(turned.real, axis=0), np.ptp(turned.imag, axis=0)
    plane *= _TURNS[((widths + 2) * (heights + 1)).argmin()]
    return np.column_stack([plane.real, plane.imag, places[:, 2]])


def _fit(adjacency: sparse.csr_array, places: Floats) -> float:
    """The share of a sample of vertices for which the nearest other one is a neighbour."""
    from scipy.spatial import KDTree

    sample = np.arange(0, len(places), len(places) // 1000 + 1)
    nearest = KDTree(places, balanced_tree=False).query(places[sample], 2)[1][:, 1]
    return float(adjacency[sample, nearest].mean())


@kernel
def _measure(starts: Ints, neighbours: Ints, count: int) -> tuple[Ints, NDArray[np.float32]]:
    """Pivots, each as far as can be from those before, and every vertex's distance to each."""
    size = len(starts) - 1
    pivots, distances = np.empty(count, np.int32), np.empty((size, count), np.float32)
    nearest, hops, queue = np.full(size, size, np.int32), np.empty(size, np.int32), np.empty(size, np.int32)
    for pivot in range(count):
        pivots[pivot] = queue[0] = nearest.argmax()
        hops[:] = -1
        hops[queue[0]], tail = 0, 1
        for head in range(size):
            vertex = queue[head]
            for edge in range(starts[vertex], starts[vertex + 1]):
                if hops[neighbours[edge]] < 0:
                    hops[neighbours[edge]], queue[tail] = hops[vertex] + 1, neighbours[edge]
                    tail += 1
        for vertex in range(size):
            distances[vertex, pivot], nearest[vertex] = hops[vertex], min(nearest[vertex], hops[vertex])
    return pivots, distances


def _classical_scaling(distances: NDArray[np.float32]) -> Floats:
    centred = distances**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh((centred.T @ centred).astype(np.float64))
    leading = np.zeros((len(values), 3), np.float32)
    leading[:, : len(values)] = (vectors / np.maximum(values, 1e-6 * values[-1]) ** 0.25)[:, :-4:-1]
    return (centred @ leading).astype(np.float64)


@lean
def _relax(
    starts: Ints,
    neighbours: Ints,
    pivots: Ints,
    distances: NDArray[np.float32],
    regions: Floats,
    places: Floats,
) -> None:
    """Move each vertex to the weighted mean of where its neighbours and the pivots would have it."""
    for vertex in range(len(places)):
        degree = starts[vertex + 1] - starts[vertex]
        x, y, z, total = 0.0, 0.0, 0.0, 0.0
        for term in range(degree + len(pivots)):
            if term < degree:
                other, length, weight = neighbours[starts[vertex] + term], 1.0, 1.0
            else:
                other, length = pivots[term - degree], float(distances[vertex, term - degree])
                if length < 2:
                    continue
                weight = min(regions[term - degree], length * length / 2) / (length * length)
            dx = places[vertex, 0] - places[other, 0]
            dy = places[vertex, 1] - places[other, 1]
            dz = places[vertex, 2] - places[other, 2]
            stretch = length / (np.sqrt(dx * dx + dy * dy + dz * dz) + 1e-12)
            x += weight * (places[other, 0] + stretch * dx)
            y += weight * (places[other, 1] + stretch * dy)
            z += weight * (places[other, 2] + stretch * dz)
            total += weight
        places[vertex, 0], places[vertex, 1], places[vertex, 2] = x / total, y / total, z / total


def _pack(places: Floats, bounds: NDArray[np.int64]) -> None:
    """Set the pieces side by side on shelves, tallest first."""
    lows = np.minimum.reduceat(places, bounds[:-1])
    boxes = np.maximum.reduceat(places, bounds[:-1]) - lows
    boxes += 1 + 0.02 * boxes.max()
    order = np.argsort(-boxes[:, 1], kind="stable")
    width = max(boxes[:, 0].max(), np.sqrt(1.5 * boxes.prod(axis=1).sum()))
    lefts = np.cumsum(boxes[order, 0]) - boxes[order, 0]
    _, firsts, shelves = np.unique(lefts // width, return_index=True, return_inverse=True)
    floors = -np.cumsum(boxes[order[firsts], 1])
    corners = np.empty_like(lows)
    corners[order] = np.column_stack([lefts - lefts[firsts][shelves], floors[shelves]])
    places += np.repeat(corners - lows, np.diff(bounds), axis=0)
