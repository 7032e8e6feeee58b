"""PLY. meshio's reader takes faces that have nothing but corners; scans add colours and textures."""

import re
from typing import Any, NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.errors import InputError
from antmesh.mesh.meshio_internals import ply_to_numpy_dtype
from antmesh.reading.files import File
from antmesh.reading.formats.cells import Array, assembled, gather, polygon_blocks
from antmesh.reading.formats.common import Mesh
from antmesh.reading.numbers import cut_off, numbers, whole

_TYPES = ply_to_numpy_dtype | {"int16": np.int16}
_ORDERS = {b"ascii": "<", b"binary_little_endian": "<", b"binary_big_endian": ">"}


class Property(NamedTuple):
    name: str
    kind: np.dtype
    count_bytes: int
    """Of the length that comes before a list; 0 for a single value."""


def read(file: File) -> Mesh:
    header = re.match(rb"(?s)\s*ply\s.*?\bformat\s+(ascii|binary_\w+_endian)\s(.*?)end_header", file.head)
    if header is None:
        raise InputError("it lacks a whole PLY header. It may be cut off. Export it again.")
    is_text = header[1] == b"ascii"
    body = re.split(rb"end_header[ \t]*\r?\n", file.text if is_text else file.data, maxsplit=1)[-1]
    reader = Records(numbers(body) if is_text else np.frombuffer(body, np.uint8), _ORDERS[header[1]])
    single: dict[str, dict[str, Array]] = {"vertex": {}, "face": {}}
    cells = []
    for text in re.split(r"(?m)^[ \t]*element\s+", header[2].decode())[1:]:
        name, count = text.split()[:2]
        if name == "tristrips" and int(count):
            raise InputError("it has triangle strips. Save it again with plain faces, as MeshLab does.")
        for item, sizes, values in reader.element(int(count), _properties(text)):
            if not item.count_bytes:
                single.setdefault(name, {})[item.name] = values
            elif name == "face" and item.name in ("vertex_indices", "vertex_index"):
                cells = polygon_blocks(values, np.cumsum(sizes) - sizes, sizes)
    axes = [single["vertex"].pop(axis) for axis in "xyz" if axis in single["vertex"]]
    return assembled(np.column_stack(axes), cells, single["vertex"], single["face"])


def _properties(text: str) -> list[Property]:
    found = re.findall(r"(?m)^[ \t]*property\s+(?:list\s+(\w+)\s+)?(\w+)\s+(\S+)", text)
    return [
        Property(name, np.dtype(_TYPES[kind]), np.dtype(_TYPES[count]).itemsize if count else 0)
        for count, kind, name in found
    ]


class Records:
    """The body of a file: its bytes, or for text its numbers, each of which takes one place."""

    def __init__(self, body: Array, order: Any) -> None:
        self._body, self._order, self._place = body, order, 0
        self._binary = body.dtype == np.uint8
        self._digits = (body if self._binary else np.nan_to_num(body).clip(0, 2**31 - 1)).astype(np.int32)

    def element(self, count: int, properties: list[Property]) -> list[tuple[Property, Longs, Array]]:
        """For each property, how many values each record has, and all of those values."""
        if not properties or count == 0:
            return []
        widths = np.array([(item.count_bytes, item.kind.itemsize) for item in properties], np.int64)
        widths = widths if self._binary else np.minimum(widths, 1)
        room = min(max(count, 0), (len(self._body) - self._place) // len(properties))
        starts, sizes, self._place = _walk(self._digits, self._place, room, widths, self._order == ">")
        if len(starts) != count:
            raise cut_off(f"{count:,} vertices or faces", len(starts))
        return [
            (
                item,
                sizes[:, column],
                self._values(item, starts[:, column], sizes[:, column], widths[column, 1]),
            )
            for column, item in enumerate(properties)
        ]

    def _values(self, item: Property, starts: Longs, sizes: Longs, width: int) -> Array:
        places = np.repeat(starts - width * (np.cumsum(sizes) - sizes), sizes) + width * np.arange(
            sizes.sum()
        )
        if not self._binary:
            values = self._body[places]
            return values if item.kind.kind == "f" else whole(values, f"the values of {item.name}")
        return (
            gather(self._body, places, width)
            .view(item.kind.newbyteorder(self._order))[:, 0]
            .astype(item.kind)
        )


@kernel
def _walk(body: Ints, place: int, count: int, widths: Longs, big_endian: bool) -> tuple[Longs, Longs, int]:
    """Where each property of each whole record starts, how many values it has, and where the last ends."""
    starts, sizes = np.empty((count, len(widths)), np.int64), np.empty((count, len(widths)), np.int64)
    for record in range(count):
        for column in range(len(widths)):
            digits, size = widths[column, 0], 0 if widths[column, 0] else 1
            for digit in range(digits if place + digits <= len(body) else 0):
                size = min(
                    256 * size + body[place + (digit if big_endian else digits - 1 - digit)], len(body)
                )
            starts[record, column], sizes[record, column] = place + digits, size
            place += digits + size * widths[column, 1]
            if place > len(body):
                return starts[:record], sizes[:record], place
    return starts, sizes, place
