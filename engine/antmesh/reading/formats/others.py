"""The formats that meshio reads as they are."""

import re
from importlib import import_module
from pathlib import Path
from tempfile import mkdtemp

import h5py
import meshio

from antmesh.errors import InputError
from antmesh.reading.files import File
from antmesh.reading.formats.common import Mesh, binary_stream, text_stream
from antmesh.reading.formats.hdf import open_hdf
from antmesh.reading.formats.markup import parse_xml
from antmesh.reading.text import wide_encoding

_TEXT_STREAMS = {".avs": "avsucd", ".inp": "avsucd", ".vol": "netgen", ".post": "permas", ".dato": "permas"}
_HDF = {".cgns": "cgns", ".h5m": "h5m", ".hmf": "hmf"}


def read(file: File) -> Mesh:
    if name := _TEXT_STREAMS.get(file.suffix):
        if file.suffix == ".avs" and not re.search(rb"(?m)^[ \t]*\d", file.head):
            raise InputError("it does not start with the counts of an AVS UCD file. Export it again.")
        with text_stream(file, file.text) as stream:
            return import_module(f"meshio.{name}").read(stream)
    if name := _HDF.get(file.suffix):
        with open_hdf(file) as root:
            if name == "cgns":
                _check_cgns(root)
        return getattr(meshio, name).read(file.copy(file.data))
    if file.suffix == ".mdpa":
        with binary_stream(file, file.text) as binary:
            return meshio.mdpa.read(binary)
    if file.suffix == ".xml":
        return _dolfin(file)
    # These two tell binary from text themselves, and a UGRID file's name gives its byte order.
    is_text = b"\0" not in file.data[:1000] or wide_encoding(file.data)
    suffix = "".join(Path(file.name.lower()).suffixes[-2:])
    path = file.copy(file.text if is_text else file.data, suffix)
    return meshio.flac3d.read(path) if file.suffix == ".f3grid" else meshio.ugrid.read(path)


def _check_cgns(root: h5py.File) -> None:
    """meshio reads only what it writes: one zone, with one section of tetrahedra."""
    if list(root.get("Base", ())) != ["Zone1"] or set(root["Base/Zone1"]) != {
        "GridCoordinates",
        "GridElements",
    }:
        raise InputError("CGNS is not supported. Open it in Gmsh or ParaView, and save it as .msh or .vtu.")


def _dolfin(file: File) -> Mesh:
    root = parse_xml(file.text)
    if root.find("mesh") is None:
        raise InputError("it is XML, but not a DOLFIN, VTK or XDMF mesh. Export the mesh as .vtu.")
    # meshio leaves the rows that a count promises and the file lacks as they were in memory.
    for table in root.iterfind("mesh/*[@size]"):
        if sorted(int(row.attrib["index"]) for row in table) != list(
            range(min(int(table.attrib["size"]), len(table) + 1))
        ):
            raise InputError(f"its {table.tag} are not as many as it says. Export it again.")
    # It also reads the files beside this one, so it gets a folder to itself.
    path = Path(mkdtemp(dir=file.reading.scratch), "mesh.xml")
    path.write_bytes(re.sub(rb"\A\s*<\?xml[^>]*>", b"", file.text))
    return meshio.dolfin.read(str(path))
