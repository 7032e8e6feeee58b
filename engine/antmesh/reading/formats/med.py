"""MED, from Salome. meshio reads each mesh from a file of its own, made in memory."""

import io
from contextlib import suppress

import h5py
import meshio
import numpy as np

from antmesh.errors import InputError
from antmesh.mesh import meshio_internals as internals
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.mesh.meshio_internals import num_nodes_per_cell
from antmesh.reading.files import File
from antmesh.reading.formats.cells import joined
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.hdf import open_hdf

internals.med_to_meshio_type |= {
    "SE4": "line4",
    "TR7": "triangle7",
    "QU9": "quad9",
    "P18": "wedge18",
    "H27": "hexahedron27",
}


def read(file: File) -> Mesh:
    with open_hdf(file) as root:
        if "ENS_MAA" not in root:
            raise InputError("it is not a MED file with a mesh in it. Export the mesh from Salome.")
        return joined([_mesh(root, name, file) for name in root["ENS_MAA"]], "mesh")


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
    mesh = None
    # A field on only some types of cell is more than meshio can hold.
    with suppress(ValueError, TypeError, KeyError, AssertionError):
        mesh = meshio.med.read(_alone(root, group, step, fields))
    if mesh is None:
        mesh = meshio.med.read(_alone(root, group, step, []))
        file.warn("Its result fields could not be read, so exports will not hold them.")
    if "NUM" in step["NOE"]:
        mesh.point_data[NODE_ID] = step["NOE/NUM"][()]
    if all("NUM" in cells for cells in step["MAI"].values()):
        mesh.cell_data[ELEMENT_ID] = [cells["NUM"][()] for cells in step["MAI"].values()]
    # MED counts its cells by dimension and then by number of nodes, and HDF5 lists them by name.
    order = sorted(
        range(len(mesh.cells)), key=lambda i: (mesh.cells[i].dim, num_nodes_per_cell[mesh.cells[i].type])
    )
    cell_data = {key: [arrays[i] for i in order] for key, arrays in mesh.cell_data.items()}
    return Mesh(mesh.points, [mesh.cells[i] for i in order], mesh.point_data, cell_data)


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
