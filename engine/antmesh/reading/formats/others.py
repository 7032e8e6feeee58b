"""Rarer formats, which meshio reads once its gaps are closed, or which take only a few lines."""

import re

import h5py
import meshio
import numpy as np

from antmesh.errors import InputError
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.reading.files import File
from antmesh.reading.formats.cells import by_block
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.hdf import open_hdf
from antmesh.reading.formats.markup import parse_xml
from antmesh.reading.formats.numbered import UPRIGHTS_FIRST, Table, numbered_mesh
from antmesh.reading.numbers import cut_off, excerpt, numbers, whole
from antmesh.reading.text import wide_encoding

_MOAB_SHAPES = {
    "Edge": "line",
    "Tri": "triangle",
    "Quad": "quad",
    "Polygon": "polygon",
    "Tet": "tetra",
    "Pyramid": "pyramid",
    "Prism": "wedge",
    "Hex": "hexahedron",
}
_DOLFIN_SHAPES = {"interval": "line", "triangle": "triangle", "tetrahedron": "tetra"}
_UGRID_BINARY = re.compile(r"\.(?:l?[br][48]|l?b8l)\.ugrid$")


def read(file: File) -> Mesh:
    if file.suffix in (".cgns", ".h5m", ".hmf"):
        with open_hdf(file) as root:
            return {".cgns": _cgns, ".h5m": _moab, ".hmf": _hmf}[file.suffix](file, root)
    return {".xml": _dolfin, ".f3grid": _flac3d, ".ugrid": _ugrid}[file.suffix](file)


def _cgns(file: File, root: h5py.File) -> Mesh:
    """meshio reads only what it writes: one zone, with one section of tetrahedra."""
    zones = list(root.get("Base", ()))
    if zones != ["Zone1"] or set(root["Base/Zone1"]) != {"GridCoordinates", "GridElements"}:
        raise InputError("CGNS is not supported. Open it in Gmsh or ParaView, and save it as .msh or .vtu.")
    return meshio.cgns.read(file.copy(file.data))


def _hmf(file: File, root: h5py.File) -> Mesh:
    mesh = meshio.hmf.read(file.copy(file.data))
    if len(mesh.cells) < sum(name.startswith("Topology") for name in root["domain/grid"]):
        raise InputError(
            "it is HMF with several blocks of one shape, which is not supported. Save it as .vtu."
        )
    return mesh


def _moab(file: File, root: h5py.File) -> Mesh:
    """Nodes and cells share one numbering, which need not start with the nodes."""
    places, tables = root["tstt/nodes/coordinates"], []
    blocks = {name: group["connectivity"] for name, group in root["tstt/elements"].items()}
    for name in sorted(blocks, key=lambda name: blocks[name].attrs.get("start_id", 0)):
        shape, nodes = _MOAB_SHAPES.get(name.rstrip("0123456789")), blocks[name][()].astype(np.int64)
        if shape is None or name in ("Prism18", "Hex27"):
            raise InputError(
                f"it has MOAB {name} cells, which are not supported. Make it .vtk with mbconvert."
            )
        tables.append(Table(shape, nodes[:, UPRIGHTS_FIRST.get((shape, nodes.shape[1]), slice(None))], {}))
    mesh = numbered_mesh(int(places.attrs.get("start_id", 1)) + np.arange(len(places)), places[()], tables)
    mesh.point_data = {name: values[()] for name, values in root["tstt/nodes"].get("tags", {}).items()}
    return mesh


def _dolfin(file: File) -> Mesh:
    root = parse_xml(file.text)
    if (given := root.find("mesh")) is None:
        raise InputError("it is XML, but not a DOLFIN, VTK or XDMF mesh. Export the mesh as .vtu.")
    if (shape := _DOLFIN_SHAPES.get(kind := given.get("celltype", ""))) is None:
        raise InputError(
            f"it has DOLFIN cells of the type {kind!r}, which is not supported. Save it as XDMF."
        )

    def values(tag: str, keys: list[str], dtype: type) -> np.ndarray:
        (listed,) = given.iterfind(tag)
        entries = sorted(listed, key=lambda entry: int(entry.attrib["index"]))
        size = min(int(listed.attrib["size"]), len(entries) + 1)
        if [int(entry.attrib["index"]) for entry in entries] != list(range(size)):
            raise InputError(f"its {tag} are not as many as it says. Export it again.")
        text = " ".join(entry.attrib[key] for entry in entries for key in keys)
        return numbers(text.encode(), dtype).reshape(size, len(keys))

    cells = values("cells", [f"v{corner}" for corner in range(CORNER_COUNTS[shape])], np.int64)
    return Mesh(values("vertices", list("xyz"[: int(given.attrib["dim"])]), np.float64), [(shape, cells)])


def _flac3d(file: File) -> Mesh:
    mesh = meshio.flac3d.read(file.copy(_plain_flac3d(file.text) if _is_text(file) else file.data))
    # meshio lists a set block by block, but counts its cells through the whole mesh.
    sets = {name: np.unique(np.concatenate(each)).astype(int) for name, each in mesh.cell_sets.items()}
    mesh.cell_sets = by_block({name: each[each >= 0] for name, each in sets.items()}, mesh.cells)
    return mesh


def _plain_flac3d(text: bytes) -> bytes:
    """meshio passes over every line that is not spelt as FLAC3D 6 writes it."""
    lines = []
    for line in re.findall(rb"(?m)^[ \t]*([^*;\s].*)", text):
        if group := re.fullmatch(
            rb"""(?i)([ZF]GROUP)\s+("[^"]*"|'[^']*'|\S+)(?:\s+SLOT\s+(.*\S))?\s*""", line
        ):
            name, slot = group[2].strip(b"\"'"), group[3] or b"1"
            lines.append(b'*\n%b "%b" SLOT %b' % (group[1].upper(), name, slot))
            continue
        first, *words = line.upper().replace(b",", b" ").split() or [b"0"]
        if first in (b"G", b"GRIDPOINT", b"Z", b"ZONE", b"F", b"FACE"):
            first = b"*\n" + first[:1]  # A comment is what ends a group.
        elif not first.isdigit():
            raise InputError(
                f"its line {excerpt(line)} is no gridpoint, zone, face or group. Mend or remove it."
            )
        lines.append(b" ".join([first, *words]))
    return b"\n".join(lines) + b"\n"


def _ugrid(file: File) -> Mesh:
    if not _is_text(file):
        if (suffix := _UGRID_BINARY.search(file.name.lower())) is None:
            raise InputError(
                "it is binary, and its name does not give its form. Name it like wing.lb8.ugrid."
            )
        return meshio.ugrid.read(file.copy(file.data, suffix[0]))
    # meshio would round the coordinates of a text file to single precision.
    values = numbers(file.text)
    nodes, triangles, quads, *solids = counts = whole(values[:7], "its counts").tolist()
    first = 7 + 3 * nodes
    end = first + 4 * triangles + 5 * quads + int(np.dot(solids, (4, 5, 6, 8)))
    if end > len(values) or min(counts) < 0:
        raise cut_off(f"{end:,} numbers", len(values))
    pieces = (
        np.array(counts, "<i8"),
        values[7:first].astype("<f8"),
        whole(values[first:end], "nodes").astype("<i8"),
    )
    return meshio.ugrid.read(file.copy(b"".join(piece.tobytes() for piece in pieces), ".lb8l.ugrid"))


def _is_text(file: File) -> bool:
    return b"\0" not in file.data[:1000] or bool(wide_encoding(file.data))
