"""meshio's VTK and XDMF writers, each given a mesh in the only form that it writes correctly."""

import warnings
from pathlib import Path

import meshio

from antmesh.mesh import meshio_internals as internals
from antmesh.mesh.shapes import CORNER_COUNTS, linear_shape, side_table
from antmesh.writing.reshaping import NOT_PLAIN, only_blocks, rebuilt, refielded, renamed, with_widths

# The characters that a field's name cannot have. meshio escapes none.
_NOT_IN_XML = r'[<>&"\x00-\x1f]'


def write_vtu(path: Path, mesh: meshio.Mesh) -> None:
    if any(block.type.startswith("polyhedron") for block in mesh.cells):
        mesh = _all_polyhedra(mesh)
    meshio.vtu.write(path, refielded(mesh, lambda fields: renamed(fields, _NOT_IN_XML)))


def write_vtk(path: Path, mesh: meshio.Mesh) -> None:
    mesh = refielded(mesh, lambda fields: renamed(with_widths(fields, lambda width: width != 2), NOT_PLAIN))
    meshio.vtk.write(path, mesh, fmt_version="4.2")


def write_xdmf(path: Path, mesh: meshio.Mesh) -> None:
    writer = internals.XdmfWriter(path, refielded(mesh, lambda fields: renamed(fields, r"[\x00-\x1f]")))
    writer.h5_file.close()


def _all_polyhedra(mesh: meshio.Mesh) -> meshio.Mesh:
    """meshio writes no other cells beside polyhedra, so other solids become polyhedra too."""
    solids = [index for index, block in enumerate(mesh.cells) if block.dim == 3]
    if len(solids) < len(mesh.cells):
        warnings.warn("Boundary cells cannot be written beside polyhedra, and are left out.", stacklevel=1)
    mesh = only_blocks(mesh, solids)
    return rebuilt(mesh, cells=list(map(_as_polyhedra, mesh.cells)))


def _as_polyhedra(block: meshio.CellBlock) -> meshio.CellBlock:
    if (shape := str(linear_shape(block.type))) == "polyhedron":
        return block
    faces = [list(face) for face in side_table(shape, CORNER_COUNTS[shape])]
    cells = [[nodes[face] for face in faces] for nodes in block.data]
    return meshio.CellBlock(f"polyhedron{CORNER_COUNTS[shape]}", cells)
