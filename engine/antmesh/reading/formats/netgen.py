"""Netgen's .vol. Each version adds sections, so those that hold no cells or names are passed over."""

import re
from collections.abc import Iterator

import numpy as np

from antmesh.errors import InputError
from antmesh.mesh.elements import NODE_ID
from antmesh.reading.files import File
from antmesh.reading.formats.cells import by_block, runs
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.numbered import Table, numbered_mesh
from antmesh.reading.numbers import Rows, cut_off, rows, uncommented, whole

_SECTION = re.compile(rb"(?m)^[ \t]*([a-z]\w*)[ \t]*$")
_INDEX = "netgen:index"
_NAMES = ("materials", "bcnames", "cd2names", "cd3names")
# By its number of nodes, a cell's shape and meshio's order. Netgen winds solids the other way.
_FACES = {
    3: ("triangle", [0, 1, 2]),
    4: ("quad", [0, 1, 2, 3]),
    6: ("triangle", [0, 1, 2, 5, 3, 4]),
    8: ("quad", [0, 1, 2, 3, 4, 7, 5, 6]),
}
_SOLIDS = {
    4: ("tetra", [0, 2, 1, 3]),
    5: ("pyramid", [0, 3, 2, 1, 4]),
    6: ("wedge", [0, 2, 1, 3, 5, 4]),
    8: ("hexahedron", [0, 3, 2, 1, 4, 7, 6, 5]),
    10: ("tetra", [0, 2, 1, 3, 5, 7, 4, 6, 9, 8]),
    12: ("wedge", [0, 2, 1, 3, 5, 4, 6, 8, 7, 9, 11, 10]),
    13: ("pyramid", [0, 3, 2, 1, 4, 7, 6, 8, 5, 9, 12, 11, 10]),
    15: ("wedge", [0, 2, 1, 3, 5, 4, 7, 8, 6, 13, 14, 12, 9, 11, 10]),
    20: ("hexahedron", [0, 3, 2, 1, 4, 7, 6, 5, 10, 9, 11, 8, 16, 19, 18, 17, 14, 13, 15, 12]),
}


def read(file: File) -> Mesh:
    text = re.sub(rb"(?m)^[ \t]*surf1\s.*", b"", uncommented(file.text.partition(b"\nendmesh")[0], b"#"))
    pieces = _SECTION.split(text)
    sections: dict[str, bytes] = {}
    for name, body in zip(pieces[1::2], pieces[2::2], strict=True):
        sections.setdefault(name.decode(), body)
    if "mesh3d" not in sections:
        raise InputError("it does not start with mesh3d, as a Netgen mesh does. Save it as .vol in Netgen.")
    if "points" not in sections:
        raise InputError("it has no points. It may be cut off. Copy or export it again.")
    dimension = int(sections.get("dimension", b"3").split()[0])
    points = _lines("points", sections["points"]).columns(0, 3)
    tables = [each for name, body in sections.items() for each in _tables(name, body)]
    mesh = numbered_mesh(np.arange(1, len(points) + 1), points[:, :dimension], tables)
    del mesh.point_data[NODE_ID]
    if mesh.cells:
        _add_names(mesh, sections, dimension)
    return mesh


def _lines(name: str, body: bytes) -> Rows:
    lines = rows(body).filled()
    count, found = int(lines.values[0]), len(lines.sizes) - 1
    if name.startswith("edge") and found == 2 * count:  # Early versions give each two lines.
        return Rows(lines.values, lines.starts[1::2])
    if found != count:
        raise cut_off(f"{count:,} {name}", found)
    return lines.part(1, count)


def _tables(name: str, body: bytes) -> Iterator[Table]:
    def cells(shape: str, lines: Rows, first: int, order: list[int], index: int, base: int = 0) -> Table:
        nodes = whole(lines.columns(first, len(order)), "node numbers")[:, order]
        return Table(shape, nodes, {_INDEX: whole(lines.columns(index, 1)[:, 0], "indices") + base})

    if name == "pointelements":
        yield cells("vertex", _lines(name, body), 0, [0], 1)
    elif name == "edgesegmentsgi3":
        yield cells("line", _lines(name, body), 0, [0, 1], 6, base=1)
    elif name in ("edgesegments", "edgesegmentsgi", "edgesegmentsgi2"):
        yield cells("line", _lines(name, body), 2, [0, 1], 0)
    elif name in ("surfaceelements", "surfaceelementsgi", "surfaceelementsuv", "volumeelements"):
        shapes, first, index = (_SOLIDS, 2, 0) if name == "volumeelements" else (_FACES, 5, 1)
        lines = _lines(name, body)
        counts = lines.columns(first - 1, 1)[:, 0]
        for run in runs(counts):
            if (count := counts[run.start]) not in shapes:
                raise InputError(f"it has {name} of {count:g} nodes. Export it from Netgen as Gmsh 2.")
            shape, order = shapes[count]
            yield cells(shape, lines.part(run.start, run.stop - run.start), first, order, index)
    elif re.match("edgesegments|surfaceelements|volumeelements", name):
        raise InputError(f"its section {name} is not supported. Export it from Netgen as Gmsh 2.")


def _add_names(mesh: Mesh, sections: dict[str, bytes], dimension: int) -> None:
    """Materials and boundaries become sets. Several indices may share a name."""
    indices = np.concatenate(mesh.cell_data[_INDEX])
    dimensions = np.repeat([block.dim for block in mesh.cells], [*map(len, mesh.cells)])
    inside: dict[str, np.ndarray] = {}
    for lower, section in enumerate(_NAMES):
        for index, given in re.findall(rb"(?m)^[ \t]*(\d{1,9})[ \t]+(\S.*)", sections.get(section, b"")):
            name = given.decode().strip()
            mesh.field_data[name] = [int(index), dimension - lower]
            if name != "default":
                members = (indices == int(index)) & (dimensions == dimension - lower)
                inside[name] = inside.get(name, False) | members
    mesh.cell_sets = by_block({name: np.flatnonzero(each) for name, each in inside.items()}, mesh.cells)
