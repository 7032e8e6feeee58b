"""Wavefront OBJ. meshio gets the vertices, faces and groups alone, with every index made absolute."""

import io
import re

import meshio

from antmesh.errors import InputError
from antmesh.reading.files import File
from antmesh.reading.formats.common import Mesh
from antmesh.reading.numbers import excerpt, uncommented

_GEOMETRY = re.compile(rb"(?m)^[ \t]*([vfg])(?:[ \t]+(.*))?$")


def read(file: File) -> Mesh:
    text = re.sub(rb"/\S*", b"", uncommented(file.text, b"#").replace(b"\\\n", b" "))
    lines, vertices = [], 0
    for key, rest in _GEOMETRY.findall(text):
        words = rest.split()
        if key != b"g" and len(words) < 3:
            raise InputError(
                f"the line {excerpt(key + b' ' + rest)} is too short. It may be cut off. Export it again."
            )
        if key == b"v":
            words, vertices = words[:3], vertices + 1  # A weight or a colour may follow.
        elif key == b"f" and b"-" in rest:
            words = [b"%d" % (vertices + 1 + int(word)) if word.startswith(b"-") else word for word in words]
        lines.append(b" ".join([key, *words]))
    return meshio.obj.read(io.StringIO(b"\n".join(lines).decode()))
