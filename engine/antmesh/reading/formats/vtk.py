"""Legacy VTK files, of every version and kind of data set.

meshio's reader stops at polygonal data, strings and several kinds of array, and none of those can be
taken out of a binary file without reading it.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np

from antmesh.arrays import Longs
from antmesh.compiled.jit import kernel
from antmesh.errors import InputError
from antmesh.mesh import meshio_internals as internals
from antmesh.reading.files import File
from antmesh.reading.formats import vtk_cells
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.vtk_cells import Cells
from antmesh.reading.numbers import cut_off, excerpt, numbers, whole, whole_if_so

_TYPES = internals.vtk_to_numpy_dtype_name
_TYPES |= {"vtkidtype": "int32", "signed_char": "int8", "vtktypefloat32": "f4", "vtktypefloat64": "f8"}
# In the order in which VTK numbers the cells of polygonal data.
_POLYDATA = {
    "VERTICES": vtk_cells.POLY_VERTEX,
    "LINES": vtk_cells.POLY_LINE,
    "POLYGONS": vtk_cells.POLYGON,
    "TRIANGLE_STRIPS": vtk_cells.STRIP,
}
_WIDTHS = {
    "VECTORS": 3,
    "NORMALS": 3,
    "TENSORS": 9,
    "TENSORS6": 6,
    "GLOBAL_IDS": 1,
    "PEDIGREE_IDS": 1,
    "EDGE_FLAGS": 1,
}
_LINE = re.compile(rb"\s*(.*)\n?")
_LETTER = re.compile(rb"[^\s\d.eE+-]")
_NOT_FINITE = re.compile(rb"(?i)(?:nan|inf(?:inity)?)(?:\(ind\))?(?!\S)")


class Layout(NamedTuple):
    """Its places are in the file's bytes if it is binary, and else count the lines of its text."""

    piece: vtk_cells.Piece
    binary: bool
    starts: dict[str, int]
    """Where the arrays start, under POINT_DATA and CELL_DATA."""
    names: list[tuple[str, str, int]]
    """Each array's heading and name, and where the line that names it starts."""


class Scanner:
    """Lines of words, and the arrays that follow them."""

    def __init__(self, file: File) -> None:
        head = re.match(rb"(?i)\s*# *vtk.*\n(?:.*\n)??\s*(ascii|binary)\s*(?=dataset)", file.head)
        if head is None:
            raise InputError("it lacks the lines that start a VTK data set. Export it again.")
        self.binary = head[1].lower() == b"binary"
        self.line_start = 0
        self._lines_counted = 0, 0
        self.data = file.data if self.binary else file.text
        self.place = re.search(rb"(?i)\n\s*" + head[1] + rb"\s*(?=dataset)", self.data).end()  # type: ignore[union-attr]

    def words(self) -> list[str]:
        """The next line that is not empty; no words at the end of the file."""
        line: Any = _LINE.match(self.data, self.place)
        self.line_start, self.place = line.start(1), line.end()
        words = line[1][:1000].decode(errors="replace").split()
        if words and words[0].upper() == "METADATA":  # It runs to an empty line.
            end = re.compile(rb"\n[ \t\r]*\n(?!\s*(?:INFORMATION|NAME) )|\Z").search(
                self.data, self.place - 1
            )
            self.place = end.end()  # type: ignore[union-attr]
            return self.words()
        return words

    def mark(self, place: int) -> int:
        """A place that is not before the last one marked, as `Layout` has it."""
        if self.binary:
            return place
        before, lines = self._lines_counted
        self._lines_counted = place, lines + self.data.count(b"\n", before, place)
        return self._lines_counted[1]

    def is_at(self, word: bytes) -> bool:
        return bool(re.compile(rb"(?i)\s*" + word).match(self.data, self.place))

    def array(self, count: int, kind: str) -> Array:
        if (kind := kind.lower()) in ("string", "utf8_string", "variant"):
            return self._skip_strings(count, self.binary and kind != "variant")
        dtype = np.dtype(_TYPES[kind])
        if not self.binary:
            values = numbers(self._text_of_numbers(), np.int64 if kind == "vtktypeint64" else np.float64)
            if len(values) != count:
                raise cut_off(f"{count:,} numbers in an array", len(values))
            return values if dtype.kind == "f" else whole_if_so(values)
        size = -(-count // 8) if kind == "bit" else count * dtype.itemsize
        if not 0 <= size <= len(self.data) - self.place:
            raise cut_off(f"{size:,} bytes in an array", len(self.data) - self.place)
        raw = np.frombuffer(self.data, np.uint8, size, self.place)
        self.place += size
        return (
            np.unpackbits(raw)[:count] if kind == "bit" else raw.view(dtype.newbyteorder(">")).astype(dtype)
        )

    def _text_of_numbers(self) -> bytes:
        """Up to the next line with a word in it."""
        start = place = self.place
        while (letter := _LETTER.search(self.data, place)) and (
            odd := _NOT_FINITE.match(self.data, letter.start())
        ):
            place = odd.end()
        self.place = max(start, self.data.rfind(b"\n", start, letter.start())) if letter else len(self.data)
        return self.data[start : self.place]

    def _skip_strings(self, count: int, binary: bool) -> Array:
        for _ in range(count):
            if binary:  # The top two bits tell how many bytes hold the length.
                width = 8 >> (self.data[self.place] >> 6)
                length = int.from_bytes(self.data[self.place : self.place + width]) % 2 ** (8 * width - 2)
                self.place += width + length
            else:
                self.place = self.data.index(b"\n", self.place) + 1
        return np.empty(0)


def read(file: File) -> Mesh:
    scanner = Scanner(file)
    shape: dict[str, Any] = {}
    fields: dict[str, dict[str, Array]] = {"POINT_DATA": {}, "CELL_DATA": {}}
    current, count, heading = {}, 0, ""
    starts, names = {}, []
    while words := scanner.words():
        keyword = words[0].upper()
        if keyword in fields:
            current, count, heading = fields[keyword], int(words[1]), keyword
            starts[heading] = scanner.mark(scanner.place)
        elif (found := _geometry(scanner, keyword, words)) is not None:
            shape[keyword] = found
        else:
            for name, start, width, values in _attributes(scanner, keyword, words, count):
                names.append((heading, name, scanner.mark(start)))
                if not heading or not len(values):
                    file.original.leaves(f"the array {unquote(name)!r}")
                current[unquote(name)] = values if width == 1 else values.reshape(-1, width)
    if "DIMENSIONS" in shape:
        vtk_cells.check_grid(file, shape["DIMENSIONS"])
    points, cells = _points(shape), _cells(shape)
    polyhedra = np.flatnonzero(cells.types[: len(cells.starts)] == vtk_cells.POLYHEDRON).tolist()
    faces = {
        cell: vtk_cells.split_faces(cells.nodes[cells.starts[cell] :][: cells.sizes[cell]])
        for cell in polyhedra
    }
    is_old = not re.match(rb"(?i).*version +[5-9]", file.head.lstrip())
    mesh, piece = vtk_cells.vtk_mesh(
        file, points, cells, fields["POINT_DATA"], fields["CELL_DATA"], faces, is_old
    )
    file.original.layout = Layout(piece, scanner.binary, starts, names)
    return mesh


def _geometry(scanner: Scanner, keyword: str, words: list[str]) -> Any:
    match keyword:
        case "DATASET":
            return words[1].upper()
        case "POINTS":
            return scanner.array(3 * int(words[1]), words[2]).reshape(-1, 3)
        case "X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES":
            return scanner.array(int(words[1]), words[2])
        case "CELL_TYPES":
            return whole(scanner.array(int(words[1]), "int"), "cell types")
        case "DIMENSIONS":
            return [int(word) for word in words[1:4]]
        case "ORIGIN" | "SPACING" | "ASPECT_RATIO":
            return [float(word) for word in words[1:4]]
        case _ if keyword == "CELLS" or keyword in _POLYDATA:
            return _cell_list(scanner, _POLYDATA.get(keyword, 0), int(words[1]), int(words[2]))
    return None


def _cell_list(scanner: Scanner, kind: int, count: int, size: int) -> Cells:
    if scanner.is_at(b"OFFSETS"):
        ends = whole(scanner.array(count, scanner.words()[1]), "offsets")[1:]
        return vtk_cells.from_offsets(kind, ends, whole(scanner.array(size, scanner.words()[1]), "nodes"))
    values = whole(scanner.array(size, "int"), "nodes")
    starts = _counted_lists(values)
    if len(starts) != count:
        raise cut_off(f"{count:,} cells", len(starts))
    return Cells(np.full(count, kind), starts, values[starts - 1], values)


@kernel
def _counted_lists(values: Longs) -> Longs:
    """Where each list starts, when each has its length before it."""
    starts = np.empty(len(values), np.int64)
    count = place = 0
    while place < len(values) and 0 <= values[place] < len(values) - place:
        starts[count] = place + 1
        count, place = count + 1, place + 1 + values[place]
    return starts[:count]


def _attributes(
    scanner: Scanner, keyword: str, words: list[str], count: int
) -> Iterator[tuple[str, int, int, Array]]:
    """Each array under a keyword: its name, where that line starts, its width and its values."""
    start = scanner.line_start
    colours = "unsigned_char" if scanner.binary else "float"
    if keyword == "FIELD":
        for _ in range(int(words[2])):
            name, *rest = scanner.words()
            if name != "NULL_ARRAY":
                yield (
                    name,
                    scanner.line_start,
                    int(rest[0]),
                    scanner.array(int(rest[0]) * int(rest[1]), rest[2]),
                )
        return
    if keyword == "LOOKUP_TABLE":
        scanner.array(4 * int(words[2]), colours)
        return
    if keyword == "SCALARS":
        width, kind = int(words[3]) if words[3:] else 1, words[2]
        if scanner.is_at(b"LOOKUP_TABLE"):
            scanner.words()
    elif keyword in ("COLOR_SCALARS", "TEXTURE_COORDINATES"):
        width, kind = int(words[2]), words[3] if words[3:] else colours
    elif keyword in _WIDTHS:
        width, kind = _WIDTHS[keyword], words[2]
    else:
        raise InputError(f"the line {excerpt(' '.join(words))} is not part of a VTK file. Export it again.")
    yield words[1], start, width, scanner.array(count * width, kind)


def _points(shape: dict[str, Any]) -> Array:
    if shape["DATASET"] == "RECTILINEAR_GRID":
        return vtk_cells.grid_points(*(shape[f"{axis}_COORDINATES"] for axis in "XYZ"))
    if shape["DATASET"] != "STRUCTURED_POINTS":
        return shape.get("POINTS", np.empty((0, 3)))
    spacing = shape.get("SPACING") or shape.get("ASPECT_RATIO", 1)
    return vtk_cells.grid_points(*map(np.arange, shape["DIMENSIONS"])) * np.array(spacing) + shape.get(
        "ORIGIN", 0
    )


def _cells(shape: dict[str, Any]) -> Cells:
    if "DIMENSIONS" in shape:
        return vtk_cells.structured(shape["DIMENSIONS"])
    if "CELLS" in shape:
        return shape["CELLS"]._replace(types=shape.get("CELL_TYPES", np.empty(0, int)))
    return vtk_cells.in_sequence(
        [vtk_cells.structured([1, 1, 1]), *(shape[key] for key in _POLYDATA if key in shape)]
    )
