"""MED, for Salome and Code_Aster."""

from pathlib import Path
from typing import Any

import meshio
import numpy as np

from antmesh.arrays import Floats
from antmesh.mesh.shapes import CORNER_COUNTS, linear_shape
from antmesh.writing.reshaping import NOT_PLAIN, by_type, rebuilt, refielded, renamed

_NAME_LENGTH = 64
_FAMILIES = ("point_tags", "cell_tags")
# Each solid's nodes in mirror image. A linear solid takes as many of them as it has corners.
_MIRRORS = {
    "tetra": [0, 2, 1, 3, 6, 5, 4, 7, 9, 8],
    "pyramid": [0, 3, 2, 1, 4, 8, 7, 6, 5, 9, 12, 11, 10],
    "wedge": [0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13],
    "hexahedron": [0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 15, 14, 13, 12, 16, 19, 18, 17],
}


def write_med(path: Path, mesh: meshio.Mesh) -> None:
    mesh = by_type(mesh)
    mesh = refielded(rebuilt(mesh, cells=[_oriented(block, mesh.points) for block in mesh.cells]), _as_reals)
    # A family that cells or nodes refer to must be defined.
    mesh.point_tags = _families([mesh.point_data.get("point_tags", [])])
    mesh.cell_tags = _families(mesh.cell_data.get("cell_tags", [[]]))
    meshio.med.write(path, mesh)


def _families(blocks: list[Any]) -> dict[int, list[str]]:
    return {number: [f"family_{number}"] for number in np.unique(np.concatenate(blocks)).tolist() if number}


def _as_reals(fields: dict[str, Any]) -> dict[str, Any]:
    families = {
        name: [block.astype("i4") for block in fields.pop(name)] for name in _FAMILIES if name in fields
    }
    reals = {name: [block.astype(np.float64) for block in blocks] for name, blocks in fields.items()}
    return families | renamed(reals, NOT_PLAIN, _NAME_LENGTH)


def _oriented(block: meshio.CellBlock, points: Floats) -> meshio.CellBlock:
    """In MED a solid's first face looks away from the rest of it. In most formats it looks inwards."""
    shape = str(linear_shape(block.type))
    if shape not in _MIRRORS:
        return block
    corners = points[block.data[:1000, : CORNER_COUNTS[shape]]]
    edges = corners - corners[:, :1]
    inwards = (np.cross(edges[:, 1], edges[:, 2]) * edges.mean(axis=1)).sum() > 0
    return (
        meshio.CellBlock(block.type, block.data[:, _MIRRORS[shape][: block.data.shape[1]]])
        if inwards
        else block
    )
