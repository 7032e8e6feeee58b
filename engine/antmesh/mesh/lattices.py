"""Where each node of a higher-order cell belongs. Node orders are turned into one another by these places.

A place is a row of weights, one for each corner. In memory, linear and quadratic cells have the order of
VTK 9.7, Lagrange cells have that of its files from version 2.1, and cubic and higher cells have Gmsh's.
"""

from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Floats, Longs
from antmesh.mesh.shapes import CORNER_COUNTS, DIMENSIONS, linear_shape, side_table

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_TRIANGLE = [(0, 0), (1, 0), (0, 1)]
_CORNERS: dict[str, list[tuple[int, ...]]] = {
    "line": [(0,), (1,)],
    "triangle": [*_TRIANGLE],
    "quad": [*_SQUARE],
    "tetra": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "wedge": [(*corner, z) for z in (0, 1) for corner in _TRIANGLE],
    "hexahedron": [(*corner, z) for z in (0, 1) for corner in _SQUARE],
}
LAGRANGE = {
    shape: f"VTK_LAGRANGE_{name}"
    for shape, name in zip(
        _CORNERS, ("CURVE", "TRIANGLE", "QUADRILATERAL", "TETRAHEDRON", "WEDGE", "HEXAHEDRON"), strict=True
    )
}
_FLAT = {1: "vertex", 2: "line", 3: "triangle", 4: "quad"}
_MIRRORS = {"tetra": "0213", "pyramid": "03214", "wedge": "021354", "hexahedron": "03214765"}
_HIGHEST_ORDER = 10
_STRAIGHT = 1e-5
"""Of a cell's size. Coordinates are often stored with six or seven digits."""

# The edges and then the faces whose inner nodes follow the corners, each by its own corners.
_WALKS = {
    "gmsh": {
        "line": "",
        "triangle": "01 12 20",
        "quad": "01 12 23 30",
        "tetra": "01 12 20 30 32 31 021 013 032 312",
        "pyramid": "01 03 04 12 14 23 24 34 0321",
        "wedge": "01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254",
        "hexahedron": "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567",
    },
    "vtk": {
        "line": "",
        "triangle": "01 12 20",
        "quad": "01 12 32 03",
        "tetra": "01 12 20 03 13 23 013 231 032 021",
        "pyramid": "01 12 23 30 04 14 24 34 0123",
        "wedge": "01 12 20 34 45 53 03 14 25 012 345 0143 1254 2035",
        "hexahedron": "01 12 32 03 45 56 76 47 04 15 26 37 0374 1265 0154 3267 0123 4567",
    },
}
# Each has the first nodes of the full quadratic cell.
QUADRATIC = (
    "line3", "triangle6", "quad8", "quad9", "tetra10", "pyramid13", "pyramid14",
    "wedge12", "wedge15", "wedge18", "hexahedron20", "hexahedron24", "hexahedron27",
)  # fmt: skip


class Kind(NamedTuple):
    """A type of cell. Its name does not always tell its number of nodes."""

    name: str
    width: int

    @property
    def shape(self) -> str:
        return str(linear_shape(self.name))


@cache
def places(kind: Kind) -> Floats | None:
    """A row for each node, if the kind's order is known."""
    shape = kind.shape
    if kind.width == CORNER_COUNTS.get(shape):
        return np.eye(kind.width)
    if kind.name in QUADRATIC:
        return lattice("vtk", shape, 2)[: kind.width]
    if kind.name == "triangle7":
        return np.vstack([lattice("vtk", shape, 2), np.full(3, 1 / 3)])
    is_lagrange = kind.name.startswith("VTK_LAGRANGE")
    if shape in _CORNERS and (is_lagrange or kind.name == f"{shape}{kind.width}"):
        for order in range(2, _HIGHEST_ORDER + 1):
            if len(found := lattice("vtk" if is_lagrange else "gmsh", shape, order)) >= kind.width:
                return found if len(found) == kind.width else None
    return None


@cache
def lattice(school: str, shape: str, order: int) -> Floats:
    """The places of a complete cell's nodes, as "gmsh" or "vtk" lists them. Pyramids stop at order 2."""
    corners = np.eye(CORNER_COUNTS[shape])
    if order == 0:
        return corners[:1]
    # Gmsh lists inner nodes as a smaller cell of the same shape. VTK does so only for simplices.
    nested = school if school == "gmsh" or shape in ("triangle", "tetra") else None
    rows = [corners]
    for word in _WALKS[school][shape].split():
        rows.append(_inner(_FLAT[len(word)], order, nested) @ corners[list(map(int, word))])
    return np.vstack([*rows, *([] if shape == "pyramid" else [_inner(shape, order, nested)])])


@cache
def completion(kind: Kind) -> Floats | None:
    """For a Gmsh cell with nodes only on its edges: their weights at each node that it lacks."""
    if not kind.name.startswith("gmsh_") or kind.shape not in ("triangle", "quad", "tetra", "hexahedron"):
        return None
    corners = np.array(_CORNERS[kind.shape])
    edges = sum(len(word) == 2 for word in _WALKS["gmsh"][kind.shape].split())
    order = (kind.width - len(corners)) // edges + 1
    at = lattice("gmsh", kind.shape, order) @ corners
    # Gmsh's shape functions span these powers of the coordinates.
    powers = np.rint(at[: kind.width] * order)
    if kind.shape in ("quad", "hexahedron"):
        powers = np.array(
            [row for row in product(range(order + 1), repeat=at.shape[1]) if sum(p > 1 for p in row) < 2]
        )
        at = 2 * at - 1
    terms = (at[:, None] ** powers).prod(axis=2)
    return np.linalg.solve(terms[: kind.width].T, terms[kind.width :].T).T


def matching(have: Floats, wanted: Any) -> Longs:
    """For each wanted place, the node that lies there, or -1."""
    index = {row.tobytes(): node for node, row in enumerate(np.rint(have * 7919).astype(int))}
    return np.array([index.get(row.tobytes(), -1) for row in np.rint(wanted * 7919).astype(int)])


@cache
def mirror(kind: Kind) -> Longs:
    """The order that turns a solid of a known kind inside out, and back again."""
    own = places(kind)
    assert own is not None
    return matching(own, own[:, list(map(int, _MIRRORS[kind.shape]))])


@cache
def side_nodes(kind: Kind, side: int) -> tuple[str, Longs]:
    """One of `side_table`'s sides as a cell: its type and nodes. Only corners, if the rest is unknown."""
    corners = list(side_table(kind.shape, CORNER_COUNTS.get(kind.shape, kind.width))[side])
    shape, own = _FLAT[len(corners)], places(kind)
    count = 0 if own is None else int(np.isclose(own[:, corners].sum(axis=1), 1).sum())
    theirs = places(Kind(f"{shape}{count}", count)) if count > len(corners) else None
    if own is None or theirs is None:
        return shape, np.array(corners)
    return f"{shape}{count}", matching(own, theirs @ np.eye(own.shape[1])[corners])


def handedness(shape: str, nodes: NDArray[Any], points: Floats) -> Floats:
    """1 for each solid of positive volume, and -1 for each that is inside out."""
    corners = points[nodes[:, : CORNER_COUNTS[shape]]]
    base = corners[:, list(side_table(shape, 0)[0])]
    outwards = np.cross(base[:, 2] - base[:, 0], base[:, -1] - base[:, 1])
    return np.sign((outwards * (base.mean(axis=1) - corners.mean(axis=1))).sum(axis=1))


def bend(own: Floats, nodes: NDArray[Any], points: Floats) -> Floats:
    """How far each cell's nodes are from their places between its corners, as a share of its size."""
    at = points[nodes]
    corners = at[:, : own.shape[1]]
    size = np.maximum(np.ptp(corners, axis=1).max(axis=1), np.finfo(float).tiny)
    return np.abs(own @ corners - at).max(axis=(1, 2)) / size


def is_straight(kind: Kind, nodes: NDArray[Any], points: Floats) -> bool:
    """Whether the cells would be the same without their higher-order nodes."""
    own = places(kind)
    if kind.name.startswith("partial_"):
        usual = lattice("vtk", kind.shape, 2) @ points[nodes[:, : CORNER_COUNTS[kind.shape]]]
        sizes = np.ptp(usual, axis=1).max(axis=1)
        gaps = (np.abs(usual - points[column, None]).max(axis=2).min(axis=1) for column in nodes.T)
        return all((gap <= _STRAIGHT * sizes).all() for gap in gaps)
    if own is None:
        # The first cell shows what each node is for.
        every = np.vstack([_grid(kind.shape, order) for order in (12, 5, 7)])
        first = points[nodes[0]]
        gaps = np.abs(every @ first[: every.shape[1]] - first[:, None]).max(axis=2)
        own = every[gaps.argmin(axis=1)]
    starts = range(0, len(nodes), 2**14)
    return all(bend(own, nodes[start : start + 2**14], points).max() <= _STRAIGHT for start in starts)


def _inner(shape: str, order: int, nested: str | None) -> Floats:
    def smaller(shape: str, by: int) -> list[Floats]:
        return (
            []
            if order < by
            else list(lattice(str(nested), shape, order - by) @ _CORNERS[shape] * (order - by) + 1)
        )

    steps: list[Any]
    if nested is None or shape == "line":
        rows = (row[::-1] for row in product(range(1, order), repeat=DIMENSIONS[shape]))
        steps = [row for row in rows if shape not in ("triangle", "wedge") or row[0] + row[1] < order]
    elif shape == "wedge":
        steps = [(*across, *up) for across in smaller("triangle", 3) for up in smaller("line", 2)]
    else:
        steps = smaller(shape, {"triangle": 3, "tetra": 4}.get(shape, 2))
    return _weights(shape, np.reshape(steps, (-1, DIMENSIONS[shape])) / order)


def _grid(shape: str, order: int) -> Floats:
    if shape == "pyramid":
        layers = [
            np.pad(_grid("quad", size), ((0, 0), (0, 1))) * size / order for size in range(1, order + 1)
        ]
        found = np.vstack([np.zeros(5), *layers])
        found[:, 4] = 1 - found.sum(axis=1)
        return found
    found = _weights(shape, np.array(list(product(range(order + 1), repeat=DIMENSIONS[shape]))) / order)
    return found[found.min(axis=1) > -1e-9]


def _weights(shape: str, at: Floats) -> Floats:
    if shape in ("line", "triangle", "tetra"):
        return np.column_stack([1 - at.sum(axis=1), at])
    if shape == "wedge":
        across = _weights("triangle", at[:, :2])
        return np.hstack([across * (1 - at[:, 2:]), across * at[:, 2:]])
    return np.where(_CORNERS[shape], at[:, None], 1 - at[:, None]).prod(axis=2)
