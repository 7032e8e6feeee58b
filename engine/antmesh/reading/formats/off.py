"""OFF, with any polygons, and with colours or normals after the numbers that matter."""

import re

from antmesh.errors import InputError
from antmesh.reading.files import File
from antmesh.reading.formats.cells import polygon_blocks
from antmesh.reading.formats.common import Mesh
from antmesh.reading.numbers import rows, uncommented, whole


def read(file: File) -> Mesh:
    text = uncommented(file.text, b"#")
    header = re.match(rb"(?i)\s*(?:(?:ST)?C?N?OFF)?\s*(\d{1,18})[ \t]+(\d{1,18}).*", text)
    if header is None:
        raise InputError(
            "it does not start with OFF and the numbers of vertices and faces. Save it as plain OFF."
        )
    lines = rows(text[header.end() :]).filled()
    points = lines.part(0, int(header[1])).columns(0, 3)
    faces = lines.part(len(points), int(header[2]))
    sizes = whole(faces.columns(0, 1)[:, 0], "the sizes of faces")
    if (sizes >= faces.sizes).any() or len(lines.sizes) > len(points) + len(sizes):
        raise InputError(
            "its faces are not as many or as long as it says. It may be cut off. Export it again."
        )
    return Mesh(points, polygon_blocks(lines.values, faces.starts[:-1] + 1, sizes))
