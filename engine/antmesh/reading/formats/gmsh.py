"""Gmsh 2.2, 4.0 and 4.1. meshio reads a section at a time, and the fields are matched by number."""

import re
from collections import defaultdict
from collections.abc import Iterator
from io import BufferedReader
from typing import Any, NamedTuple

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.mesh import meshio_internals as internals
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.mesh.lattices import Kind, lattice, matching
from antmesh.reading.files import File
from antmesh.reading.formats.cells import Array, assembled, kind_of
from antmesh.reading.formats.common import CellBlock, Mesh, binary_stream, know_type
from antmesh.reading.formats.gmsh_periodic import read_periodic
from antmesh.reading.formats.gmsh_sections import (
    Layout,
    Partitioned,
    element_numbers,
    read_field,
    read_nodes,
    read_parametric_nodes,
    read_partitioned,
)
from antmesh.reading.numbers import NotANumber, cut_off, excerpt

_MOST_NODE_NUMBER = 200_000_000
"""meshio makes a table as long as the highest node number."""
# Orders without inner nodes, and higher pyramids.
_MORE_TYPES = {
    "triangle": {20: 9, 22: 12, 24: 15, 52: 18, 53: 21, 54: 24, 55: 27, 56: 30},
    "quad": {39: 12, 40: 16, 41: 20, 57: 24, 58: 28, 59: 32, 60: 36, 61: 40},
    "tetra": {137: 16, 32: 22, 33: 28},
    "hexahedron": {99: 32, 100: 44, 101: 56},
    "wedge": {111: 24, 112: 33, 113: 42},
    "pyramid": {118: 30, 119: 55, 120: 91, 125: 21, 126: 29, 127: 37},
}
ORDERS = {
    Kind(f"{shape}{width}", width): matching(lattice("gmsh", shape, 2), lattice("vtk", shape, 2))
    for shape, width in (("wedge", 18), ("pyramid", 14))
}
"""From Gmsh's node order to ours, where meshio leaves it as it is."""
_READ = {"MeshFormat", "PhysicalNames", "Entities", "PartitionedEntities", "Nodes", "ParametricNodes"}
_READ |= {"Elements", "NodeData", "ElementData", "InterpolationScheme"}
_WORDS = {"Periodic": "the periodic links", "GhostElements": "the ghost cells"}
_HEADING = re.compile(rb"\$(\w+)[ \t\r]*\n")


class Section(NamedTuple):
    name: str
    start: int
    end: int


class Contents(NamedTuple):
    """What it takes to add to the file."""

    layout: Layout
    node_tags: Longs
    element_tags: Longs
    groups: dict[tuple[int, int], list[int]]
    """The physical groups of each entity, in version 4."""
    parents: dict[tuple[int, int], tuple[int, int]]
    """Of the entities of a mesh that is already partitioned."""
    is_parametric: bool


def read(file: File) -> Mesh:
    layout = _layout(file.head)
    data = file.data if layout.binary else file.text
    every = list(sections_of(data))
    sections = {section.name: section for section in every}
    _check_sections([section.name for section in every])

    def body(name: str) -> bytes:
        return data[sections[name].start : sections[name].end]

    if layout.version == 2:
        _check_count(body("Elements"), layout.binary)
    if "Nodes" in sections:
        numbers, points, entities, is_parametric = read_nodes(body("Nodes"), layout)
    else:
        numbers, points = read_parametric_nodes(body("ParametricNodes"), layout)
        entities, is_parametric = None, True
    pieces: list[Partitioned] = []
    ghosts: list[int] = []
    if layout.version == 41 and "PartitionedEntities" in sections:
        pieces, ghosts = read_partitioned(body("PartitionedEntities"), layout)
    with binary_stream(file, data) as stream:
        groups = _groups(stream, sections, pieces, layout)
        stream.seek(sections["Elements"].start)
        cells, tags = _elements(stream, numbers, groups, layout)
    cell_numbers = element_numbers(body("Elements"), cells, layout)
    if ghosts:
        cells, real = _without_ghosts(cells, tags["gmsh:geometrical"], ghosts)
        cell_numbers, tags = cell_numbers[real], {name: values[real] for name, values in tags.items()}
    point_fields: dict[str, Array] = {} if entities is None else {"gmsh:dim_tags": entities}
    point_fields |= _fields(file, data, every, "NodeData", numbers, layout)
    cell_fields = tags | _fields(file, data, every, "ElementData", cell_numbers, layout)
    blocks = [
        CellBlock(block.type, block.data[:, ORDERS.get(kind_of(block), slice(None))]) for block in cells
    ]
    mesh = assembled(
        points, blocks, {NODE_ID: numbers} | point_fields, {ELEMENT_ID: cell_numbers} | cell_fields
    )
    if "PhysicalNames" in sections:
        mesh.field_data = _physical_names(body("PhysicalNames"))
    if pieces:
        mesh.cell_data["gmsh:partition"] = _partitions(mesh, pieces)
    if groups:
        mesh.cell_sets = _further_groups(mesh, groups)
    if "Periodic" in sections and body("Periodic").strip():
        try:
            mesh.periodic_nodes = read_periodic(body("Periodic"), mesh, numbers, layout)
        except InputError as error:
            file.warn(f"The periodic links are left out: {error}")
    unread = (name for name in sections if name not in _READ and body(name).strip(b"0\0 \r\n"))
    file.original.leaves(*(_WORDS.get(name, f"the section ${name}") for name in unread))
    held = {
        (dimension, entity): [tag for tag in own if tag]
        for dimension, each in enumerate(groups or ())
        for entity, own in each.items()
    }
    parents = {(piece.dimension, piece.tag): piece.parent for piece in pieces}
    file.original.layout = Contents(layout, numbers, cell_numbers, held, parents, is_parametric)
    file.original.repeats_cells = layout.version == 2
    if is_parametric:
        file.original.leaves("the parametric coordinates of nodes")
    return mesh


def _layout(head: bytes) -> Layout:
    found = re.search(rb"\$MeshFormat\s+([24])(?:\.(\d+))?\s+([01])\s+([48])\b", head)
    if found is None:
        raise InputError("it is not a Gmsh mesh of version 2 or 4. Open it in Gmsh, and export it again.")
    version = 2 if found[1] == b"2" else 41 if int(found[2] or 0) else 40
    if found[2] is None and version == 40 and re.search(rb"\$Nodes\n(?:\d+ ){3}\d", head):
        version = 41  # Some programs call that version plain 4.
    return Layout(version, found[3] == b"1", int(found[4]))


def sections_of(data: bytes) -> Iterator[Section]:
    place = 0
    while found := _HEADING.search(data, place):
        end = data.find(b"$End" + found[1], found.end())
        if end < 0:
            raise InputError(
                f"its section {excerpt(b'$' + found[1])} has no end. It may be cut off. Export it again."
            )
        yield Section(found[1].decode(), found.end(), end)
        place = end + 4


def _check_sections(names: list[str]) -> None:
    if not {"Nodes", "ParametricNodes"} & set(names) or "Elements" not in names:
        raise InputError(
            "it lacks $Nodes or $Elements. If it is not cut off, mesh the geometry in Gmsh and export it."
        )
    if names.count("Elements") > 1:
        raise InputError("it holds several meshes, one after another. Open it in Gmsh, and export it again.")


def _check_count(body: bytes, binary: bool) -> None:
    count, _, rest = body.lstrip().partition(b"\n")
    if int(count) > (room := len(rest) // 8 if binary else rest.count(b"\n")):
        raise cut_off(f"{int(count):,} elements", room)


def _physical_names(body: bytes) -> dict[str, Longs]:
    """Each name's number and dimension, as in meshio. A name that several groups have gets a row for each."""
    rows: dict[str, list[tuple[int, int]]] = {}
    for dimension, tag, name in re.findall(
        r'(?m)^ *(\d) +(-?\d{1,10}) +"(.*)"', body.decode(errors="replace")
    ):
        rows.setdefault(name, []).append((int(tag), int(dimension)))
    return {name: np.squeeze(groups) for name, groups in rows.items() if name}


def _without_ghosts(
    cells: list[CellBlock], entities: Array, ghosts: list[int]
) -> tuple[list[CellBlock], Array]:
    """A file of one partition may repeat its neighbours' elements. Also returns which cells are its own."""
    sizes, highest = [len(block) for block in cells], max(block.dim for block in cells)
    real = ~(np.isin(entities, ghosts) & np.repeat([block.dim == highest for block in cells], sizes))
    ends = np.cumsum(sizes)
    return [block for block, end in zip(cells, ends, strict=True) if len(block) and real[end - 1]], real


def _elements(
    stream: BufferedReader, numbers: Longs, groups: Any, layout: Layout
) -> tuple[list[CellBlock], dict[str, Array]]:
    if numbers.min(initial=0) < 0 or numbers.max(initial=0) > _MOST_NODE_NUMBER:
        raise InputError(
            f"its node numbers are not all from 0 to {_MOST_NODE_NUMBER:,}. Renumber them in Gmsh."
        )
    # meshio takes node 0 for the last in its table. A spare last entry, put first here, makes that safe.
    spared = np.append(numbers.max(initial=0) + 1, numbers)
    text = not layout.binary
    if layout.version == 2:
        pairs: list[Any] = []
        by_type = internals.read_gmsh22_cells(stream, pairs, spared, text)[1]
        cells = [CellBlock(*pair) for pair in pairs]
        tags = {name: _in_file_order(cells, values) for name, values in by_type.items()}
    else:
        if layout.version == 40:
            cells, by_block = internals.read_gmsh40_elements(stream, spared, groups, text)
            cells = [CellBlock(*block) if isinstance(block, tuple) else block for block in cells]
        else:
            cells, by_block, _ = internals.read_gmsh41_elements(
                stream, spared - 1, groups, None, text, layout.size, {}
            )
        tags = {name: np.concatenate(arrays) for name, arrays in by_block.items()}
    return [CellBlock(block.type, block.data - 1) for block in cells], tags


def _groups(
    stream: BufferedReader, sections: dict[str, Section], pieces: list[Partitioned], layout: Layout
) -> Any:
    """Each entity's physical groups. Under SaveAll some have none, and those get group 0."""
    if layout.version == 2 or "Entities" not in sections:
        return None
    stream.seek(sections["Entities"].start)
    if layout.version == 40:
        groups = internals.read_gmsh40_entities(stream, not layout.binary)
    else:
        groups = internals.read_gmsh41_entities(stream, not layout.binary, layout.size)[0]
    for piece in pieces:
        groups[piece.dimension][piece.tag] = piece.groups
    if not any(tags for entities in groups for tags in entities.values()):
        return [defaultdict(list) for _ in groups]
    return [defaultdict(lambda: [0], {key: tags for key, tags in each.items() if tags}) for each in groups]


def _partitions(mesh: Mesh, pieces: list[Partitioned]) -> list[Longs]:
    owners = {(piece.dimension, piece.tag): min(piece.partitions, default=0) for piece in pieces}
    pairs = zip(mesh.cells, mesh.cell_data["gmsh:geometrical"], strict=True)
    return [np.full(len(cells), owners.get((cells.dim, *entities[:1]), 0)) for cells, entities in pairs]


def _further_groups(mesh: Mesh, groups: Any) -> dict[str, list[Longs | None]]:
    """The field of physical groups holds each cell's first. A group that comes second becomes a set."""
    names = {
        (tag, dimension): name
        for name, rows in mesh.field_data.items()
        for tag, dimension in rows.reshape(-1, 2).tolist()
    }
    sets: dict[str, list[Longs | None]] = {}
    pairs = zip(mesh.cells, mesh.cell_data.get("gmsh:geometrical", ()), strict=False)
    for block, (cells, entities) in enumerate(pairs):
        for tag in map(abs, groups[cells.dim][entities[0]][1:] if len(cells) else ()):
            name = names.get((tag, cells.dim), f"physical_{cells.dim}_{tag}")
            sets.setdefault(name, [None] * len(mesh.cells))[block] = np.arange(len(cells))
    return sets


def _in_file_order(cells: list[CellBlock], by_type: dict[str, Array]) -> Array:
    """Empty if only some elements have the tag, as it is then unknown which."""
    types = np.repeat([block.type for block in cells], [len(block) for block in cells])
    tags = np.zeros(len(types), np.int32)
    for name, values in by_type.items():
        if len(values) != np.count_nonzero(chosen := types == name):
            return tags[:0]
        tags[chosen] = values
    return tags


def _fields(
    file: File, data: bytes, sections: list[Section], kind: str, numbers: Longs, layout: Layout
) -> dict[str, Floats]:
    fields: dict[str, Floats] = {}
    for section in sections:
        if section.name == kind:
            with file.sparing_field(f"${kind}", NotANumber):
                if lost := read_field(data[section.start : section.end], numbers, layout, fields):
                    file.original.leaves(lost)
    return {name: values[:, 0] if values.shape[1] == 1 else values for name, values in fields.items()}


for _shape, _types in _MORE_TYPES.items():
    for _code, _count in _types.items():
        _name = internals.gmsh_to_meshio_type.setdefault(_code, know_type(f"gmsh_{_shape}{_count}", _count))
        internals.meshio_to_gmsh_type[_name] = _code
