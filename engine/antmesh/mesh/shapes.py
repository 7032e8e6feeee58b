"""The linear shapes that every element reduces to, in meshio's node order."""

import re
from functools import cache

DIMENSIONS = {
    "vertex": 0,
    "line": 1,
    "triangle": 2,
    "quad": 2,
    "polygon": 2,
    "tetra": 3,
    "pyramid": 3,
    "wedge": 3,
    "hexahedron": 3,
    "polyhedron": 3,
}
CORNER_COUNTS = {
    "vertex": 1,
    "line": 2,
    "triangle": 3,
    "quad": 4,
    "tetra": 4,
    "pyramid": 5,
    "wedge": 6,
    "hexahedron": 8,
}
KINDS = {1: "beams", 2: "surface elements", 3: "solids"}

Table = tuple[tuple[int, ...], ...]

# Each face runs anticlockwise, seen from outside an element of positive volume.
_FACES: dict[str, Table] = {
    "tetra": ((0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)),
    "pyramid": ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)),
    "wedge": ((0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)),
    "hexahedron": ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
}
_VTK_NAMES = {"curve": "line", "quadrilateral": "quad", "tetrahedron": "tetra"}


@cache
def linear_shape(cell_type: str) -> str | None:
    """The shape of a meshio cell type, such as "tetra" for "tetra10"; None if it is unknown.

    A name such as "gmsh_quad12" is for cells whose higher-order nodes only that format can place, and
    "partial_quad" for cells that each have only some of them.
    """
    name = re.sub(
        r"^vtk_(lagrange|bezier)_|^(gmsh|exodus|xdmf|abaqus|medit|partial)_|\d+$", "", cell_type.lower()
    )
    name = _VTK_NAMES.get(name, name)
    return name if name in DIMENSIONS else None


@cache
def side_table(shape: str, corner_count: int) -> Table:
    """The corners of each side: a beam's ends, a surface element's edges or a solid's faces."""
    if shape == "line":
        return ((0,), (1,))
    if DIMENSIONS[shape] == 2:
        return tuple((corner, (corner + 1) % corner_count) for corner in range(corner_count))
    return _FACES[shape]
