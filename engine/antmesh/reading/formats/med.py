"""MED, from Salome. meshio reads each mesh from a file of its own, made in memory."""

import io
from contextlib import suppress
from typing import NamedTuple

import h5py
import meshio
import numpy as np

from antmesh.errors import InputError
from antmesh.mesh import meshio_internals as internals
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.mesh.lattices import Kind, mirror
from antmesh.mesh.meshio_internals import num_nodes_per_cell
from antmesh.mesh.shapes import DIMENSIONS
from antmesh.reading.files import File
from antmesh.reading.formats.cells import Array, by_block, joined, kind_of
from antmesh.reading.formats.common import CellBlock, Mesh
from antmesh.reading.formats.hdf import open_hdf

internals.med_to_meshio_type |= {
    "SE4": "line4",
    "TR7": "triangle7",
    "QU9": "quad9",
    "P18": "wedge18",
    "H27": "hexahedron27",
}
MED_TYPES = {name: code for code, name in internals.med_to_meshio_type.items()}
_HEXAHEDRON27 = [*range(20), 24, 22, 21, 23, 20, 25, 26]


class Body(NamedTuple):
    """One of a file's meshes."""

    name: str
    counts: dict[str, int]
    """Of each MED type, in the order of the cells."""
    node_count: int


def read(file: File) -> Mesh:
    with open_hdf(file) as root:
        if "ENS_MAA" not in root:
            raise InputError("it is not a MED file with a mesh in it. Export the mesh from Salome.")
        meshes = {name: _mesh(root, name, file) for name in root["ENS_MAA"]}
        if "INFOS_GENERALES" in root and root["INFOS_GENERALES"].attrs.get("MAJ", 0) >= 3:
            file.original.layout = [
                Body(name, {MED_TYPES[block.type]: len(block) for block in mesh.cells}, len(mesh.points))
                for name, mesh in meshes.items()
            ]
        if "EQS" in root or "JNT" in root:
            file.original.leaves("its equivalences and joints")
        return joined(list(meshes.values()), "mesh")


def med_order(kind: Kind) -> Array:
    """Which of our nodes each of MED's is. Its solids are the mirror images of everyone else's."""
    if DIMENSIONS[kind.shape] < 3:
        return np.arange(kind.width)
    return mirror(kind)[_HEXAHEDRON27] if kind.name == "hexahedron27" else mirror(kind)


def part_field(mesh: str) -> str:
    """A field belongs to one mesh, so in a file of several each has its own."""
    return f"part_{mesh}".encode()[:64].decode(errors="ignore")


def _mesh(root: h5py.File, name: str, file: File) -> Mesh:
    group = root["ENS_MAA"][name]
    step = group if "NOE" in group else group[min(group)]
    if "MAI" not in step or "COO" not in step["NOE"]:
        raise InputError(
            f"its mesh {name!r} is a structured grid, or has no cells. Export it as unstructured."
        )
    if unknown := [kind for kind in step["MAI"] if kind not in internals.med_to_meshio_type]:
        raise InputError(
            f"it has cells of the MED type {unknown[0]}, which is not supported. Save it as .vtu."
        )
    fields = [
        key for key, field in root.get("CHA", {}).items() if _text(field.attrs.get("MAI")) in (name, "")
    ]
    mesh, parts = None, [key for key in fields if key in ("part", part_field(name))]
    # A field on only some types of cell is more than meshio can hold.
    for tried in (fields, parts):
        with suppress(ValueError, TypeError, KeyError, AssertionError):
            mesh = meshio.med.read(_alone(root, group, step, tried))
            break
    if mesh is None:
        mesh, tried = meshio.med.read(_alone(root, group, step, [])), []
    if tried != fields:
        file.warn("Its result fields could not be read, so only a MED export will hold them.")
        file.original.leaves("its result fields")
    for data in (mesh.point_data, mesh.cell_data):
        if part_field(name) in data:
            data["part"] = data.pop(part_field(name))
    if any("NOM" in items for items in (step["NOE"], *step["MAI"].values())):
        file.original.leaves("the names of its nodes or cells")
    if "NUM" in step["NOE"]:
        mesh.point_data[NODE_ID] = step["NOE/NUM"][()]
    if all("NUM" in cells for cells in step["MAI"].values()):
        mesh.cell_data[ELEMENT_ID] = [cells["NUM"][()] for cells in step["MAI"].values()]
    # MED counts its cells by dimension and then by number of nodes, and HDF5 lists them by name.
    order = sorted(
        range(len(mesh.cells)), key=lambda i: (mesh.cells[i].dim, num_nodes_per_cell[mesh.cells[i].type])
    )
    cell_data = {key: [arrays[i] for i in order] for key, arrays in mesh.cell_data.items()}
    cells = [
        CellBlock(block.type, block.data[:, np.argsort(med_order(kind_of(block)))])
        for block in map(mesh.cells.__getitem__, order)
    ]
    families = group["FAS"] if "FAS" in group else root.get(f"FAS/{name}", {})
    node_sets = _groups(families.get("NOEUD", {}), [mesh.point_data.get("point_tags", [])])
    cell_sets = by_block(_groups(families.get("ELEME", {}), cell_data.get("cell_tags", [[]])), cells)
    return Mesh(mesh.points, cells, mesh.point_data, cell_data, None, node_sets, cell_sets)


def _groups(families: h5py.Group, blocks: list[Array]) -> dict[str, Array]:
    """Each node or cell is in one family, and a family is in any number of groups."""
    numbers: dict[str, list[int]] = {}
    for family in families.values():
        letters = family["GRO/NOM"][()].tobytes() if "GRO/NOM" in family else b""
        for start in range(0, len(letters), 80):
            name = _text(letters[start : start + 80].partition(b"\0")[0])
            numbers.setdefault(name, []).append(family.attrs["NUM"])
    tags = np.concatenate(blocks)
    return {name: np.flatnonzero(np.isin(tags, own)) for name, own in numbers.items()}


def _alone(root: h5py.File, group: h5py.Group, step: h5py.Group, fields: list[str]) -> io.BytesIO:
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as copy:
        mesh = copy.create_group("ENS_MAA/mesh")
        mesh.attrs["ESP"] = group.attrs.get("ESP", group.attrs.get("DIM"))
        mesh.create_group("FAS")
        for key in ("NOE", "MAI"):
            step.copy(key, mesh)
        if any("FAM" in cells for cells in mesh["MAI"].values()):
            for cells in mesh["MAI"].values():
                if "FAM" not in cells:
                    cells["FAM"] = np.zeros_like(cells["NOD"][: cells["NOD"].attrs["NBR"]])
        for key in fields:
            root["CHA"].copy(key, copy.require_group("CHA"))
        if fields and "PROFILS" in root:
            root.copy("PROFILS", copy)
    return buffer


def _text(name: object) -> str:
    return (name.decode(errors="replace") if isinstance(name, bytes) else str(name or "")).strip()
