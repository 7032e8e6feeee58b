"""Medit. meshio gets the sections that hold geometry, without the rest."""

import re

import numpy as np

from antmesh.errors import InputError
from antmesh.mesh import meshio_internals as internals
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.reading.files import File
from antmesh.reading.formats.cells import whole_block
from antmesh.reading.formats.common import CellBlock, Mesh, binary_stream, quietly, text_stream
from antmesh.reading.numbers import cut_off, numbers, uncommented

BINARY_MARKS = (b"\1\0\0\0", b"\0\0\0\1")
_KEYWORD = re.compile(rb"(?<!\S)(?!(?i:nan|inf)\b)([A-Za-z]\w*)")
_SHAPES = {
    "Edges": "line",
    "Triangles": "triangle",
    "Quadrilaterals": "quad",
    "Tetrahedra": "tetra",
    "Pyramids": "pyramid",
    "Prisms": "wedge",
    "Hexahedra": "hexahedron",
}
_NO_END = "The file lacks its closing keyword End. Check that it is not cut off."
_SPELLINGS = {"Hexaedra": "Hexahedra", "Pentahedra": "Prisms", "Quadrangles": "Quadrilaterals"}


def read(file: File) -> Mesh:
    if file.data.startswith(BINARY_MARKS):
        return _binary(file)
    pieces = _KEYWORD.split(re.sub(rb'".*"', b"", uncommented(file.text, b"#")))
    if b"meshversionformatted" not in map(bytes.lower, pieces[1::2]):
        raise InputError(
            "it is not a Medit mesh. A METIS .mesh has no coordinates: make a graph of it with m2gmetis. "
            "Save another program's .mesh as VTK or Gmsh."
        )
    sections = list(zip((word.decode().capitalize() for word in pieces[1::2]), pieces[2::2], strict=True))
    if "End" not in dict(sections):
        file.warn(_NO_END)
    dimension = int(dict(sections).get("Dimension", 3))
    tables = b"".join(_table(name, data, dimension) for name, data in sections)
    # Version 2 makes meshio keep the coordinates in double precision.
    with text_stream(file, b"MeshVersionFormatted 2\nDimension %d\n%b" % (dimension, tables)) as stream:
        mesh = internals.read_medit_text(stream)
    return _with_all_nodes(mesh, [(name, data) for name, data in sections if _plain(name) in _SHAPES])


def _plain(keyword: str) -> str:
    name = re.sub(r"[pq]\d$", "", keyword)
    return _SPELLINGS.get(name, name)


def _with_all_nodes(mesh: Mesh, sections: list[tuple[str, bytes]]) -> Mesh:
    """meshio was given only corners. Quadratic cells up to the tetrahedron have its order."""
    filled = [(name, data) for name, data in sections if int(data.split(maxsplit=1)[0])]
    for index, (name, data) in enumerate(filled):
        if name[-1].isdigit():
            block = mesh.cells[index]
            nodes = numbers(data, np.int64)[1:].reshape(len(block), -1)[:, :-1] - 1
            is_known = name.endswith("2") and block.type in ("line", "triangle", "quad", "tetra")
            mesh.cells[index] = (
                whole_block(block.type, nodes, "medit")
                if is_known
                else CellBlock(f"medit_{block.type}{nodes.shape[1]}", nodes)
            )
    return mesh


def _binary(file: File) -> Mesh:
    with binary_stream(file, file.data) as stream, quietly() as remarks:
        mesh = internals.read_medit_binary(stream)
    # meshio only remarks on the cells that it passes over.
    said = " ".join(remarks)
    if skipped := re.search(rf"Gmf((?:{'|'.join(_SHAPES)})[PQ]\d|Poly(?:gons|hedra)) ", said):
        raise InputError(f"it is binary Medit with {skipped[1]}, which is not supported. Save it as text.")
    if "GmfEnd" in said:
        file.warn(_NO_END)
    return mesh


def _table(keyword: str, data: bytes, dimension: int) -> bytes:
    name, higher_order = _plain(keyword), keyword[-1].isdigit()
    if name != "Vertices" and name not in _SHAPES:
        return b""
    values = numbers(data, np.float64 if name == "Vertices" else np.int64)
    count, values = int(values[0]), values[1:]
    corners = dimension if name == "Vertices" else CORNER_COUNTS[_SHAPES[name]]
    width = max(len(values) // max(count, 1), corners + 1) if higher_order else corners + 1
    if len(values) != count * width:
        raise cut_off(f"{count:,} {keyword}", len(values) // width)
    if higher_order:
        kept = values.reshape(count, width)[:, [*range(corners), -1]]
        return b"%b\n%d\n%b\n" % (name.encode(), count, " ".join(map(str, kept.ravel().tolist())).encode())
    return (
        b"%b\n%d\n%b\n" % (name.encode(), count, data.split(maxsplit=1)[1].lower().replace(b"d", b"e"))
        if count
        else b""
    )
