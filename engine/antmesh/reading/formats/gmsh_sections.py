"""What meshio leaves out of a Gmsh file: parametric nodes, and the numbers that tie fields to elements."""

import struct
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.errors import InputError
from antmesh.mesh.building import check_size
from antmesh.mesh.meshio_internals import gmsh_to_meshio_type, num_nodes_per_cell
from antmesh.reading.formats.cells import Array, positions
from antmesh.reading.formats.common import CellBlock
from antmesh.reading.numbers import cut_off, numbers, rows, whole

_MOST_COMPONENTS = 9


class Layout(NamedTuple):
    version: int
    """2, 40 or 41."""
    binary: bool
    size: int
    """The bytes of a count."""


class Partitioned(NamedTuple):
    """An entity of a partitioned mesh."""

    dimension: int
    tag: int
    parent: tuple[int, int]
    """Its dimension is higher if the entity is only the border between partitions."""
    partitions: list[int]
    groups: list[int]


class Cursor:
    """The numbers of a section, one stretch after another, from text or binary alike."""

    def __init__(self, body: bytes, binary: bool) -> None:
        self._body, self._place = body, 0
        self._values = None if binary else numbers(body)

    def take(self, count: int, *columns: tuple[str, int]) -> list[Array]:
        """`count` records, as one table for each (type, width)."""
        record = np.dtype([("", kind if self._values is None else "f8", (width,)) for kind, width in columns])
        source = self._body if self._values is None else self._values.data.cast("B")
        room = (len(source) - self._place) // record.itemsize
        if not 0 <= count <= room:
            raise cut_off(f"{count:,} entries in a section", room)
        table = np.frombuffer(source, record, count, self._place)
        self._place += table.nbytes
        parts = zip(record.names or (), columns, strict=True)
        return [
            table[name] if "f" in kind else whole(table[name], "numbers and counts")
            for name, (kind, _) in parts
        ]

    def counts(self, *columns: tuple[str, int]) -> list[int]:
        return np.hstack(self.take(1, *columns))[0].tolist()


def read_nodes(body: bytes, layout: Layout) -> tuple[Longs, Floats, Longs | None, bool]:
    """The nodes' numbers and places, in version 4 each one's entity, and whether any has parameters."""
    if layout.version == 2:
        first, _, body = body.lstrip().partition(b"\n")
        tags, points = Cursor(body, layout.binary).take(int(first), ("<i4", 1), ("<f8", 3))
        return tags[:, 0], points, None, False
    cursor, size = Cursor(body, layout.binary), f"<u{layout.size}"
    block_count, total, *_ = cursor.counts((size, 2 if layout.version == 40 else 4))
    check_size(total, "nodes")
    blocks = [(np.empty(0, np.int64), np.empty((0, 3)), np.empty((0, 2), np.int64))]
    is_parametric = False
    for _ in range(block_count):
        dimension, entity, parametric, count = cursor.counts(("<i4", 3), (size, 1))
        is_parametric |= bool(parametric)
        if layout.version == 40:
            dimension, entity = entity, dimension
            tags, points = cursor.take(count, ("<i4", 1), ("<f8", 3 + dimension % 3 * bool(parametric)))
        else:
            (tags,) = cursor.take(count, (size, 1))
            (points,) = cursor.take(count, ("<f8", 3 + dimension % 4 * bool(parametric)))
        blocks.append((tags[:, 0], points[:, :3], np.tile([dimension, entity], (count, 1))))
    tags, points, entities = map(np.concatenate, zip(*blocks, strict=True))
    return tags, points, entities, is_parametric


def read_parametric_nodes(body: bytes, layout: Layout) -> tuple[Longs, Floats]:
    """In version 2, each node's entity and up to two parameters follow its place."""
    first, _, body = body.lstrip().partition(b"\n")
    if layout.binary:
        words = np.frombuffer(body, "<i4", len(body) // 4)
        table = words[_parametric_starts(words)[:, None] + np.arange(7)]
        tags, points = table[:, 0].astype(np.int64), np.ascontiguousarray(table[:, 1:]).view("<f8")
    else:
        table = rows(body).filled().columns(0, 4)
        tags, points = whole(table[:, 0], "node numbers"), table[:, 1:]
    if len(tags) != int(first):
        raise cut_off(f"{int(first):,} nodes", len(tags))
    return tags, points


@kernel
def _parametric_starts(words: Ints) -> Longs:
    starts = np.empty(len(words) // 9, np.int64)
    count = place = 0
    while place + 9 <= len(words):
        starts[count], dimension = place, words[place + 7]
        count, place = count + 1, place + 9 + (2 * dimension if 0 < dimension < 3 else 0)
    return starts[:count]


def read_partitioned(body: bytes, layout: Layout) -> tuple[list[Partitioned], list[int]]:
    """The entities of a partitioned mesh, and the tags of those that hold only ghost cells."""
    cursor, size = Cursor(body, layout.binary), (f"<u{layout.size}", 1)

    def counted() -> list[int]:
        return cursor.take(cursor.counts(size)[0], ("<i4", 1))[0][:, 0].tolist()

    (ghosts,) = cursor.take(cursor.counts(size, size)[1], ("<i4", 2))
    entities = []
    for dimension, count in enumerate(cursor.counts(size, size, size, size)):
        for _ in range(count):
            (tag, parent_dimension, parent), partitions = cursor.counts(("<i4", 3)), counted()
            cursor.take(1, ("<f8", 6 if dimension else 3))
            entities.append(Partitioned(dimension, tag, (parent_dimension, parent), partitions, counted()))
            if dimension:
                counted()
    return entities, ghosts[:, 0].tolist()


def element_numbers(body: bytes, cells: list[CellBlock], layout: Layout) -> Longs:
    """The number of each cell that meshio read. It also makes sure that meshio read the whole section."""
    if layout.version == 2:
        body = body.lstrip().partition(b"\n")[2]
        found = _binary_numbers(body) if layout.binary else _text_numbers(body, cells)
        if len(found) != (count := sum(map(len, cells))):
            raise InputError(f"it promises {count:,} elements but holds {len(found):,}. Export it again.")
        return found
    cursor, size = Cursor(body, layout.binary), f"<u{layout.size}"
    total = cursor.counts((size, 2 if layout.version == 40 else 4))[1]
    blocks = [np.empty(0, np.int64)]
    for block in cells:
        cursor.counts(("<i4", 3), (size, 1))
        kind = "<i4" if layout.version == 40 else size
        blocks.append(cursor.take(len(block), (kind, 1 + block.data.shape[1]))[0][:, 0])
    if (count := sum(map(len, cells))) < total:
        raise cut_off(f"{total:,} elements", count)
    return np.concatenate(blocks)


def read_field(body: bytes, known: Longs, layout: Layout, fields: dict[str, Floats]) -> str | None:
    """Put a $NodeData or $ElementData into `fields`, with NaN for no value. Returns what that loses."""
    header = []
    for _ in ("strings", "reals", "integers"):
        first, _, body = body.partition(b"\n")
        *lines, body = body.split(b"\n", int(first))
        header.append(lines)
    name = header[0][0].strip(b'" \r').decode(errors="replace") if header[0] else "field"
    width, count = int(header[2][1]), int(header[2][2])
    if count and (count >= len(known) or width <= _MOST_COMPONENTS):
        tags, values = Cursor(body, layout.binary).take(count, ("<i4", 1), ("<f8", width))
        if name not in fields or fields[name].shape[1] != width:
            fields[name] = np.full((len(known), width), np.nan)
        places = positions(known, tags[:, 0])
        replaces = not np.isnan(fields[name][places[places >= 0]]).all()
        fields[name][places[places >= 0]] = values[places >= 0]
        return f"all but the last time step of {name!r}" if replaces else None
    return f"the field {name!r}"


def _text_numbers(body: bytes, cells: list[CellBlock]) -> Longs:
    lines = rows(body, np.int64).filled()
    table = lines.columns(0, 3)
    widths = np.repeat([block.data.shape[1] for block in cells], [len(block) for block in cells])
    # meshio takes the last numbers of a line for its nodes, however short the line is.
    if len(widths) == len(table) and len(bad := np.flatnonzero(lines.sizes != 3 + table[:, 2] + widths)):
        raise InputError(f"element {table[bad[0], 0]} has the wrong number of nodes. Export it again.")
    return table[:, 0]


def _binary_numbers(body: bytes) -> Longs:
    values = np.frombuffer(body, "<i4", len(body) // 4)
    starts: list[int] = []
    place = 0
    while place + 3 <= len(values):
        kind, count, tags = struct.unpack_from("<3I", body, 4 * place)
        width = 1 + tags + num_nodes_per_cell[gmsh_to_meshio_type[kind]]
        starts += range(place + 3, min(place + 3 + count * width, len(values)), width)
        place += 3 + count * width
    return values[starts].astype(np.int64)
