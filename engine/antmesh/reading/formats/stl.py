"""STL. It stores no connections, so meshio joins the corners that are equal."""

import re

import numpy as np

from antmesh.errors import InputError
from antmesh.mesh import meshio_internals as internals
from antmesh.reading.files import File
from antmesh.reading.formats.common import Mesh
from antmesh.reading.numbers import cut_off, numbers

_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def read(file: File) -> Mesh:
    count = int.from_bytes(file.data[80:_HEADER_BYTES], "little")
    room = max(0, len(file.data) - _HEADER_BYTES) // _FACET.itemsize
    # A binary file may start with "solid" too, but it does not go on with "facet".
    if count != room and re.search(rb"(?i)\bfacet\s+normal|\bouter\s+loop|endsolid", file.head):
        corners = _text_corners(file.text.lower())
    elif count > room or room - count > 20:
        raise cut_off(f"{count:,} triangles", room)
    else:
        corners = np.frombuffer(file.data, _FACET, count, _HEADER_BYTES)["corners"].reshape(-1, 3)
    return Mesh(*internals.data_from_facets([corners] if len(corners) else []))


def _text_corners(text: bytes) -> np.ndarray:
    found = re.findall(rb"(?<!\S)vertex\s+(\S+\s+\S+\s+\S+)", re.sub(rb"solid.*", b"solid", text))
    if len(found) != 3 * text.count(b"endloop") or not re.search(
        rb"end ?solid", text[text.rfind(b"endloop") :]
    ):
        raise InputError(
            "a facet is not a triangle, or endsolid is missing. It may be cut off. Export it again."
        )
    return numbers(b" ".join(found).replace(b",", b".")).reshape(-1, 3)
