"""The nodes and elements of a PERMAS model."""

import re

import numpy as np

from antmesh.errors import InputError
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.reading.files import File
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.numbered import Table, numbered_mesh, table
from antmesh.reading.numbers import rows, whole

_COMMAND = re.compile(rb"(?m)^[ \t]*\$(\w+)(.*)")
_FAMILIES = {
    "PLOT1": ("vertex", None),
    "PLOTL2 FLA2 BECOS BECOC BETAC BECOP BETOP BEAM2 FSCPIPE2": ("line", None),
    "PLOTA3 LOADA3 SHELL3 TRIA3 TRIA3K TRIA3S TRIMS3": ("triangle", None),
    "PLOTA4 LOADA4 SHELL4 QUAD4 QUAD4S QUAMS4": ("quad", None),
    "TET4": ("tetra", None),
    "PYRA5": ("pyramid", None),
    "PENTA6": ("wedge", None),
    "HEXE8 HEXFO8": ("hexahedron", None),
    # Mid-side nodes stand between their corners.
    "PLOTA6 LOADA6 TRIMS6": ("triangle", [0, 2, 4, 1, 3, 5]),
    "TET10": ("tetra", [0, 2, 4, 9, 1, 3, 5, 6, 7, 8]),
}
_TYPES = {name: layout for names, layout in _FAMILIES.items() for name in names.split()}
_NO_CELLS = re.compile(r"X?(?:SPRING|MASS|DAMP)|X\d?(?:STIFF|DAMP|MASS|GEN)")
_CONVERT = "Export the mesh as Nastran or Abaqus."


def read(file: File) -> Mesh:
    text = re.sub(rb"\n\s*&", b" ", re.sub(rb"!.*", b"", file.text))
    pieces = _COMMAND.split(text.upper())
    nodes, tables = [np.empty((0, 4))], []
    if pieces[1::3].count(b"STRUCTURE") > 1:
        raise InputError(f"it has several PERMAS components, which is not supported. {_CONVERT}")
    for command, settings, body in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        if command == b"COOR":
            if re.search(rb"\b(?:RSYS|CYL|SPH)", settings):
                raise InputError(f"it has nodes in a local system, which is not supported. {_CONVERT}")
            nodes.append(rows(body).filled().columns(0, 4))
        elif command == b"ELEMENT":
            kind = re.search(r"TYPE\s*=\s*(\w*)|$", settings.decode())
            tables += _elements((kind and kind[1]) or "untyped", body)
    if b"STRUCTURE" in pieces[1::3] and not re.search(rb"(?i)\$(?:END +STRUCTURE|FIN|EXIT)", text):
        file.warn("The model's $STRUCTURE has no end. Check that it is not cut off.")
    given = np.concatenate(nodes)
    return numbered_mesh(whole(given[:, 0], "node numbers"), given[:, 1:], tables)


def _elements(kind: str, body: bytes) -> list[Table]:
    if _NO_CELLS.match(kind):
        return []
    if kind not in _TYPES:
        raise InputError(f"it has PERMAS {kind} elements, which are not supported. {_CONVERT}")
    shape, order = _TYPES[kind]
    order = order or list(range(CORNER_COUNTS[shape]))
    lines = rows(body, np.int64).filled()
    if (lines.sizes != len(order) + 1).any():
        raise InputError(f"a {kind} does not have a number and {len(order)} nodes. Mend its line.")
    cells = lines.columns(0, len(order) + 1)
    return [table(shape, cells[:, 1:][:, order], cells[:, 0])]
