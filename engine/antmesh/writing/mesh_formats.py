"""The mesh formats that can hold a `part` field, and what each needs of a mesh before it is written."""

import warnings
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

import meshio

from antmesh.errors import InputError
from antmesh.mesh.meshio_internals import (
    meshio_to_exodus_type,
    meshio_to_gmsh_type,
    meshio_to_med_type,
    meshio_to_vtk_type,
    meshio_type_to_xdmf_index,
)
from antmesh.mesh.shapes import CORNER_COUNTS, linear_shape
from antmesh.writing import writers
from antmesh.writing.exodus import write_exodus
from antmesh.writing.gmsh import write_gmsh
from antmesh.writing.med import write_med
from antmesh.writing.reshaping import rebuilt


class MeshFormat(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    write: Callable[[Path, meshio.Mesh], None]
    cell_types: Collection[str]
    companions: tuple[str, ...] = ()
    """The extensions of other files that it writes beside the one named."""
    for_viewing: bool = False
    """Whether a cell of an order that it lacks is written by its corners, rather than refused."""

    def lacks(self, mesh: meshio.Mesh) -> list[str]:
        """The mesh's cell types that this format does not have."""
        kinds = {
            "polyhedron" if "polyhedron" in block.type else block.type for block in mesh.cells if len(block)
        }
        return sorted(kind for kind in kinds if kind not in self.cell_types)

    def check(self, mesh: meshio.Mesh) -> None:
        for kind in self.lacks(mesh):
            if not (self.for_viewing and linear_shape(kind) in CORNER_COUNTS):
                raise InputError(f"{kind} cells cannot be written in {self.name} format")


MESH_FORMATS = (
    MeshFormat("VTU", (".vtu",), writers.write_vtu, meshio_to_vtk_type, for_viewing=True),
    MeshFormat("VTK", (".vtk",), writers.write_vtk, {*meshio_to_vtk_type} - {"polyhedron"}, for_viewing=True),
    MeshFormat("XDMF", (".xdmf", ".xmf"), writers.write_xdmf, meshio_type_to_xdmf_index, (".h5",)),
    MeshFormat("Gmsh", (".msh",), write_gmsh, meshio_to_gmsh_type),
    MeshFormat("MED", (".med",), write_med, meshio_to_med_type),
    MeshFormat("Exodus", (".exo", ".e", ".ex2"), write_exodus, meshio_to_exodus_type),
)
_OTHER_NAMES = {"abaqus": "Abaqus", "nastran": "Nastran", "medit": "Medit", "tecplot": "Tecplot"}


def mesh_format(suffix: str) -> MeshFormat:
    for kind in MESH_FORMATS:
        if suffix.lower() in kind.suffixes:
            return kind
    for name in meshio.extension_to_filetypes.get(suffix, ()):
        raise InputError(f"a part field cannot be written in {_OTHER_NAMES.get(name, name.upper())} format")
    raise InputError(
        f"{suffix} is not a known extension" if suffix else "it has no extension to name a format"
    )


def write_mesh(path: Path, mesh: meshio.Mesh) -> None:
    kind = mesh_format(path.suffix)
    if lacking := kind.lacks(mesh):
        names = " and ".join(lacking)
        warnings.warn(f"{kind.name} has no {names} cells, so only their corners are written.", stacklevel=1)
        mesh = rebuilt(
            mesh, cells=[_linear(block) if block.type in lacking else block for block in mesh.cells]
        )
    kind.write(path, mesh)


def _linear(block: meshio.CellBlock) -> meshio.CellBlock:
    shape = str(linear_shape(block.type))
    return meshio.CellBlock(shape, block.data[:, : CORNER_COUNTS[shape]])
