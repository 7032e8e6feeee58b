"""XDMF 2 and 3: every grid in space, and the first in time."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.compiled.jit import kernel
from antmesh.errors import InputError
from antmesh.mesh.meshio_internals import num_nodes_per_cell, xdmf_idx_to_meshio_type, xdmf_to_meshio_type
from antmesh.mesh.shapes import linear_shape
from antmesh.reading.files import File
from antmesh.reading.formats import vtk_cells
from antmesh.reading.formats.cells import (
    Array,
    assembled,
    completed,
    gather,
    joined,
    runs,
    upright_wedges,
    whole_block,
)
from antmesh.reading.formats.common import CellBlock, Mesh
from antmesh.reading.formats.xdmf_items import Items, setting
from antmesh.reading.numbers import excerpt, whole

_NAMES = {name.lower(): kind for name, kind in xdmf_to_meshio_type.items()} | {"polygon": "polygon"}
_CODES = xdmf_idx_to_meshio_type | {3: "polygon"}
_COUNTED = (1, 2, 3)
"""In a mixed list, these types give their number of nodes."""


class Grid(NamedTuple):
    elements: list[int]
    """Its place among the file's XML elements, and those of other grids that are the same mesh."""
    cells: range
    nodes: range


def read(file: File) -> Mesh:
    items = Items(file)
    bodies: list[Mesh] = []
    found: list[tuple[int, Element, int, int]] = []
    for domain in items.children(items.root, "Domain"):
        for grid in _uniform_grids(items, domain, ()):
            mesh = _mesh(items, grid)
            alike = (place for place, body in enumerate(bodies) if np.array_equal(body.points, mesh.points))
            if (place := next(alike, len(bodies))) == len(bodies):
                bodies.append(mesh)
                found.append((place, grid, 0, _count(mesh)))
            else:
                first = _count(bodies[place])
                _absorb(bodies[place], mesh, file)
                found.append((place, grid, first, _count(bodies[place])))
    file.original.layout = _layout(items, bodies, found)
    if items.root.find(".//Set") is not None:
        file.original.leaves("its Set elements")
    return joined(bodies, "grid")


def _count(mesh: Mesh) -> int:
    return sum(map(len, mesh.cells))


def _layout(
    items: Items, bodies: list[Mesh], found: list[tuple[int, Element, int, int]]
) -> list[Grid] | None:
    """None if some of its XML is in another file."""

    def key(grid: Element) -> str | None:
        try:
            shape = items.children(grid, "Topology") + items.children(grid, "Geometry")
            data = [item for part in shape for item in items.children(part, "DataItem")]
        except (InputError, IndexError):
            return None
        return repr([(item.attrib, "".join(item.itertext()).strip()) for item in shape + data])

    places = {element: place for place, element in enumerate(items.root.iter())}
    if items.root.find(".//*[@href]") is not None:
        return None
    alike: dict[str | None, list[int]] = {}
    for grid in items.root.iter("Grid"):
        alike.setdefault(key(grid), []).append(places[grid])
    cells = np.cumsum([0, *map(_count, bodies)]).tolist()
    nodes = np.cumsum([0, *(len(body.points) for body in bodies)]).tolist()
    return [
        Grid(
            sorted({places[grid], *alike.get(key(grid), ())}),
            range(cells[body] + first, cells[body] + end),
            range(nodes[body], nodes[body + 1]),
        )
        for body, grid, first, end in found
        if end > first
    ]


def _uniform_grids(items: Items, parent: Element, above: tuple[Element, ...]) -> Iterator[Element]:
    grids = items.children(parent, "Grid")
    if setting(parent, "collectiontype") == "temporal" and len(grids) > 1:
        items.file.original.leaves("the time steps after the first")
        grids = grids[:1]
    for grid in grids:
        if grid in above:
            raise InputError("a grid includes itself. Export it again.")
        if items.children(grid, "Topology") and items.children(grid, "Geometry"):
            yield grid
        else:
            yield from _uniform_grids(items, grid, (*above, grid))


def _absorb(body: Mesh, other: Mesh, file: File) -> None:
    """A further grid on the same nodes brings fields, tags for some cells, or more cells."""
    body.point_data |= other.point_data
    if len(body.cells) == len(other.cells) and all(
        np.array_equal(mine.data, theirs.data) for mine, theirs in zip(body.cells, other.cells, strict=True)
    ):
        body.cell_data |= other.cell_data
    elif not _is_covered(body, other):
        fields = [
            {name: arrays[index] for name, arrays in mesh.cell_data.items()}
            for mesh in (body, other)
            for index in range(len(mesh.cells))
        ]
        body.cells += other.cells
        body.cell_data = completed(fields, [len(block) for block in body.cells])
    else:
        file.original.leaves(*(f"the field {name!r}" for name in other.cell_data))


def _is_covered(body: Mesh, other: Mesh) -> bool:
    """Whether the other's cells are all among the body's, in whatever order."""
    for block in other.cells:
        alike = [
            mine.data
            for mine in body.cells
            if mine.data.shape[1] == block.data.shape[1] and mine.dim == block.dim
        ]
        if not alike or not np.isin(_node_sets(block.data), _node_sets(np.concatenate(alike))).all():
            return False
    return True


def _node_sets(nodes: Array) -> Array:
    return np.ascontiguousarray(np.sort(nodes, axis=1)).view(f"V{8 * nodes.shape[1]}").ravel()


def _mesh(items: Items, grid: Element) -> Mesh:
    topology = items.children(grid, "Topology")[0]
    kind = setting(topology, "topologytype", "type")
    counts = []
    if re.fullmatch(r"[23]d\w+mesh", kind):
        counts = [
            *(int(word) for word in setting(topology, "dimensions", "numberofelements").split()[::-1]),
            1,
        ][:3]
        vtk_cells.check_grid(items.file, counts)
    points = _points(items, items.children(grid, "Geometry")[0], counts)
    if counts:
        cells = vtk_cells.vtk_mesh(items.file, points, vtk_cells.structured(counts), {}, {}, {})[0].cells
    else:
        cells = upright_wedges(_cells(items, topology, kind), points)
    return _with_fields(items, grid, points, cells)


def _with_fields(items: Items, grid: Element, points: Floats, cells: list[CellBlock]) -> Mesh:
    fields: dict[str, dict[str, Array]] = {"node": {}, "cell": {}}
    for attribute in items.children(grid, "Attribute"):
        data, centre = items.children(attribute, "DataItem"), setting(attribute, "center", default="node")
        if len(data) == 1 and centre in fields and setting(data[0], "itemtype") != "function":
            name, count = (
                attribute.get("Name", "field"),
                len(points) if centre == "node" else sum(map(len, cells)),
            )
            with items.file.sparing_field(name, InputError):
                values = items.values(data[0])
                if count and values.size and values.size % count == 0:
                    fields[centre][name] = values.reshape((count,) if values.size == count else (count, -1))
        if (name := attribute.get("Name", "field")) not in fields.get(centre, ()):
            items.file.original.leaves(f"the field {name!r}")
    return assembled(points, cells, fields["node"], fields["cell"])


def _points(items: Items, geometry: Element, counts: list[int]) -> Floats:
    kind = setting(geometry, "geometrytype", "type", default="xyz")
    arrays = [items.values(item) for item in items.children(geometry, "DataItem")]
    if kind in ("x", "xy", "xyz"):
        return arrays[0] if arrays[0].shape[1:] in ((2,), (3,)) else arrays[0].reshape(-1, len(kind))
    arrays = [array.ravel() for array in arrays]
    if kind in ("x_y", "x_y_z"):
        return np.column_stack(arrays)
    if kind in ("vxvy", "vxvyvz"):
        return vtk_cells.grid_points(*[*arrays, np.zeros(1)][:3])
    if kind.startswith("origin_dxdy") and counts:
        origin, spacing = (np.append(array[::-1], 0)[:3] for array in arrays)
        return origin + vtk_cells.grid_points(*map(np.arange, counts)) * spacing
    raise InputError(f"its geometry is of type {excerpt(kind)}. Save it as .vtu in ParaView.")


def _cells(items: Items, topology: Element, kind: str) -> list[CellBlock]:
    data = items.children(topology, "DataItem")
    if kind == "polyvertex":
        return []
    nodes = whole(items.values(data[0]), "node numbers")
    base = int(setting(topology, "baseoffset", default="0"))
    if kind == "mixed":
        return _mixed(np.ascontiguousarray(nodes.ravel()), base)
    name = _NAMES.get(kind) or _NAMES.get(kind.partition("_")[0])
    if name is None:
        raise InputError(f"its cells are of type {excerpt(kind)}, which is not supported. Save it as .vtu.")
    return [_block(name, nodes.reshape(-1, _width(topology, kind, nodes)) - base)]


def _width(topology: Element, kind: str, nodes: Longs) -> int:
    """The nodes of a cell. Some writers give a higher order the name of the linear shape."""
    usual = num_nodes_per_cell.get(_NAMES.get(kind, ""), 3)
    if nodes.ndim == 2 and len(nodes) > 1 and nodes.shape[1] >= usual:
        return nodes.shape[1]
    return int(setting(topology, "nodesperelement", default=kind.partition("_")[2]) or usual)


def _block(name: str, nodes: Longs) -> CellBlock:
    if name == "line" and nodes.shape[1] > 2:
        raise InputError("it has polylines of more than two nodes. Save it as .vtu in ParaView.")
    return whole_block(linear_shape(name) or name, nodes, "xdmf")


def _mixed(values: Longs, base: int) -> list[CellBlock]:
    widths = np.full(max(_CODES) + 1, -1)
    for code, name in _CODES.items():
        widths[code] = 0 if code in _COUNTED else num_nodes_per_cell[name]
    codes, starts, sizes, end = _walk(values, widths)
    if end != len(values):
        raise InputError(
            f"its mixed cells break off at a cell of type {values[end]}. Save it as .vtu in ParaView."
        )
    return [
        _block(_CODES[codes[run.start]], gather(values, starts[run], sizes[run.start]) - base)
        for run in runs(codes, sizes)
    ]


@kernel
def _walk(values: Longs, widths: Longs) -> tuple[Longs, Longs, Longs, int]:
    """Each cell's type, first node and number of nodes, and where the last whole cell ends."""
    table = np.empty((3, len(values) // 2 + 1), np.int64)
    count = place = 0
    while place + 1 < len(values) and 0 <= values[place] < len(widths):
        start, size = place + 1, widths[values[place]]
        if size == 0:
            start, size = place + 2, values[place + 1]
        if not 0 < size <= len(values) - start:
            break
        table[0, count], table[1, count], table[2, count] = values[place], start, size
        count, place = count + 1, start + size
    return table[0, :count], table[1, :count], table[2, :count], place
