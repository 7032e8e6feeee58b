"""meshio's writers, each given a mesh in the only form that it writes correctly."""

from pathlib import Path
from typing import Any

import meshio
import numpy as np

from antmesh.io.export.reshaping import by_type, refielded, renamed, with_widths

# The characters that a field's name cannot have. meshio escapes none.
_NOT_IN_XML = r'[<>&"\x00-\x1f]'
_NOT_PLAIN = r"[^\w:.+-]"
_EXODUS_NAME_LENGTH = 32
_MED_NAME_LENGTH = 64
_MOST_EXODUS_BLOCKS = 1000


def write_vtu(path: Path, mesh: meshio.Mesh) -> None:
    meshio.vtu.write(path, refielded(mesh, lambda fields: renamed(fields, _NOT_IN_XML)))


def write_vtk(path: Path, mesh: meshio.Mesh) -> None:
    mesh = refielded(mesh, lambda fields: renamed(with_widths(fields, lambda width: width != 2), _NOT_PLAIN))
    # More tools read 4.2, but meshio drops its cell fields when there are polygons.
    version = "5.1" if any(block.type == "polygon" for block in mesh.cells) else "4.2"
    meshio.vtk.write(path, mesh, fmt_version=version)


def write_xdmf(path: Path, mesh: meshio.Mesh) -> None:
    writer = meshio.xdmf.main.XdmfWriter(
        path, refielded(mesh, lambda fields: renamed(fields, r"[\x00-\x1f]"))
    )
    writer.h5_file.close()


def write_med(path: Path, mesh: meshio.Mesh) -> None:
    def as_reals(fields: dict[str, Any]) -> dict[str, Any]:
        families = {name: fields.pop(name) for name in ("point_tags", "cell_tags") if name in fields}
        reals = {name: [block.astype(np.float64) for block in blocks] for name, blocks in fields.items()}
        return families | renamed(reals, _NOT_PLAIN, _MED_NAME_LENGTH)

    meshio.med.write(path, refielded(by_type(mesh), as_reals))


def write_exodus(path: Path, mesh: meshio.Mesh) -> None:
    """meshio writes no cell fields, so they are added to its file."""
    import netCDF4

    mesh = refielded(
        by_type(mesh) if len(mesh.cells) > _MOST_EXODUS_BLOCKS else mesh,
        lambda fields: renamed(with_widths(fields, (1).__eq__), _NOT_PLAIN, _EXODUS_NAME_LENGTH),
    )
    meshio.exodus.write(path, meshio.Mesh(mesh.points, mesh.cells))
    with netCDF4.Dataset(path, "a") as file:
        file["eb_prop1"][:] = np.arange(1, len(mesh.cells) + 1)
        file["eb_prop1"].setncattr("name", "ID")
        for place, fields in (("nod", mesh.point_data), ("elem", mesh.cell_data)):
            if fields:
                file.createDimension(f"num_{place}_var", len(fields))
                names = file.createVariable(f"name_{place}_var", "S1", (f"num_{place}_var", "len_string"))
                names[:] = np.array(list(fields), "S33").view("S1").reshape(len(fields), -1)
        for number, values in enumerate(mesh.point_data.values(), 1):
            file.createVariable(f"vals_nod_var{number}", "f8", ("time_step", "num_nodes"))[0] = values
        for number, blocks in enumerate(mesh.cell_data.values(), 1):
            for block, values in enumerate(blocks, 1):
                shape = "time_step", f"num_el_in_blk{block}"
                file.createVariable(f"vals_elem_var{number}eb{block}", "f8", shape)[0] = values
