"""VTK's XML files (.vtu, .vtp, .vts, .vtr, .vti and their parallel forms), with every piece."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from antmesh.errors import InputError
from antmesh.reading.files import File
from antmesh.reading.formats import vtk_cells
from antmesh.reading.formats.cells import Array, joined
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.vtk_arrays import Document
from antmesh.reading.formats.vtk_cells import Cells, Piece
from antmesh.reading.numbers import cut_off, numbers, whole

_POLYDATA = {
    "Verts": vtk_cells.POLY_VERTEX,
    "Lines": vtk_cells.POLY_LINE,
    "Polys": vtk_cells.POLYGON,
    "Strips": vtk_cells.STRIP,
}
SUFFIXES = {
    "UnstructuredGrid": ".vtu",
    "PolyData": ".vtp",
    "StructuredGrid": ".vts",
    "RectilinearGrid": ".vtr",
    "ImageData": ".vti",
}


class Layout(NamedTuple):
    suffix: str
    pieces: list[Piece]


def read(file: File) -> Mesh:
    return joined([mesh for mesh, _ in _pieces(file, may_refer=True)], "piece")


def _pieces(file: File, may_refer: bool) -> Iterator[tuple[Mesh, Piece]]:
    document = Document(file)
    kind = document.root.get("type", "")
    if kind in SUFFIXES:
        grids = document.root.iterfind(kind)
        found = [_piece(document, grid, piece) for grid in grids for piece in grid.iterfind("Piece")]
        if may_refer:
            file.original.layout = Layout(SUFFIXES[kind], [piece for _, piece in found])
        unread = (*document.root.iterfind("*/FieldData/*"), *document.root.iterfind(".//*[@type='String']"))
        file.original.leaves(*(f"the array {array.get('Name', '')!r}" for array in unread))
        yield from found
    elif may_refer and (kind[1:] in SUFFIXES or kind == "vtkMultiBlockDataSet"):
        for element in document.root.iter():
            if name := element.get("Source") or element.get("file"):
                yield from _pieces(file.include(name), may_refer=False)
    else:
        raise InputError(f"it is a VTK file of type {kind!r}. Open one of its data sets, or save it as .vtu.")


def _piece(document: Document, grid: Element, piece: Element) -> tuple[Mesh, Piece]:
    faces: dict[int, list[Array]] = {}
    if grid.tag == "UnstructuredGrid":
        arrays = _cell_arrays(document, piece, "Cells")
        cells = vtk_cells.from_offsets(arrays["types"], arrays["offsets"], arrays["connectivity"])
        faces = _faces(arrays)
    elif grid.tag == "PolyData":
        groups = {kind: _cell_arrays(document, piece, name) for name, kind in _POLYDATA.items()}
        cells = vtk_cells.in_sequence([_polygonal(kind, arrays) for kind, arrays in groups.items()])
    else:
        counts = [len(axis) for axis in _extent(piece)]
        vtk_cells.check_grid(document.file, counts)
        cells = vtk_cells.structured(counts)
    points = _points(document, grid, piece)
    if len(points) != (count := int(piece.get("NumberOfPoints", len(points)))):
        raise cut_off(f"{count:,} points", len(points))
    fields = (document.arrays(piece.find(name), are_fields=True) for name in ("PointData", "CellData"))
    is_old = [int(number) for number in re.findall(r"\d{1,9}", document.root.get("version", ""))] < [2, 1]
    return vtk_cells.vtk_mesh(document.file, points, cells, next(fields), next(fields), faces, is_old)


def _cell_arrays(document: Document, piece: Element, name: str) -> dict[str, Array]:
    arrays = dict.fromkeys(("connectivity", "offsets", "types"), np.empty(0, np.int64))
    if count := int(piece.get(f"NumberOf{name}", 0)):
        found = document.arrays(piece.find(name))
        arrays |= {key.lower(): whole(values.ravel(), "cell arrays") for key, values in found.items()}
        if len(arrays["offsets"]) == count + 1 and arrays["offsets"][0] == 0:
            arrays["offsets"] = arrays["offsets"][1:]
        if len(arrays["offsets"]) != count:
            raise cut_off(f"{count:,} cells", len(arrays["offsets"]))
    return arrays


def _polygonal(kind: int, arrays: dict[str, Array]) -> Cells:
    return vtk_cells.from_offsets(kind, arrays["offsets"], arrays["connectivity"])


def _faces(arrays: dict[str, Array]) -> dict[int, list[Array]]:
    polyhedra = np.flatnonzero(arrays["types"] == vtk_cells.POLYHEDRON).tolist()
    if not polyhedra:
        return {}
    if "faceoffsets" in arrays:
        streams = np.split(arrays["faces"], arrays["faceoffsets"][polyhedra])
        return {cell: vtk_cells.split_faces(stream) for cell, stream in zip(polyhedra, streams, strict=False)}
    # Since VTK 9.4, the faces are listed once, and each cell points into that list.
    every = np.split(arrays["face_connectivity"], arrays["face_offsets"])
    of_cell = np.split(arrays["polyhedron_to_faces"], arrays["polyhedron_offsets"])
    return {cell: [every[face] for face in of_cell[cell]] for cell in polyhedra}


def _extent(piece: Element) -> list[range]:
    bounds = numbers(piece.attrib["Extent"].encode(), np.int64).reshape(3, 2).tolist()
    return [range(first, last + 1) for first, last in bounds]


def _points(document: Document, grid: Element, piece: Element) -> Array:
    if grid.tag == "RectilinearGrid":
        return vtk_cells.grid_points(*(document.array(axis) for axis in piece.iterfind("Coordinates/*")))
    if grid.tag == "ImageData":
        defaults = {"Origin": "0 0 0", "Spacing": "1 1 1", "Direction": "1 0 0 0 1 0 0 0 1"}
        origin, spacing, direction = (numbers(grid.get(*default).encode()) for default in defaults.items())
        return (
            origin
            + vtk_cells.grid_points(*map(np.array, _extent(piece))) * spacing @ direction.reshape(3, 3).T
        )
    element = piece.find("Points/*")
    if element is None or piece.get("NumberOfPoints") == "0":
        return np.empty((0, 3))
    points = document.array(element)
    return points if points.ndim == 2 else points.reshape(-1, 3)
