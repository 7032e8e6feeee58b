"""Exodus II, through netCDF.

meshio's reader takes a block's shape from a table of whole names, though a name such as SHELL covers
several. It also fails on a result that only some blocks have, or that has no time step.
"""

import io
import math
import re
import threading
from collections.abc import Iterator
from typing import Any

import netCDF4
import numpy as np
import scipy

from antmesh.errors import InputError
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.mesh.original import BACK, FRONT, Original, SideSet
from antmesh.mesh.shapes import linear_shape
from antmesh.reading.files import File
from antmesh.reading.formats.cells import (
    Array,
    assembled,
    by_block,
    completed,
    in_blocks,
    polygon_blocks,
    whole_block,
)
from antmesh.reading.formats.common import CellBlock, Mesh
from antmesh.reading.formats.hdf import SIGNATURE, open_hdf
from antmesh.reading.numbers import cut_off, excerpt

# Exodus tells a shape by the first letters of its name, and the order by the number of nodes.
_SHAPES = {
    "SPH|CIR|POI|NOD": "vertex",
    "BAR|BEA|TRU|ROD|EDG|LIN": "line",
    "TRI": "triangle",
    "QUA|SHE": "quad",
    "TET": "tetra",
    "PYR": "pyramid",
    "WED": "wedge",
    "HEX": "hexahedron",
}
_SHELLS = {2: "line", 3: "triangle", 6: "triangle", 7: "triangle"}
# Exodus lists the upright edges before the top ones, and meshio after them.
_HEXAHEDRON = [*range(12), *range(16, 20), *range(12, 16)]
_WEDGE = [*range(9), 12, 13, 14, 9, 10, 11]
ORDERS = {
    "hexahedron20": _HEXAHEDRON,
    "hexahedron27": [*_HEXAHEDRON, 23, 24, 25, 26, 21, 22, 20],
    "wedge15": _WEDGE,
    "wedge18": [*_WEDGE, 15, 16, 17],
}
# Exodus's sides, from 1, as rows of `side_table`.
_SIDES = {
    "tetra": [1, 2, 3, 0],
    "pyramid": [1, 2, 3, 4, 0],
    "wedge": [2, 3, 4, 0, 1],
    "hexahedron": [2, 3, 4, 5, 0, 1],
    "triangle": [0, 1, 2],
    "quad": [0, 1, 2, 3],
}
_UNREAD = {
    "attrib\\d+": "the element attributes",
    "vals_glo_var": "the global variables",
    "vals_.set_var.*": "the variables on sets",
    "dist_fact_.*": "the distribution factors",
    "(ebconn|fbconn|edge_es|face_fs).*": "the blocks and sets of edges and faces",
}
NETCDF = threading.Lock()
"""The netCDF library must not be entered by two threads."""


def read(file: File) -> Mesh:
    if file.data.startswith(SIGNATURE):
        open_hdf(file, count_all=False).close()
    elif not file.data.startswith(b"CDF\5"):
        # The netCDF library trusts a damaged header, and reads zeros past the end of a file. SciPy does not.
        scipy.io.netcdf_file(io.BytesIO(file.data), mmap=False).close()
    with NETCDF, netCDF4.Dataset(file.copy(file.data)) as data:
        data.set_auto_mask(False)
        data.set_auto_chartostring(False)
        _count_bytes(data.variables, file)
        return _mesh(data.variables, file.original)


def exodus_sides(shape: str, type_name: str, space: int) -> list[int]:
    """What each side of an element is, in Exodus's order."""
    if shape == "line":
        return [0, 1] if space == 1 else [FRONT, BACK]
    is_shell = "SHE" in type_name.upper() or (shape == "triangle" and space == 3)
    return [FRONT, BACK] * is_shell + _SIDES.get(shape, [])


def _count_bytes(variables: dict[str, Any], file: File) -> None:
    size = sum(math.prod(item.shape) * np.dtype(item.dtype).itemsize for item in variables.values())
    if file.data.startswith(SIGNATURE):
        file.reading.spend(size)
    elif size > len(file.data):
        raise cut_off(f"{size:,} bytes", len(file.data))


def _mesh(variables: dict[str, Any], original: Original) -> Mesh:
    axes = [variables[name][:] for name in ("coordx", "coordy", "coordz") if name in variables]
    if not axes and "coord" not in variables:
        raise InputError("it is not an Exodus mesh, as it has no coordinates. Export the mesh as Exodus II.")
    if any(name.startswith("facconn") for name in variables):
        raise InputError("it has polyhedra, which are not supported in Exodus. Save it as .vtu in ParaView.")
    points = np.column_stack(axes) if axes else variables["coord"][:].T
    numbers = sorted(int(name[7:]) for name in variables if re.fullmatch(r"connect\d+", name))
    blocks = [_blocks(variables, number) for number in numbers]
    sizes = [sum(map(len, cells)) for cells in blocks]
    results = _names(variables, "name_elem_var")
    fields = [_block_fields(variables, *block, results) for block in zip(numbers, sizes, strict=True)]
    cell_fields = {name: np.concatenate(arrays) for name, arrays in completed(fields, sizes).items()}
    cell_fields[ELEMENT_ID] = _numbers(variables, "elem_num_map", sum(sizes))
    point_fields = _point_fields(variables) | {NODE_ID: _numbers(variables, "node_num_map", len(points))}
    mesh = assembled(points, [block for cells in blocks for block in cells], point_fields, cell_fields)
    names, types = _names(variables, "eb_names"), dict[int, str]()
    for number, cells in zip(numbers, blocks, strict=True):
        identity = int(_identity(variables, "eb_prop1", number))
        original.block_types[identity] = name = variables[f"connect{number}"].elem_type.strip()
        types |= {id(block): name for block in cells}
        if cells and number <= len(names) and (name := names[number - 1]):
            rows = np.append(mesh.field_data.get(name, []), [identity, cells[0].dim])
            mesh.field_data[name] = rows.astype(np.int64).reshape(-1, 2).squeeze()
    for name, number, (nodes,) in _sets(variables, "node_set", "ns", "node"):
        mesh.point_sets[name], original.node_set_numbers[name] = nodes, number
    for name, _, (members,) in _sets(variables, "element_set", "els", "elem"):
        mesh.cell_sets |= by_block(
            {name: np.unique(members[(members >= 0) & (members < sum(sizes))])}, mesh.cells
        )
    for name, number, (members, sides) in _sets(variables, "side_set", "ss", "elem", "side"):
        found = _side_set(mesh, types, SideSet(name, number, members, sides))
        original.side_sets.append(found)
        if len(found.cells) < len(members):
            original.leaves(f"some sides of {name!r}")
    original.layout, original.has_shells = dict(zip(numbers, sizes, strict=True)), points.shape[1] == 3
    original.leaves(
        *(what for key, what in _UNREAD.items() if any(re.fullmatch(key, name) for name in variables))
    )
    if len(variables.get("time_whole", ())) > 1:
        original.leaves("the time steps after the first")
    return mesh


def _sets(
    variables: dict[str, Any], noun: str, kind: str, *lists: str
) -> Iterator[tuple[str, int, list[Array]]]:
    """Each set's name, its number, and its lists counted from 0."""
    names, taken = _names(variables, f"{kind}_names"), set()
    pattern = re.compile(rf"{lists[0]}_{kind}(\d+)")
    for place in sorted(int(found[1]) for key in variables if (found := pattern.fullmatch(key))):
        number = int(_identity(variables, f"{kind}_prop1", place))
        name = names[place - 1] if place <= len(names) else ""
        name = f"{name or noun}_{number}" if not name or name in taken else name
        taken.add(name)
        yield name, number, [variables[f"{key}_{kind}{place}"][:].astype(np.int64) - 1 for key in lists]


def _side_set(mesh: Mesh, types: dict[int, str], given: SideSet) -> SideSet:
    """With our numbers for the sides, and without those that are not there."""
    inside = (given.cells >= 0) & (given.cells < sum(map(len, mesh.cells)))
    cells, sides = given.cells[inside], given.sides[inside]
    known = np.zeros(len(cells), bool)
    for block, _, places in in_blocks(mesh.cells, cells):
        table = np.array(
            exodus_sides(str(linear_shape(block.type)), types[id(block)], mesh.points.shape[1]), int
        )
        places = places[(sides[places] >= 0) & (sides[places] < len(table))]
        sides[places], known[places] = table[sides[places]], True
    return given._replace(cells=cells[known], sides=sides[known])


def _identity(variables: dict[str, Any], key: str, place: int) -> Any:
    return variables[key][place - 1] if key in variables else place


def _blocks(variables: dict[str, Any], number: int) -> list[CellBlock]:
    table = variables[f"connect{number}"]
    name, nodes = table.elem_type.strip().upper(), table[:].astype(np.int64) - 1
    if name.startswith("NSIDED"):
        sizes = variables[f"ebepecnt{number}"][:].astype(np.int64)
        return polygon_blocks(nodes, np.cumsum(sizes) - sizes, sizes)
    shape = next((shape for start, shape in _SHAPES.items() if re.match(start, name)), None)
    if shape is None:
        raise InputError(f"it has elements of type {excerpt(name)}, which is not supported. Save it as .vtu.")
    block = whole_block(
        _SHELLS.get(nodes.shape[1], shape) if name.startswith("SHE") else shape, nodes, "exodus"
    )
    return [CellBlock(block.type, block.data[:, ORDERS.get(block.type, slice(None))])]


def _block_fields(variables: dict[str, Any], number: int, size: int, results: list[str]) -> dict[str, Array]:
    stored = {name: variables.get(f"vals_elem_var{place}eb{number}") for place, name in enumerate(results, 1)}
    return {"block": np.full(size, _identity(variables, "eb_prop1", number))} | _first_steps(stored)


def _point_fields(variables: dict[str, Any]) -> dict[str, Array]:
    names = _names(variables, "name_nod_var")
    together = variables.get("vals_nod_var")
    if together is not None and together.ndim == 3 and len(together):
        return dict(zip(names, together[0], strict=False))
    return _first_steps({name: variables.get(f"vals_nod_var{place}") for place, name in enumerate(names, 1)})


def _first_steps(stored: dict[str, Any]) -> dict[str, Array]:
    return {name: steps[0] for name, steps in stored.items() if steps is not None and len(steps)}


def _names(variables: dict[str, Any], key: str) -> list[str]:
    letters = variables[key][:] if key in variables else []
    return [row.tobytes().partition(b"\0")[0].decode(errors="replace").strip() for row in letters]


def _numbers(variables: dict[str, Any], key: str, count: int) -> Array:
    return variables[key][:] if key in variables else np.arange(1, count + 1)
