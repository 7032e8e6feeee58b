"""AVS UCD text, as deal.II and LaGriT write it."""

import re

import numpy as np

from antmesh.errors import InputError
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.reading.files import File
from antmesh.reading.formats.cells import Array, assembled, positions, runs
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.numbered import numbered_mesh, table
from antmesh.reading.numbers import cut_off, excerpt, rows, uncommented, whole

_CELLS = {
    b"pt": ("vertex", [0]),
    b"line": ("line", [0, 1]),
    b"tri": ("triangle", [0, 1, 2]),
    b"quad": ("quad", [0, 1, 2, 3]),
    b"tet": ("tetra", [0, 1, 3, 2]),
    b"pyr": ("pyramid", [1, 2, 3, 4, 0]),
    b"prism": ("wedge", [3, 4, 5, 0, 1, 2]),
    b"hex": ("hexahedron", [4, 5, 6, 7, 0, 1, 2, 3]),
}
_CONVERT = "Open it in ParaView, and save it as .vtu."


def read(file: File) -> Mesh:
    lines = re.findall(rb"\S.*", uncommented(file.text, b"#"))
    counts = lines[0].split() if lines else []
    if len(counts) != 5 or not all(map(bytes.isdigit, counts)):
        raise InputError(f"it does not start with the five counts of AVS UCD with one time step. {_CONVERT}")
    node_count, cell_count, on_nodes, on_cells, _ = map(int, counts)
    if len(lines) <= (end := node_count + cell_count):
        raise cut_off(f"{end:,} nodes and cells", len(lines) - 1)
    listed = rows(b"\n".join(lines[1 : node_count + 1]))
    nodes = listed.columns(0, int(listed.sizes.max(initial=2)))
    text = b"\n".join(lines[node_count + 1 : end + 1]).lower()
    for code, name in enumerate(_CELLS):
        text = re.sub(rb"%b\b" % name, b"%d" % code, text)
    if unknown := re.search(rb"[a-z]\w*", text):
        raise InputError(
            f"it has cells of the type {excerpt(unknown[0])}, which is not supported. {_CONVERT}"
        )
    cells, tables = rows(text, np.int64), []
    ids, materials, codes = cells.columns(0, 3).T
    for run in runs(codes, cells.sizes):
        shape, order = list(_CELLS.values())[codes[run.start]]
        if cells.sizes[run.start] != 3 + len(order):
            raise InputError(f"cell {ids[run.start]} does not have the nodes of a {shape}. Mend its line.")
        corners = cells.part(run.start, run.stop - run.start).columns(3, len(order))
        tables.append(table(shape, corners[:, order], ids[run]))
    node_ids = whole(nodes[:, 0], "node numbers")
    mesh = numbered_mesh(node_ids, nodes[:, 1:], tables)
    point_fields, rest = _fields(lines[end + 1 :], node_ids) if on_nodes else ({}, lines[end + 1 :])
    cell_fields = _fields(rest, ids)[0] if on_cells else {}
    cell_fields |= {ELEMENT_ID: ids, "avsucd:material": materials}
    return assembled(mesh.points, mesh.cells, point_fields | {NODE_ID: node_ids}, cell_fields)


def _fields(lines: list[bytes], ids: Array) -> tuple[dict[str, Array], list[bytes]]:
    """A line of widths, a line for each name, and then a line for each number; and the lines after them."""
    widths = [int(word) for word in lines[0].split()[1:]]
    names = [
        line.partition(b",")[0].strip().replace(b" ", b"_").decode() for line in lines[1 : len(widths) + 1]
    ]
    end = 1 + len(widths) + len(ids)
    values = rows(b"\n".join(lines[1 + len(widths) : end])).part(0, len(ids)).columns(0, 1 + sum(widths))
    if (order := positions(values[:, 0], ids)).min(initial=0) < 0:
        raise InputError(f"its fields have no line for number {ids[order < 0][0]}. Export it again.")
    columns = np.split(values[order, 1:], np.cumsum(widths[:-1], dtype=int), axis=1)
    fields = {
        name: each[:, 0] if each.shape[1] == 1 else each for name, each in zip(names, columns, strict=True)
    }
    return fields, lines[end:]
