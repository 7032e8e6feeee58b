"""The graph classes that ABMGP was published on, each with coordinates to draw it by."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from antmesh.arrays import Longs
from antmesh.errors import InputError
from antmesh.graph.csr import from_edges
from antmesh.graph.model import Model


def grid(rows: int, columns: int, wrapped: bool = False) -> Model:
    """Grid.n.b, or W-grid.n.b if `wrapped` joins its opposite sides.

    With an even number of columns and no more rows than that, the best bisection cuts `rows`
    edges, or twice as many when wrapped.
    """
    cells = np.arange(rows * columns).reshape(rows, columns)
    row, column = np.divmod(cells.ravel(), columns)
    if not wrapped:
        first, second = np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])
        return _drawn("grid", first, second, column, row)
    if min(rows, columns) < 3:
        raise InputError(f"A wrapped grid needs at least 3 rows and 3 columns, not {rows} by {columns}.")
    first, second = np.append(cells, cells), np.append(np.roll(cells, 1, 0), np.roll(cells, 1, 1))
    # As a ring, only the edges from the outer row to the inner one are long.
    ring = (0.6 * rows + row) * np.exp(2j * np.pi * column / columns)
    return _drawn("wrapped-grid", first, second, ring.real, ring.imag)


def caterpillar(joints: int, legs: int = 6) -> Model:
    """Cat.n: a spine of `joints` vertices with `legs` legs each, and a bare vertex at either end.

    Where k divides `joints`, cutting k - 1 edges of the spine gives equal parts but for the two ends.
    Rcat.n is the same with about √n legs.
    """
    spine = np.arange(joints + 2)
    hips = np.repeat(spine[1:-1], legs)
    feet = len(spine) + np.arange(len(hips))
    # The spine is an Archimedean spiral, walked in steps of equal length.
    angles = np.sqrt((2 * np.pi) ** 2 + 4 * np.pi * spine / 1.5)
    backbone = 1.5 * angles / (2 * np.pi) * np.exp(1j * angles)
    splay = np.exp(2j * np.pi * (np.tile(np.arange(legs), joints) + 0.5) / max(legs, 1))
    places = np.append(backbone, backbone[hips] + 0.4 * splay * 1j * np.exp(1j * angles[hips]))
    first, second = np.append(spine[:-1], hips), np.append(spine[1:], feet)
    return _drawn("caterpillar", first, second, places.real, places.imag)


def random_geometric(vertices: int, degree: float, seed: int = 1) -> Model:
    """Un.d: random points in the unit square, joined when close enough for a mean of about `degree`."""
    from scipy.spatial import KDTree

    points = np.random.default_rng(seed).random((vertices, 2))
    pairs = KDTree(points).query_pairs(math.sqrt(degree / (vertices * math.pi)), output_type="ndarray")
    return _drawn("geometric", pairs[:, 0], pairs[:, 1], points[:, 0], points[:, 1])


def random_graph(vertices: int, probability: float, seed: int = 1) -> Model:
    """Gn.p: each pair of vertices is joined with the same probability."""
    random, pairs = np.random.default_rng(seed), vertices * (vertices - 1) // 2
    chosen = random.choice(pairs, random.binomial(pairs, probability), replace=False)
    # Pairs are numbered along the rows of the lower triangle.
    first = ((1 + np.sqrt(1 + 8 * chosen)) // 2).astype(np.int64)
    disk = _sunflower(vertices)
    return _drawn("random", first, chosen - first * (first - 1) // 2, disk.real, disk.imag)


def planted_regular(vertices: int, bisection: int, seed: int = 1) -> Model:
    """Breg.n.b: a random graph of degree 3 with just `bisection` edges between its two halves.

    While `bisection` is small beside `vertices`, it is almost surely the optimum. The numbering is
    shuffled so as not to give the halves away; the drawing puts them left and right.
    """
    half = vertices // 2
    if vertices % 2 or (half + bisection) % 2 or not 0 <= bisection <= half - 4:
        raise InputError(
            f"No graph of degree 3 is made with {vertices} vertices and a bisection of {bisection}. Use "
            "an even number of vertices, and a bisection well below half of it, odd only if that half is."
        )
    random = np.random.default_rng(seed)
    left, right = (_wire_half(random, half, bisection) for _ in range(2))
    bridges = np.column_stack([np.arange(bisection), half + np.arange(bisection)])
    numbers = random.permutation(vertices)
    edges = numbers[np.concatenate([left, half + right, bridges])]
    disk = _sunflower(half)
    disk = disk[np.argsort(-disk.real)] - 1.2
    places = np.append(disk, -disk.conj())[np.argsort(numbers)]
    return _drawn("planted", edges[:, 0], edges[:, 1], places.real, places.imag)


def _wire_half(random: np.random.Generator, half: int, bridges: int) -> Longs:
    """Pair off three edge ends a vertex, less one for each bridge, until no loop or repeat results."""
    ends = np.tile(np.arange(half), 3)[bridges:]
    while True:
        edges = np.sort(random.permutation(ends).reshape(-1, 2))
        if (edges[:, 0] != edges[:, 1]).all() and len(np.unique(edges, axis=0)) == len(edges):
            return edges


def _sunflower(count: int) -> np.ndarray:
    """Evenly spread points of the unit disk, as complex numbers."""
    index = np.arange(count)
    return np.sqrt((index + 0.5) / count) * np.exp(1j * np.pi * (3 - math.sqrt(5)) * index)


def _drawn(name: str, first: ArrayLike, second: ArrayLike, x: np.ndarray, y: np.ndarray) -> Model:
    return Model(
        name, from_edges(len(x), first, second), coordinates=np.column_stack([x, y, np.zeros(len(x))])
    )


class GraphSample(NamedTuple):
    title: str
    description: str
    build: Callable[[], Model]
    bisection: int | None = None
    """The lowest cut into two equal halves, where it is known."""


GRAPH_SAMPLES = {
    "grid": GraphSample("Grid", "20 by 50 vertices. The best bisection cuts 20.", partial(grid, 20, 50), 20),
    "wrapped-grid": GraphSample(
        "Wrapped grid",
        "20 by 50 vertices on a torus, drawn as a ring. The best bisection cuts 40.",
        partial(grid, 20, 50, wrapped=True),
        40,
    ),
    "caterpillar": GraphSample(
        "Caterpillar",
        "A spine with six legs a joint, which traps local search. The best bisection cuts 1.",
        partial(caterpillar, 100),
        1,
    ),
    "bushy-caterpillar": GraphSample(
        "Bushy caterpillar",
        "A short spine with 23 legs a joint. The best bisection cuts 1.",
        partial(caterpillar, 24, 23),
        1,
    ),
    "geometric": GraphSample(
        "Random geometric graph",
        "1,000 random points, each joined to about ten near it.",
        partial(random_geometric, 1000, 10),
    ),
    "random": GraphSample(
        "Random graph", "500 vertices joined at random: no cut is small.", partial(random_graph, 500, 0.01)
    ),
    "planted": GraphSample(
        "Planted bisection",
        "500 vertices of degree 3, with a hidden bisection that cuts 12.",
        partial(planted_regular, 500, 12),
        12,
    ),
}
