"""VTK's XML files: a VTU, the list that makes one mesh of several, and a part field in any of their kin."""

import base64
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

from antmesh.arrays import Longs
from antmesh.mesh.original import Original
from antmesh.mesh.polyhedra import Polyhedra
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.vtk_cells import DEGREES, HIGHER_HEXAHEDRA, WEIGHTS
from antmesh.reading.partitions import FIELD
from antmesh.writing.editing import (
    Parts,
    Tag,
    Tell,
    before_end,
    displaced,
    editable,
    renamings,
    write_edited,
    xml_tags,
)
from antmesh.writing.grid import Fields, Grid, renamed
from antmesh.writing.numerals import as_text
from antmesh.writing.vtk import by_piece, cell_types, in_sequence

_BLOCK = 2**18
_RAW = re.compile(rb"""<AppendedData\s+encoding\s*=\s*["']raw""")


def write(path: Path, grid: Grid) -> None:
    rows = [table.nodes if table.kind.width else table.nodes.nodes for table in grid.tables]
    nodes, ends = in_sequence(grid, rows, "<i4")
    cells = {"connectivity": nodes, "offsets": ends.astype("<i4" if ends[-1] < 2**31 else "<i8")}
    cells["types"] = cell_types(grid)
    for table, members in grid.by_kind():
        if isinstance(table.nodes, Polyhedra):
            cells["faceoffsets"] = np.full(len(grid.kinds), -1)
            cells["faces"], cells["faceoffsets"][members] = _face_stream(table.nodes)
    with path.open("wb") as stream:
        stream.write(_start("UnstructuredGrid", grid, ' compressor="vtkZLibDataCompressor"').encode())
        sizes = len(grid.points), len(grid.kinds)
        stream.write(b'<UnstructuredGrid>\n<Piece NumberOfPoints="%d" NumberOfCells="%d">\n' % sizes)
        for tag, arrays in (_sections(grid) | {"Cells": cells}).items():
            stream.write(f"<{tag}{_roles(arrays)}>\n".encode())
            for name, values in arrays.items():
                stream.write(f'<DataArray {_described(name, values)} format="binary">\n'.encode())
                stream.writelines([*_packed(values), b"\n</DataArray>\n"])
            stream.write(f"</{tag}>\n".encode())
        stream.write(b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def write_list(path: Path, pieces: list[Path], sample: Grid, ghosts: int) -> None:
    """A .pvtu. Every piece has the arrays of `sample`."""
    lines = [f'<PUnstructuredGrid GhostLevel="{ghosts}">']
    for tag, arrays in _sections(sample).items():
        lines += [
            f"<P{tag}{_roles(arrays)}>",
            *(f"<PDataArray {_described(*item)}/>" for item in arrays.items()),
        ]
        lines.append(f"</P{tag}>")
    lines += [f"<Piece Source={quoteattr(piece.name)}/>" for piece in pieces]
    text = _start("PUnstructuredGrid", sample) + "\n".join([*lines, "</PUnstructuredGrid>", "</VTKFile>\n"])
    path.write_bytes(text.encode())


def add(path: Path, original: Original, parts: Parts, tell: Tell) -> None:
    """The new array is text, which suits a file of any byte order or compression."""
    is_raw = b"\0" in original.data and _RAW.search(original.data)
    data, ending = (original.data, b"\n") if is_raw else editable(original.data)
    edits = []
    for tags, (cells, nodes) in zip(
        _pieces(data), by_piece(original.layout.pieces, parts, tell), strict=True
    ):
        for section, values in (b"CellData", cells), (b"PointData", nodes):
            if values is None or not len(values):
                continue
            array = b'<DataArray type="Int32" Name="%b" format="ascii">\n%b</DataArray>\n'
            array %= FIELD.encode(), as_text(values)
            bounds = [index for index, tag in enumerate(tags) if tag.name == section]
            if not bounds:
                edits.append(before_end(tags[-1], b"<%b>\n%b</%b>\n" % (section, array, section)))
                continue
            inside = tags[bounds[0] : bounds[-1] + 1]
            names = re.findall(
                r"\w+", b" ".join(data[tag.start : tag.end] for tag in inside).decode("latin-1")
            )
            edits += [edit for tag in inside for edit in renamings(data, tag, FIELD, displaced(FIELD, names))]
            edits.append(before_end(inside[-1], array))
    write_edited(path, data, edits, ending)


def _pieces(data: bytes) -> Iterator[list[Tag]]:
    tags: list[Tag] = []
    for tag in xml_tags(data):
        if tag.name == b"AppendedData":
            return
        tags = [tag] if tag.name == b"Piece" and tag.opens else [*tags, tag]
        if tag.name == b"Piece" and tag.closes:
            yield tags


def _start(kind: str, grid: Grid, more: str = "") -> str:
    """Only higher-order hexahedra need a later version, which meshio does not read."""
    version = "2.2" if any(table.kind.name in HIGHER_HEXAHEDRA for table in grid.tables) else "1.0"
    settings = f'type="{kind}" version="{version}" byte_order="LittleEndian"{more}'
    return f'<?xml version="1.0"?>\n<VTKFile {settings}>\n'


def _sections(grid: Grid) -> dict[str, Fields]:
    grid = grid.with_fields(lambda fields: renamed(fields, r"[\x00-\x1f<>&\"]"))
    return {"PointData": grid.node_fields, "CellData": grid.cell_fields, "Points": {"Points": grid.points}}


def _roles(arrays: Fields) -> str:
    return "".join(f' {name}="{name}"' for name in (DEGREES, WEIGHTS) if name in arrays)


def _described(name: str, values: Array) -> str:
    kind = {"f": "Float", "i": "Int", "u": "UInt"}[values.dtype.kind]
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    return f'type="{kind}{8 * values.itemsize}" Name="{name}"{width}'


def _packed(values: Array) -> tuple[bytes, bytes]:
    data = np.ascontiguousarray(values, values.dtype.newbyteorder("<")).reshape(-1).view(np.uint8).data
    blocks = [zlib.compress(data[start : start + _BLOCK], 1) for start in range(0, len(data), _BLOCK)]
    header = np.array([len(blocks), _BLOCK, (len(data) - 1) % _BLOCK + 1, *map(len, blocks)], "<u4")
    return base64.b64encode(header.tobytes()), base64.b64encode(b"".join(blocks))


def _face_stream(cells: Polyhedra) -> tuple[Longs, Longs]:
    """Each cell's number of faces, then each face's size and corners; and where each cell ends."""
    faces = np.insert(cells.corners.astype(np.int64), cells.face_starts[:-1], np.diff(cells.face_starts))
    starts = cells.face_starts[cells.cell_starts] + cells.cell_starts
    return np.insert(faces, starts[:-1], np.diff(cells.cell_starts)), (starts + np.arange(len(starts)))[1:]
