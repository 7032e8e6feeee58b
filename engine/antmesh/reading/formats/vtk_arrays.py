"""The arrays of a VTK XML file: text, base64 or raw, inline or appended, compressed or not.

meshio's decoder loses its place in raw data after a string array, and unpacks without a limit.
"""

import base64
import lzma
import re
import zlib
from contextlib import nullcontext
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from antmesh.errors import InputError
from antmesh.mesh.meshio_internals import vtu_to_numpy_type
from antmesh.reading.files import File
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.markup import own_text, parse_xml
from antmesh.reading.numbers import NotANumber, cut_off, numbers, whole_if_so
from antmesh.reading.text import plain_text

_RAW = re.compile(rb"""<AppendedData\s+encoding\s*=\s*["']raw["']\s*>\s*_""")
_DECOMPRESSORS: dict[str, Any] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}


class Document:
    def __init__(self, file: File) -> None:
        self.file = file
        raw = _RAW.search(file.data)
        self.root = parse_xml(plain_text(file.data[: raw.start()]) + b"</VTKFile>" if raw else file.text)
        self._raw = memoryview(file.data)[raw.end() :] if raw else None
        self._appended = self.root.findtext("AppendedData", "").strip()[1:]
        self._offsets = np.unique(
            [int(array.attrib["offset"]) for array in self.root.iterfind(".//*[@offset]")]
        )
        self._order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._count = vtu_to_numpy_type[self.root.get("header_type", "UInt32")].newbyteorder(self._order)
        self._compressor = self.root.get("compressor")

    def arrays(self, parent: Element | None, are_fields: bool = False) -> dict[str, Array]:
        """Those of numbers under an element, by name."""
        arrays = {}
        for place, child in enumerate([] if parent is None else parent):
            if child.get("type") in vtu_to_numpy_type:
                name = child.get("Name", f"array {place}")
                with self.file.sparing_field(name, NotANumber) if are_fields else nullcontext():
                    arrays[name] = self.array(child)
        return arrays

    def array(self, element: Element) -> Array:
        dtype = vtu_to_numpy_type[element.attrib["type"]]
        if element.get("format", "ascii").lower() == "ascii":
            values = numbers(own_text(element))
            values = values if dtype.kind == "f" else whole_if_so(values)
        else:
            data = self._content(self._stored(element))
            values = np.frombuffer(data, dtype.newbyteorder(self._order)).astype(dtype)
        width = int(element.get("NumberOfComponents") or 1)
        return values if width <= 1 or len(values) % width else values.reshape(-1, width)

    def _stored(self, element: Element) -> memoryview:
        if element.attrib["format"].lower() == "appended":
            offset = int(element.attrib["offset"])
            if self._raw is not None:
                return self._raw[offset:]
            later = self._offsets[self._offsets > offset]
            text = self._appended[offset : later[0] if len(later) else None].encode()
        else:
            text = own_text(element)
        # The header and the data may have been encoded apart, each with its own padding.
        return memoryview(
            b"".join(base64.b64decode(piece + b"==") for piece in text.split(b"=") if piece.strip())
        )

    def _content(self, stored: memoryview) -> bytes | memoryview:
        size = self._count.itemsize
        first = int(np.frombuffer(_cut(stored, 0, size), self._count)[0])
        if not self._compressor:
            self.file.reading.spend(first)  # Many arrays may point at the same bytes.
            return _cut(stored, size, first)
        if first == 0:
            return b""
        if self._compressor not in _DECOMPRESSORS:
            raise InputError(
                f"it is packed by {self._compressor}. Save it again with ZLib, LZMA or no compression."
            )
        full, last, *packed = np.frombuffer(_cut(stored, size, (2 + first) * size), self._count).tolist()
        sizes = [full] * (first - 1) + [last or full]
        self.file.reading.spend(sum(sizes))
        blocks, place = [], (3 + first) * size
        for length, plain in zip(packed, sizes, strict=True):
            blocks.append(
                _DECOMPRESSORS[self._compressor]().decompress(_cut(stored, place, length), plain or 1)
            )
            place += length
        return b"".join(blocks)


def _cut(data: memoryview, start: int, length: int) -> memoryview:
    if start + length > len(data):
        raise cut_off(f"{length:,} bytes in an array", max(0, len(data) - start))
    return data[start : start + length]
