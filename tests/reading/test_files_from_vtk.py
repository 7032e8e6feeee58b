"""Every kind of data set, as VTK's own writers save it."""

import numpy as np
import pytest

import antmesh
from support.mesh_files import edges_of

data_model = pytest.importorskip("vtkmodules.vtkCommonDataModel")
from vtkmodules import vtkCommonCore, vtkFiltersCore, vtkFiltersSources, vtkIOLegacy, vtkIOXML  # noqa: E402
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy  # noqa: E402

SAVINGS = {
    "legacy text": (".vtk", {}),
    "legacy binary": (".vtk", {"FileType": 2}),
    "old text": (".vtk", {"FileVersion": 42}),
    "old binary": (".vtk", {"FileVersion": 42, "FileType": 2}),
    "text": (".xml", {"DataMode": 0}),
    "inline": (".xml", {"DataMode": 1, "CompressorType": 0}),
    "inline zlib": (".xml", {"DataMode": 1, "BlockSize": 64}),
    "appended": (".xml", {"CompressorType": 0, "HeaderType": 64}),
    "appended lzma": (".xml", {"CompressorType": 3}),
    "raw": (".xml", {"EncodeAppendedData": 0, "CompressorType": 0, "ByteOrder": 0}),
    "raw zlib": (".xml", {"EncodeAppendedData": 0, "HeaderType": 64}),
}


def points_of(rows):
    points = vtkCommonCore.vtkPoints()
    points.SetData(numpy_to_vtk(np.array(rows, float), deep=True))
    return points


def image():
    return data_model.vtkImageData(dimensions=(4, 3, 3), origin=(1, 2, 3), spacing=(0.5, 1, 2))


def rectilinear():
    grid = data_model.vtkRectilinearGrid(dimensions=(3, 1, 3))
    for axis, values in zip("XYZ", ([0.0, 1, 3], [7.0], [0.0, 2, 5]), strict=True):
        getattr(grid, f"Set{axis}Coordinates")(numpy_to_vtk(np.array(values), deep=True))
    return grid


def curvilinear():
    grid = data_model.vtkStructuredGrid(dimensions=(4, 3, 1))
    grid.SetPoints(points_of([(x, y + x * x, x * y) for y in range(3) for x in range(4)]))
    return grid


def voxels():
    return vtkFiltersCore.vtkAppendFilter()(image())


def polygons():
    return vtkFiltersCore.vtkCleanPolyData()(vtkFiltersSources.vtkCylinderSource(resolution=7)())


def polyhedra():
    """Cubes, of which every other is given by its faces."""
    source, grid = voxels(), data_model.vtkUnstructuredGrid()
    grid.SetPoints(source.GetPoints())
    faces = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
    for cell in range(source.GetNumberOfCells()):
        nodes = [source.GetCell(cell).GetPointId(corner) for corner in (0, 1, 3, 2, 4, 5, 7, 6)]
        stream = [6, *(item for face in faces for item in (4, *(nodes[corner] for corner in face)))]
        ids = vtkCommonCore.vtkIdList()
        for item in stream if cell % 2 else nodes:
            ids.InsertNextId(item)
        grid.InsertNextCell(42 if cell % 2 else 12, ids)
    return grid


def with_fields(data):
    """Beside one field to check, the kinds of array that stop other readers."""
    count = data.GetNumberOfCells()
    names, flags = vtkCommonCore.vtkStringArray(), vtkCommonCore.vtkBitArray()
    for cell in range(count):
        names.InsertNextValue("steel 7 " * (cell % 3) * 9)
        flags.InsertNextValue(cell % 2)
    cost = numpy_to_vtk(np.where(np.arange(count) == 1, np.nan, np.arange(count) / 2), deep=True)
    normals = numpy_to_vtk(np.ones((data.GetNumberOfPoints(), 3), np.float32), deep=True)
    colours = numpy_to_vtk(np.full((count, 3), 10, np.uint8), deep=True)
    for array, name in (
        (names, "names"),
        (flags, "1st"),
        (cost, "my cost"),
        (normals, "n"),
        (colours, "rgb"),
    ):
        array.SetName(name)
    normals.SetComponentName(0, "east")
    normals.GetRange(-1)
    data.GetFieldData().AddArray(names)
    data.GetPointData().SetNormals(normals)
    data.GetCellData().SetScalars(colours)
    for array in (names, flags, cost):
        data.GetCellData().AddArray(array)
    return data


def saved(data, folder, suffix, settings):
    writer = vtkIOLegacy.vtkDataSetWriter() if suffix == ".vtk" else vtkIOXML.vtkXMLDataSetWriter()
    for name, value in {"FileName": str(folder / f"data{suffix}"), "InputData": data, **settings}.items():
        getattr(writer, f"Set{name}")(value)
    assert writer.Write()
    return antmesh.load(folder / f"data{suffix}")


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize(
    ("make", "edges"),
    [(image, 20), (rectilinear, 4), (curvilinear, 7), (voxels, 20), (polygons, 21), (polyhedra, 20)],
)
def test_places_order_and_fields(make, edges, saving, tmp_path):
    data = with_fields(make())
    model = saved(data, tmp_path, *SAVINGS[saving])
    count = data.GetNumberOfCells()
    centres = [vtk_to_numpy(data.GetCell(cell).GetPoints().GetData()).mean(axis=0) for cell in range(count)]
    np.testing.assert_allclose(model.mesh.centroids, centres, atol=1e-5)
    assert (model.graph.edge_count, model.warnings) == (edges, ())
    np.testing.assert_equal(
        model.mesh.cell_field("my cost"), vtk_to_numpy(data.GetCellData().GetArray("my cost"))
    )


@pytest.mark.parametrize("saving", ["old text", "legacy binary", "appended"])
def test_strips_are_split_into_triangles(saving, tmp_path):
    sphere = vtkFiltersSources.vtkSphereSource()()
    model = saved(vtkFiltersCore.vtkStripper()(sphere), tmp_path, *SAVINGS[saving])
    assert (model.graph.vertex_count, model.graph.edge_count) == (96, 144)
    assert "numbered anew" in model.warnings[0]


def test_the_pieces_of_a_parallel_file_weld_into_one(tmp_path):
    from vtkmodules.vtkIOParallelXML import vtkXMLPPolyDataWriter

    sphere = vtkFiltersSources.vtkSphereSource()
    writer = vtkXMLPPolyDataWriter(file_name=str(tmp_path / "sphere.pvtp"), number_of_pieces=2, end_piece=1)
    writer.SetInputConnection(sphere.GetOutputPort())
    writer.Write()
    model = antmesh.load(tmp_path / "sphere.pvtp")
    assert model.mesh.cell_field("piece").tolist() == [1] * 48 + [2] * 48
    assert len(edges_of(antmesh.load(model, **model.offers[0].settings).graph)) == 144


def test_lz4_is_refused_by_name(tmp_path):
    with pytest.raises(antmesh.InputError, match=r"LZ4.*ZLib"):
        saved(voxels(), tmp_path, ".xml", {"CompressorType": 2})
