"""meshio's writers, each given a mesh in the only form that it writes correctly."""

import re
from collections.abc import Callable, Collection
from itertools import count, groupby
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

from antmesh.io.export.meshes import SET_PREFIX, rebuilt

# The characters that a field's name cannot have. meshio escapes none.
_NOT_IN_XML = r'[<>&"\x00-\x1f]'
_NOT_PLAIN = r"[^\w:.+-]"
_GMSH_TAGS = ("gmsh:physical", "gmsh:geometrical")
_EXODUS_NAME_LENGTH = 32
_MED_NAME_LENGTH = 64
_MOST_EXODUS_BLOCKS = 1000


def write_vtu(path: Path, mesh: meshio.Mesh) -> None:
    meshio.vtu.write(path, _refielded(mesh, lambda fields: _renamed(fields, _NOT_IN_XML)))


def write_vtk(path: Path, mesh: meshio.Mesh) -> None:
    mesh = _refielded(
        mesh, lambda fields: _renamed(_with_widths(fields, lambda width: width != 2), _NOT_PLAIN)
    )
    meshio.vtk.write(path, mesh, fmt_version="4.2")


def write_xdmf(path: Path, mesh: meshio.Mesh) -> None:
    mesh = _merged(mesh, [[index for index, _ in run] for _, run in groupby(enumerate(mesh.cells), _kind)])
    writer = meshio.xdmf.main.XdmfWriter(
        path, _refielded(mesh, lambda fields: _renamed(fields, r"[\x00-\x1f]"))
    )
    writer.h5_file.close()


def write_gmsh(path: Path, mesh: meshio.Mesh) -> None:
    """Version 2.2, as it needs no geometry behind the mesh."""
    groups = {
        name: tag
        for name, tag in mesh.field_data.items()
        if np.shape(tag) == (2,) and _GMSH_TAGS[0] in mesh.cell_data
    }
    fields = {name: values for name, values in mesh.cell_data.items() if not _is_group(mesh, name, groups)}
    for name, default in zip(_GMSH_TAGS, (0, 1), strict=True):
        fields.setdefault(name, [np.full(len(block), default) for block in mesh.cells])
    if "cell_tags" in fields:  # meshio would write these where Gmsh expects partitions.
        fields["med:cell_tags"] = fields.pop("cell_tags")
    mesh = _refielded(
        rebuilt(mesh, cell_data=fields),
        lambda fields: _renamed(_with_widths(fields, (1, 3, 9).__contains__), r'["\x00-\x1f]'),
    )
    meshio.gmsh.write(path, rebuilt(mesh, field_data=groups), fmt_version="2.2")


def write_med(path: Path, mesh: meshio.Mesh) -> None:
    def as_reals(fields: dict[str, Any]) -> dict[str, Any]:
        families = {name: fields.pop(name) for name in ("point_tags", "cell_tags") if name in fields}
        reals = {name: [block.astype(np.float64) for block in blocks] for name, blocks in fields.items()}
        return families | _renamed(reals, _NOT_PLAIN, _MED_NAME_LENGTH)

    meshio.med.write(path, _refielded(_by_type(mesh), as_reals))


def write_exodus(path: Path, mesh: meshio.Mesh) -> None:
    """meshio writes no cell fields, so they are added to its file."""
    import netCDF4

    mesh = _refielded(
        _by_type(mesh) if len(mesh.cells) > _MOST_EXODUS_BLOCKS else mesh,
        lambda fields: _renamed(_with_widths(fields, (1).__eq__), _NOT_PLAIN, _EXODUS_NAME_LENGTH),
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


def _is_group(mesh: meshio.Mesh, name: str, groups: dict[str, Any]) -> bool:
    """Whether a field only repeats a physical group, which Gmsh's own tags hold."""
    if not name.startswith(SET_PREFIX) or (group := groups.get(name.removeprefix(SET_PREFIX))) is None:
        return False
    blocks = zip(mesh.cells, mesh.cell_data[_GMSH_TAGS[0]], mesh.cell_data[name], strict=True)
    return all(
        np.array_equal((tags == group[0]) & (cells.dim == group[1]), mask) for cells, tags, mask in blocks
    )


def _refielded(mesh: meshio.Mesh, change: Callable[[dict[str, Any]], dict[str, Any]]) -> meshio.Mesh:
    """The mesh with `change` made to both its point fields and its cell fields, each a list of blocks."""
    on_points = change({name: [values] for name, values in mesh.point_data.items()})
    return rebuilt(
        mesh,
        cells=list(mesh.cells),
        point_data={name: blocks[0] for name, blocks in on_points.items()},
        cell_data=change({name: list(blocks) for name, blocks in mesh.cell_data.items()}),
        field_data={},
    )


def _renamed(fields: dict[str, Any], forbidden: str, longest: int | None = None) -> dict[str, Any]:
    renamed: dict[str, Any] = {}
    for name, values in fields.items():
        stem = allowed = re.sub(forbidden, "_", name, flags=re.ASCII)[:longest] or "_"
        endings = (f"_{number}" for number in count(2))
        while allowed in renamed or (allowed != name and allowed in fields):
            ending = next(endings)
            allowed = stem[: longest and longest - len(ending)] + ending
        renamed[allowed] = values
    return renamed


def _with_widths(fields: dict[str, Any], allowed: Callable[[int], bool]) -> dict[str, Any]:
    """A field with a number of components that is not allowed becomes one field a component."""
    split = {}
    for name, blocks in fields.items():
        if blocks[0].ndim == 1 or allowed(blocks[0].shape[1]):
            split[name] = blocks
        else:
            split |= {f"{name}_{axis}": [b[:, axis] for b in blocks] for axis in range(blocks[0].shape[1])}
    return split


def _kind(numbered: tuple[int, meshio.CellBlock]) -> str:
    return numbered[1].type


def _by_type(mesh: meshio.Mesh) -> meshio.Mesh:
    groups: dict[str, list[int]] = {}
    for index, block in enumerate(mesh.cells):
        groups.setdefault(block.type, []).append(index)
    return _merged(mesh, groups.values())


def _merged(mesh: meshio.Mesh, groups: Collection[list[int]]) -> meshio.Mesh:
    """The mesh with each group of blocks as one."""

    def join(blocks: list[NDArray[Any]]) -> list[NDArray[Any]]:
        return [np.concatenate([blocks[index] for index in group]) for group in groups]

    kinds, nodes = [mesh.cells[group[0]].type for group in groups], join([block.data for block in mesh.cells])
    fields = {name: join(blocks) for name, blocks in mesh.cell_data.items()}
    return rebuilt(mesh, cells=list(zip(kinds, nodes, strict=True)), cell_data=fields)
