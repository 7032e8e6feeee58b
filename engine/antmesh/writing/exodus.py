"""Exodus II. meshio writes the nodes and blocks; the numbers and fields are added to its file."""

from pathlib import Path
from typing import Any

import meshio
import netCDF4
import numpy as np

from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.mesh.meshio_internals import meshio_to_exodus_type
from antmesh.reading.formats.exodus import NETCDF, ORDERS
from antmesh.writing.meshes import SET_PREFIX
from antmesh.writing.reshaping import NOT_PLAIN, by_type, refielded, renamed, with_widths

_NAME_LENGTH = 32
_MOST_BLOCKS = 1000

meshio_to_exodus_type.update(wedge15="WEDGE15", pyramid13="PYRAMID13")


def write_exodus(path: Path, mesh: meshio.Mesh) -> None:
    mesh = refielded(
        by_type(mesh) if len(mesh.cells) > _MOST_BLOCKS else mesh,
        lambda fields: renamed(with_widths(fields, lambda width: False), NOT_PLAIN, _NAME_LENGTH),
    )
    cells = [
        (
            block.type,
            block.data[:, np.argsort(ORDERS.get(block.type, range(block.data.shape[1])))].astype("i4"),
        )
        for block in mesh.cells
    ]
    masks = (item for item in mesh.point_data.items() if item[0].startswith(SET_PREFIX) and item[1].any())
    sets = {name.removeprefix(SET_PREFIX): np.flatnonzero(mask).astype("i4") for name, mask in masks}
    with NETCDF:
        meshio.exodus.write(path, meshio.Mesh(mesh.points, cells, point_sets=sets))
        with netCDF4.Dataset(path, "a") as file:
            if sets:
                file["ns_prop1"][:] = np.arange(1, len(sets) + 1)
                file["ns_prop1"].setncattr("name", "ID")
            _write_numbers(file, mesh)
            _write_fields(file, mesh)


def _write_numbers(file: Any, mesh: meshio.Mesh) -> None:
    """The blocks, elements and nodes keep the numbers of the user's file, where Exodus allows those."""
    blocks = np.array([block[0] for block in mesh.cell_data.get("block", ())])
    file["eb_prop1"][:] = blocks if _are_numbers(blocks) else np.arange(1, len(mesh.cells) + 1)
    file["eb_prop1"].setncattr("name", "ID")
    elements = np.concatenate(mesh.cell_data.get(ELEMENT_ID, [[]]))
    nodes = mesh.point_data.get(NODE_ID, np.empty(0))
    for name, length, numbers in (
        ("elem_num_map", "num_elem", elements),
        ("node_num_map", "num_nodes", nodes),
    ):
        if _are_numbers(numbers):
            file.createVariable(name, "i4", (length,))[:] = numbers


def _are_numbers(values: np.ndarray) -> bool:
    whole = values.dtype.kind in "iu" and len(values) > 0
    return (
        whole
        and values.min() > 0
        and values.max() < 2**31
        and np.count_nonzero(np.diff(np.sort(values))) + 1 == len(values)
    )


def _write_fields(file: Any, mesh: meshio.Mesh) -> None:
    for place, fields in (("nod", mesh.point_data), ("elem", mesh.cell_data)):
        if fields:
            file.createDimension(f"num_{place}_var", len(fields))
            names = file.createVariable(f"name_{place}_var", "S1", (f"num_{place}_var", "len_string"))
            names[:] = np.array(list(fields), f"S{_NAME_LENGTH + 1}").view("S1").reshape(len(fields), -1)
    for number, values in enumerate(mesh.point_data.values(), 1):
        file.createVariable(f"vals_nod_var{number}", "f8", ("time_step", "num_nodes"))[0] = values
    for number, blocks in enumerate(mesh.cell_data.values(), 1):
        for block, values in enumerate(blocks, 1):
            shape = "time_step", f"num_el_in_blk{block}"
            file.createVariable(f"vals_elem_var{number}eb{block}", "f8", shape)[0] = values
