"""Exported meshes as VTK and Gmsh see them, with no help from meshio."""

from contextlib import contextmanager

import gmsh
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkCellCenters
from vtkmodules.vtkIOExodus import vtkExodusIIReader
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

_VTK_READERS = {
    ".vtu": vtkXMLUnstructuredGridReader,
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
