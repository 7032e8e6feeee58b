"""Legacy VTK files, and what they share with VTK's XML files."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.mesh.lattices import Kind
from antmesh.mesh.meshio_internals import num_nodes_per_cell
from antmesh.mesh.original import Original
from antmesh.mesh.polyhedra import running_sum
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.vtk import Layout
from antmesh.reading.formats.vtk_cells import NAMES, Piece, upright_order
from antmesh.reading.partitions import FIELD
from antmesh.writing.editing import Edit, Parts, Tell, appended, displaced, editable, write_edited
from antmesh.writing.grid import Fields, Grid
from antmesh.writing.numerals import as_text

CODES = {name: code for code, name in NAMES.items()}
_TYPES = {"u1": "unsigned_char", "i4": "int", "f4": "float", "f8": "double"}


def has(kind: Kind) -> bool:
    return kind.name in CODES and kind.width == num_nodes_per_cell.get(kind.name, kind.width)


def write(path: Path, grid: Grid) -> None:
    """Version 4.2, which every reader knows."""
    rows = [headed([kind.width], nodes[:, upright_order(kind)], ">i4") for kind, nodes in grid.tables]
    cells = in_sequence(grid, rows, ">i4")[0]
    with path.open("wb") as stream:
        stream.write(b"# vtk DataFile Version 4.2\nantmesh\nBINARY\nDATASET UNSTRUCTURED_GRID\n")
        stream.writelines([b"POINTS %d double\n" % len(grid.points), grid.points.astype(">f8").data])
        stream.writelines([b"\nCELLS %d %d\n" % (len(grid.kinds), len(cells)), cells.data])
        stream.writelines(
            [b"\nCELL_TYPES %d\n" % len(grid.kinds), cell_types(grid).astype(">i4").data, b"\n"]
        )
        for heading, fields in (b"POINT_DATA", grid.node_fields), (b"CELL_DATA", grid.cell_fields):
            if fields:
                stream.write(b"%b %d\n" % (heading, len(next(iter(fields.values())))))
                stream.writelines(_arrays(fields, binary=True))


def add(path: Path, original: Original, parts: Parts, tell: Tell) -> None:
    layout: Layout = original.layout
    data, ending = (original.data, b"\n") if layout.binary else editable(original.data)
    place = int if layout.binary else partial(_line_start, data)
    edits = []
    ((cells, nodes),) = by_piece([layout.piece], parts, tell)
    for heading, values in ("CELL_DATA", cells), ("POINT_DATA", nodes):
        if values is None:
            continue
        text = b"".join(_arrays({FIELD: values}, layout.binary))
        if heading in layout.starts:
            start = place(layout.starts[heading])
            edits.append(Edit(start, start, text if data[start - 1] == 10 else b"\n" + text))
        else:
            edits.append(appended(data, b"%b %d\n%b" % (heading.encode(), len(values), text)))
        names = {unquote(name): mark for under, name, mark in layout.names if under == heading}
        if FIELD in names and (old := re.compile(FIELD.encode()).search(data, place(names[FIELD]))):
            edits.append(Edit(*old.span(), displaced(FIELD, names).encode()))
    write_edited(path, data, edits, ending)


def by_piece(pieces: list[Piece], parts: Parts, tell: Tell) -> Iterator[tuple[Ints, Ints | None]]:
    """The parts of each piece's own cells and nodes. A ghost or an empty cell gets -1."""
    first_cell = first_node = 0
    for copies, node_count in pieces:
        starts = running_sum(copies)
        own = parts.cells[first_cell : first_cell + starts[-1]]
        cells = np.where(copies > 0, np.append(own, np.int32(-1))[starts[:-1]], np.int32(-1))
        if (np.repeat(cells, copies) != own).any():
            tell(
                "Some strips or polylines lie in several parts, and get the first. Other formats split them."
            )
        yield cells, None if parts.nodes is None else parts.nodes[first_node : first_node + node_count]
        first_cell, first_node = first_cell + len(own), first_node + node_count


def cell_types(grid: Grid) -> Array:
    return np.array([CODES[table.kind.name] for table in grid.tables], np.uint8)[grid.kinds]


def headed(head: list[int], nodes: Array, dtype: str) -> Array:
    rows = np.empty((len(nodes), len(head) + nodes.shape[1]), dtype)
    rows[:, : len(head)], rows[:, len(head) :] = head, nodes
    return rows


def in_sequence(grid: Grid, rows: Sequence[Array | tuple[Longs, Array]], dtype: str) -> tuple[Array, Longs]:
    """Each cell's row, end to end, and where each ends. Ragged rows are given by their starts and values."""
    if len(rows) == 1 and not isinstance(only := rows[0], tuple):
        return only.astype(dtype, copy=False).ravel(), np.arange(only.shape[1], only.size + 1, only.shape[1])
    sizes = np.empty(len(grid.kinds), np.int64)
    members = [np.flatnonzero(grid.kinds == index) for index in range(len(rows))]
    for cells, own in zip(members, rows, strict=True):
        sizes[cells] = np.diff(own[0]) if isinstance(own, tuple) else own.shape[1]
    starts = running_sum(sizes)
    values = np.empty(starts[-1], dtype)
    for cells, own in zip(members, rows, strict=True):
        flat = own[1] if isinstance(own, tuple) else own.ravel()
        if len(cells) and cells[-1] - cells[0] < len(cells):
            values[starts[cells[0]] : starts[cells[-1] + 1]] = flat
        else:
            shifts = starts[cells] - running_sum(sizes[cells])[:-1]
            values[np.repeat(shifts, sizes[cells]) + np.arange(len(flat))] = flat
    return values, starts[1:]


def _line_start(data: bytes, line: int) -> int:
    start = 0
    while (ends := np.frombuffer(data[start : start + 2**18], np.uint8) == 10).size:
        if (count := int(np.count_nonzero(ends))) >= line:
            return start + int(np.flatnonzero(ends)[line - 1]) + 1
        start, line = start + len(ends), line - count
    return len(data)


def _arrays(fields: Fields, binary: bool) -> Iterator[bytes]:
    yield b"FIELD FieldData %d\n" % len(fields)
    for name, values in fields.items():
        code = values.dtype.str[1:]
        if code not in _TYPES:  # The size of a long differs between systems.
            code = "i4" if -(2**31) <= values.min() <= values.max() < 2**31 else "f8"
        yield f"{quote(name, ':+') or '_'} {values[0].size} {len(values)} {_TYPES[code]}\n".encode()
        yield values.astype(f">{code}").tobytes() + b"\n" if binary else as_text(values)
