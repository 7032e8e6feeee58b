"""Kratos .mdpa. An element's name gives its physics and its number of nodes, but seldom its shape."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.mesh.elements import ELEMENT_ID
from antmesh.mesh.shapes import DIMENSIONS
from antmesh.reading.files import File
from antmesh.reading.formats.cells import by_block, positions
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.numbered import UPRIGHTS_FIRST, Table, node_sets, numbered_mesh, table
from antmesh.reading.numbers import numbers, rows, whole

_MARK = re.compile(rb"(?im)^[ \t]*(begin|end)[ \t]+(\w+)[ \t]*(\S*).*")
_KINDS = ("elements", "geometries", "conditions")
"""The first of these that a file has is its mesh."""
# For each number of nodes, the shapes in the order of their likelihood.
_SHAPES = {
    1: ["vertex"],
    2: ["line"],
    3: ["triangle", "line"],
    4: ["tetra", "quad", "line"],
    5: ["pyramid", "line"],
    6: ["wedge", "triangle"],
    8: ["hexahedron", "quad"],
    9: ["quad"],
    10: ["tetra", "triangle"],
    13: ["pyramid"],
    15: ["wedge", "triangle"],
    20: ["hexahedron"],
    27: ["hexahedron"],
}
_BEAM = re.compile(r"beam|truss|cable|^line(?!ar)|line(?:load|condition|normal)")
_SURFACE = re.compile(r"(?<!solid)shell|membrane|surface|triangle|quadrilateral")
_ORDERS = UPRIGHTS_FIRST | {
    ("hexahedron", 27): [*UPRIGHTS_FIRST["hexahedron", 20], 24, 22, 21, 23, 20, 25, 26]
}


class Block(NamedTuple):
    kind: str
    name: str
    body: bytes
    part: str
    """The sub model part that it is in, as Kratos writes its path: "Inlets.Left"."""


def read(file: File) -> Mesh:
    blocks = list(_blocks(re.sub(rb"//.*|(?s:/\*.*?\*/)", b"", file.text)))
    values = numbers(b"\n".join(block.body for block in blocks if block.kind == "nodes"))
    if len(values) % 4:
        raise InputError("a node does not have a number and three coordinates. Mend its line.")
    node_ids, points = whole(values[::4], "node numbers"), values.reshape(-1, 4)[:, 1:]
    tables = _without_overlays(file, {kind: _tables(blocks, kind, node_ids, points) for kind in _KINDS})
    mesh = numbered_mesh(node_ids, points, [each for _, each in tables])
    listed: dict[str, dict[str, list[Longs]]] = {}
    for kind, _, body, part in blocks:
        if (kind := kind.removeprefix("submodelpart")) in ("nodes", *_KINDS) and part:
            listed.setdefault(part, {}).setdefault(kind, []).append(numbers(body, np.int64))
    mesh.point_sets = node_sets(
        mesh, {part: np.concatenate(ids["nodes"]) for part, ids in listed.items() if "nodes" in ids}
    )
    if tables:
        ids = np.concatenate([each.fields[ELEMENT_ID] for _, each in tables])
        kinds = np.repeat([_KINDS.index(kind) for kind, _ in tables], [len(each.nodes) for _, each in tables])
        members = {part: _members(ids, kinds, each) for part, each in listed.items()}
        mesh.cell_sets = by_block({part: each for part, each in members.items() if len(each)}, mesh.cells)
    return mesh


def _blocks(text: bytes) -> Iterator[Block]:
    opened: list[tuple[str, str, int]] = []
    for mark in _MARK.finditer(text):
        word, kind, name = mark[1].lower(), mark[2].decode().lower(), mark[3].decode()
        if word == b"begin":
            opened.append((kind, name, mark.end()))
        elif opened and opened[-1][0] == kind:
            _, name, start = opened.pop()
            part = ".".join(name for kind, name, _ in opened if kind == "submodelpart")
            yield Block(kind, name, text[start : mark.start()], part)
        elif kind in ("nodes", *_KINDS):
            raise InputError(f"it has an End of {kind} without their Begin. Mend that block.")
    if opened:
        raise InputError(f"its block of {opened[-1][0]} has no End. It may be cut off. Export it again.")


def _tables(blocks: list[Block], kind: str, node_ids: Longs, points: Floats) -> list[Table]:
    tables, seen = [], np.empty(0, np.int64)
    first = 1 if kind == "geometries" else 2  # A geometry has no property.
    for block in (block for block in blocks if block.kind == kind):
        lines = rows(block.body, np.int64).filled()
        if len(lines.sizes) == 0:
            continue
        count = int(lines.sizes[0]) - first
        stated = re.search(r"\dD(\d+)N?$", block.name)
        if np.ptp(lines.sizes) or count not in _SHAPES or (stated and int(stated[1]) != count):
            raise InputError(
                f"its {block.name} {kind} do not each have a line with the nodes of a known shape. "
                "Write the mesh with Kratos's VtkOutput, and open that."
            )
        cells = lines.values.reshape(-1, first + count)
        cells = cells[~np.isin(cells[:, 0], seen)]  # One that is in two groups may be written for each.
        seen, nodes = np.append(seen, cells[:, 0]), cells[:, first:]
        if len(cells) and len(points):
            shape = _shape(block, points[positions(node_ids, nodes[:100])])
            fields = {"kratos:property": cells[:, 1]} if first == 2 else {}
            tables.append(
                table(shape, nodes[:, _ORDERS.get((shape, count), slice(None))], cells[:, 0], fields)
            )
    return tables


def _shape(block: Block, places: Floats) -> str:
    """The name narrows the dimension. Nodes that lie in a line or a plane narrow it further."""
    name, shapes = block.name.lower(), _SHAPES[places.shape[1]]
    most = (2 if "2d" in name else 3) - (block.kind == "conditions")
    most = min(most, 1 if _BEAM.search(name) else 2 if _SURFACE.search(name) else 3)
    # An interface element is a solid of no thickness.
    if "interface" not in name and np.isfinite(places).all():
        extents = np.linalg.svd(places - places[:, :1], compute_uv=False)
        most = min(most, int((extents > 1e-9 * extents[:, :1]).sum(axis=1).max()))
    return next((shape for shape in shapes if DIMENSIONS[shape] <= most), shapes[-1])


def _without_overlays(file: File, tables: dict[str, list[Table]]) -> list[tuple[str, Table]]:
    """A load on a shell is a condition with the shell's own nodes, and must not count as an element."""
    tops = {kind: max((DIMENSIONS[each.shape] for each in tables[kind]), default=0) for kind in _KINDS}
    main = next((kind for kind in _KINDS if tops[kind]), _KINDS[0])
    kept = []
    for kind in _KINDS:
        own = [each for each in tables[kind] if kind == main or DIMENSIONS[each.shape] < tops[main]]
        kept += [(kind, each) for each in own]
        if len(own) < len(tables[kind]):
            file.warn(f"The {main} are partitioned. The {kind} of their dimension or more are left out.")
    return kept


def _members(ids: Longs, kinds: Longs, listed: dict[str, list[Longs]]) -> Longs:
    """Each kind has its own numbers."""
    inside = np.zeros(len(ids), bool)
    for index, kind in enumerate(_KINDS):
        if kind in listed:
            inside |= (kinds == index) & np.isin(ids, np.concatenate(listed[kind]))
    return np.flatnonzero(inside)
