"""Exported meshes as VTK and Gmsh see them, with no help from meshio."""

from contextlib import contextmanager
from typing import NamedTuple

import gmsh
import netCDF4
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkCellCenters
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOExodus import vtkExodusIIReader
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

_VTK_READERS = {
    ".vtu": vtkXMLUnstructuredGridReader,
    ".pvtu": vtkXMLPUnstructuredGridReader,
    ".vtk": vtkUnstructuredGridReader,
    ".xdmf": vtkXdmfReader,
    ".exo": vtkExodusIIReader,
}


def vtk_grid(path):
    reader = _VTK_READERS[path.suffix]()
    reader.SetFileName(str(path))
    if path.suffix != ".exo":
        reader.Update()
        return reader.GetOutputDataObject(0)
    reader.UpdateInformation()
    reader.SetAllArrayStatus(reader.ELEM_BLOCK, 1)
    reader.SetAllArrayStatus(reader.NODAL, 1)
    reader.Update()
    blocks, whole = reader.GetOutput().GetBlock(0), vtkAppendFilter()
    for index in range(blocks.GetNumberOfBlocks()):
        whole.AddInputData(blocks.GetBlock(index))
    whole.Update()
    return whole.GetOutput()


def arrays(data):
    return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())}


@contextmanager
def gmsh_session(path=None):
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        if path is not None:
            gmsh.open(str(path))
        yield gmsh
    finally:
        gmsh.finalize()


def cell_table(path):
    """Each cell's centre, the cell fields, and the names of the node fields."""
    if path.suffix in _VTK_READERS:
        grid, centres = vtk_grid(path), vtkCellCenters()
        centres.SetInputData(grid)
        centres.Update()
        points = vtk_to_numpy(centres.GetOutput().GetPoints().GetData())
        return points, arrays(grid.GetCellData()), set(arrays(grid.GetPointData()))
    with gmsh_session(path):
        mesh, fields, on_nodes = gmsh.model.mesh, {}, set()
        tags = np.sort(np.concatenate(mesh.getElements()[1]))
        points = [np.mean([mesh.getNode(node)[0] for node in mesh.getElement(tag)[1]], 0) for tag in tags]
        for view in gmsh.view.getTags():
            name = gmsh.view.option.getString(view, "Name")
            kind, owners, values, *_ = gmsh.view.getModelData(view, 0)
            if kind == "NodeData":
                on_nodes.add(name)
            else:
                fields[name] = np.squeeze(values)[np.argsort(owners)]
        return np.array(points), fields, on_nodes


class Seen(NamedTuple):
    """A row for each cell, in the order of `cell_table`."""

    centres: np.ndarray
    """The mean of its corners."""
    measures: np.ndarray
    """Its length, its area or its signed volume."""
    widths: np.ndarray
    misfits: np.ndarray
    """How far its nodes are from any affine image of the program's reference cell."""
    groups: dict
    """The cells of each named group."""


def seen(path):
    cells, groups = (_seen_by_vtk if path.suffix in _VTK_READERS else _seen_by_gmsh)(path)
    return Seen(*map(np.array, zip(*cells, strict=True)), groups)


def _misfit(reference, points):
    basis = np.column_stack([reference, np.ones(len(points))])
    return np.abs(basis @ np.linalg.lstsq(basis, points)[0] - points).max()


def _seen_by_vtk(path):
    grid, sizes, cells = vtk_grid(path), vtkCellSizeFilter(), []
    sizes.SetInputData(grid)
    sizes.Update()
    fields = arrays(sizes.GetOutput().GetCellData())
    for index, measure in enumerate(fields["Length"] + fields["Area"] + fields["Volume"]):
        cell = grid.GetCell(index)
        points = vtk_to_numpy(cell.GetPoints().GetData()).astype(float)
        edges, faces = cell.GetNumberOfEdges(), cell.GetNumberOfFaces()
        corners = points[: 2 + edges - faces if faces else edges or 2]
        if len(corners) == 5:  # A pyramid's reference cell is a cube.
            lines = (vtk_to_numpy(cell.GetEdge(edge).GetPoints().GetData()) for edge in range(edges))
            misfit = max(np.abs(line.mean(axis=0) - line[:2].mean(axis=0)).max() for line in lines)
        elif len(points) == 2:
            misfit = 0
        else:
            misfit = _misfit(np.reshape(cell.GetParametricCoords(), (-1, 3)), points)
        cells.append((corners.mean(axis=0), measure, len(points), misfit))
    if path.suffix == ".exo":
        return cells, _exodus_groups(path)
    return cells, {name[4:]: np.flatnonzero(mask) for name, mask in fields.items() if name.startswith("set_")}


def exodus_arrays(path):
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return {
            name: (netCDF4.chartostring(item[:], "utf-8") if item.dtype.kind == "S" else item[:]).tolist()
            for name, item in file.variables.items()
        } | {"types": [item.elem_type for item in file.variables.values() if "elem_type" in item.ncattrs()]}


def _exodus_groups(path):
    held = exodus_arrays(path)
    sizes = [len(held[f"connect{place + 1}"]) for place in range(len(held["eb_prop1"]))]
    # VTK sorts the blocks by their numbers.
    cells = np.repeat(held["eb_prop1"], sizes).argsort(kind="stable").argsort()
    groups = dict(zip(held["eb_names"], np.split(cells, np.cumsum(sizes)), strict=False))
    for place, name in enumerate(held.get("els_names", ()), 1):
        groups[name] = cells[np.array(held[f"elem_els{place}"]) - 1]
    # A group of boundary cells leaves its name to a side set.
    return {name.rpartition("_")[0]: own for name, own in groups.items()} | groups


def _seen_by_gmsh(path):
    with gmsh_session(path):
        model, mesh, cells, groups = gmsh.model, gmsh.model.mesh, [], {}
        tags = np.sort(np.concatenate(mesh.getElements()[1]))
        for tag, measure in zip(tags, mesh.getElementQualities(tags, "volume"), strict=True):
            kind, nodes, *_ = mesh.getElement(tag)
            *_, reference, corner_count = mesh.getElementProperties(kind)
            points = np.array([mesh.getNode(node)[0] for node in nodes])
            misfit = _misfit(reference.reshape(len(nodes), -1), points)
            cells.append((points[:corner_count].mean(axis=0), measure, len(nodes), misfit))
        for dimension, group in model.getPhysicalGroups():
            name = model.getPhysicalName(dimension, group).strip() or (dimension, group)
            for entity in model.getEntitiesForPhysicalGroup(dimension, group):
                own = np.searchsorted(tags, np.concatenate([[], *mesh.getElements(dimension, entity)[1]]))
                groups[name] = np.union1d(groups.get(name, []), own).astype(int)
        return cells, groups
