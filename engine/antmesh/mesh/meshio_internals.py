"""All that we use of meshio beyond its public interface. `pyproject.toml` bounds its version for this.

Its public readers know too few cell types, print their remarks, and cannot read part of a file.
"""

from collections.abc import Callable
from typing import Any

from meshio import _common, _mesh, _vtk_common
from meshio.gmsh import _gmsh22, _gmsh40, _gmsh41, common
from meshio.med import _med
from meshio.medit import _medit
from meshio.ply import _ply
from meshio.stl import _stl
from meshio.su2 import _su2
from meshio.vtk import _vtk_42, _vtk_51
from meshio.vtu import _vtu
from meshio.xdmf import common as xdmf_common

from antmesh.mesh.shapes import DIMENSIONS, linear_shape


class _Dimensions(dict[str, int]):
    """meshio refuses a cell type that is not in this table."""

    def __missing__(self, name: str) -> int:
        return DIMENSIONS[linear_shape(name) or name]


num_nodes_per_cell = _common.num_nodes_per_cell
topological_dimension = _mesh.topological_dimension = _Dimensions(_mesh.topological_dimension)

gmsh_to_meshio_type = common._gmsh_to_meshio_type
meshio_to_gmsh_type = common._meshio_to_gmsh_type
meshio_to_gmsh_order = common._meshio_to_gmsh_order
read_gmsh22_cells = _gmsh22._read_cells
read_gmsh40_elements, read_gmsh40_entities = _gmsh40._read_elements, _gmsh40._read_entities
read_gmsh41_elements, read_gmsh41_entities = _gmsh41._read_elements, _gmsh41._read_entities

vtk_to_meshio_type, meshio_to_vtk_type = _vtk_common.vtk_to_meshio_type, _vtk_common.meshio_to_vtk_type
vtk_to_numpy_dtype_name = _vtk_51.vtk_to_numpy_dtype_name | _vtk_42.vtk_to_numpy_dtype_name
vtu_to_numpy_type = _vtu.vtu_to_numpy_type

xdmf_to_meshio_type = xdmf_common.xdmf_to_meshio_type
xdmf_idx_to_meshio_type = xdmf_common.xdmf_idx_to_meshio_type
meshio_type_to_xdmf_index = xdmf_common.meshio_type_to_xdmf_index
meshio_to_xdmf_type = xdmf_common.meshio_to_xdmf_type

med_to_meshio_type, meshio_to_med_type = _med.med_to_meshio_type, _med.meshio_to_med_type
read_medit_binary, read_medit_text = _medit.read_binary_buffer, _medit.read_ascii_buffer
ply_to_numpy_dtype = _ply.ply_to_numpy_dtype
data_from_facets = _stl.data_from_facets
su2_to_meshio_type = _su2.su2_to_meshio_type


def print_through(console: Callable[..., Any]) -> None:
    """Make meshio print its remarks on the consoles that `console` returns."""
    _common.Console = console
