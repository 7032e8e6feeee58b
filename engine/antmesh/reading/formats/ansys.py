"""Ansys .cdb archives, through mapdl-archive. It passes over what it cannot read, so we check its counts."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.mesh.elements import ELEMENT_ID
from antmesh.reading.files import File
from antmesh.reading.formats.cells import by_block, gather, runs
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.numbered import Table, node_sets, numbered_mesh, table
from antmesh.reading.numbers import excerpt, whole

_BLOCK = re.compile(rb"(?m)^([NE])BLOCK\b(.*)\n(\(.*)\n((?: *\d.*\n)*+)( *-1\b|N,)?")
_REWRITE = "Write it again with CDWRITE,DB in Mechanical APDL."
_MATERIAL, _TYPE, _NUMBER, _FIRST_NODE = 0, 1, 8, 10
"""Places in mapdl-archive's record of an element."""
_FAMILIES = {1: "vertex", 2: "line", 3: "quad", 4: "hexahedron", 5: "tetra", 6: "line"}
_MESH200 = ["line"] * 4 + ["triangle"] * 2 + ["quad"] * 2 + ["tetra"] * 2 + ["hexahedron"] * 2
_CORRECTIONS = {2: "triangle", 35: "triangle", 192: None, 195: "hexahedron"}
_OVERLAYS = {*range(151, 157), *range(169, 180), 251, 252}
"""Contact, target and surface-effect elements lie on others, and are no part of the mesh."""
_QUADRATIC_LINES = {189, 209, 289, 290}
_NODE_COUNTS = {
    "vertex": (1, 1),
    "line": (2, 2),
    "triangle": (3, 6),
    "quad": (4, 8),
    "tetra": (4, 10),
    "hexahedron": (8, 20),
}
# Ansys stores these as quads and bricks with repeated nodes: the corners that are equal, and those to keep.
_COLLAPSES = {
    "quad": [("triangle", [(2, 3)], [0, 1, 2, 4, 5, 7])],
    "hexahedron": [
        ("tetra", [(2, 3), (4, 5), (5, 6), (6, 7)], [0, 1, 2, 4, 8, 9, 11, 16, 17, 18]),
        ("pyramid", [(4, 5), (5, 6), (6, 7)], [0, 1, 2, 3, 4, 8, 9, 10, 11, 16, 17, 18, 19]),
        ("wedge", [(2, 3), (6, 7)], [0, 1, 2, 4, 5, 6, 8, 9, 11, 12, 13, 15, 16, 17, 18]),
    ],
}


def read(file: File) -> Mesh:
    try:
        from mapdl_archive import Archive
    except ImportError:
        raise InputError(
            "it is an Ansys archive, which needs the ansys extra. Run pip install mapdl-archive."
        ) from None
    # The library knows commands in capitals, layouts in small letters and types by their numbers.
    text = re.sub(rb"(?m)^(ET, *\d+, *)[A-Z]+", rb"\1", file.text.upper()) + b"\n"
    text = re.sub(rb"(?m)^\(.*", lambda layout: layout[0].lower(), text)
    nodes, element_lines = _blocks(text)
    if re.search(rb"(?m)^(?:EBLOCK(?!.*SOLID)|EN?, *\d)", text):
        file.warn("Elements that are not in an EBLOCK of the SOLID form, such as contacts, are left out.")
    archive = Archive(file.copy(text, ".cdb"), parse_vtk=False)
    sizes = np.array([len(record) - _FIRST_NODE for record in archive.elem])
    if len(sizes) + np.count_nonzero(sizes > 8) < element_lines:
        raise InputError(f"only some of its blocks of elements can be read. {_REWRITE}")
    tables = list(_tables(file, archive, sizes + _FIRST_NODE))
    mesh = numbered_mesh(whole(nodes[:, 0], "node numbers"), nodes[:, 1:], tables)
    mesh.point_sets = node_sets(mesh, archive.node_components)
    if mesh.cells:
        ids = np.concatenate(mesh.cell_data[ELEMENT_ID])
        sets = {name: np.flatnonzero(np.isin(ids, each)) for name, each in archive.element_components.items()}
        mesh.cell_sets = by_block(sets, mesh.cells)
    return mesh


def _blocks(text: bytes) -> tuple[Floats, int]:
    """The number and place of each node, and how many lines the solid elements take."""
    nodes, element_lines = [], 0
    for kind, settings, layout, lines, end in _BLOCK.findall(text):
        if not end:
            raise InputError(f"its {kind.decode()}BLOCK has no end. It may be cut off. {_REWRITE}")
        if kind == b"N":
            nodes.append(_nodes(layout, lines))
        elif b"SOLID" in settings:
            element_lines += lines.count(b"\n")
    if not (nodes and element_lines):
        raise InputError(f"it has no NBLOCK, or no EBLOCK of the SOLID form. {_REWRITE}")
    return np.concatenate(nodes), element_lines


def _nodes(layout: bytes, lines: bytes) -> Floats:
    """The library would drop z from Workbench's layout, and every block but the first."""
    if (found := re.match(rb"\((\d)i(\d\d?), *\d[efg](\d\d?)\.", layout)) is None:
        raise InputError(f"its nodes have the layout {excerpt(layout)}, which is not supported. {_REWRITE}")
    count, narrow, wide = map(int, found.groups())
    fields = np.dtype([("number", f"S{narrow}"), ("", f"S{(count - 1) * narrow}"), ("place", f"S{wide}", 3)])
    records = np.array(lines.splitlines(), f"S{fields.itemsize}").view(fields)
    words = np.strings.strip(np.column_stack([records["number"], records["place"]]))
    return np.where(words == b"", b"0", words).astype(np.float64)  # Zeros at the end are left out.


def _tables(file: File, archive: Any, sizes: Longs) -> Iterator[Table]:
    records, starts = np.concatenate(archive.elem).astype(np.int64), np.cumsum(sizes) - sizes
    kinds = dict(archive.ekey.reshape(-1, 2).tolist())
    for run in runs(records[starts + _TYPE], sizes):
        block = gather(records, starts[run], sizes[run.start])
        if (kind := kinds.get(number := int(block[0, _TYPE]))) is None:
            raise InputError(f"element type {number} has no ET command. {_REWRITE}")
        if (family := _family(kind, archive.key_option.get(number, []))) is None:
            if kind not in _OVERLAYS:
                file.warn(f"Elements of the Ansys type {kind} are left out, as their shape is not known.")
            continue
        linear, quadratic = (2, 3) if kind in _QUADRATIC_LINES else _NODE_COUNTS[family]
        nodes = block[:, _FIRST_NODE : _FIRST_NODE + quadratic]
        if nodes.shape[1] > linear:
            nodes = np.pad(nodes, ((0, 0), (0, quadratic - nodes.shape[1])))
        for rows, shape, kept in _uncollapsed(family, nodes):
            fields = {"ansys:material": block[rows, _MATERIAL], "ansys:type": np.full(len(kept), kind)}
            yield table(shape, kept, block[rows, _NUMBER], fields)


def _family(kind: int, options: list[Any]) -> str | None:
    from mapdl_archive.elements import ETYPE_MAP

    if kind == 200:
        return _MESH200[dict(options).get(1, 0)]
    if kind in _OVERLAYS or not 0 <= kind < len(ETYPE_MAP):
        return None
    return _CORRECTIONS.get(kind, _FAMILIES.get(ETYPE_MAP[kind]))


def _uncollapsed(family: str, nodes: Longs) -> Iterator[tuple[slice, str, Longs]]:
    forms = _COLLAPSES.get(family, []) if nodes.shape[1] >= _NODE_COUNTS[family][0] else []
    which = np.full(len(nodes), len(forms))
    for index, (_, pairs, _) in reversed(list(enumerate(forms))):
        which[np.logical_and.reduce([nodes[:, a] == nodes[:, b] for a, b in pairs])] = index
    for run in runs(which):
        shape, _, kept = [*forms, (family, [], range(nodes.shape[1]))][which[run.start]]
        yield run, shape, nodes[run][:, [column for column in kept if column < nodes.shape[1]]]
