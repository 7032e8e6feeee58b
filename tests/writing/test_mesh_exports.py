import zipfile
from io import BytesIO

import meshio
import numpy as np
import pytest

import antmesh
from antmesh.writing import saving
from support.partitions import quad_sheet, slabs, stripes
from support.readers import arrays, cell_table, gmsh_session, vtk_grid

SUFFIXES = [".vtu", ".vtk", ".xdmf", ".msh", ".med", ".exo"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_another_reader_finds_the_parts_the_fields_and_the_boundary(tmp_path, suffix):
    stripes().save(tmp_path / f"x{suffix}")
    centres, fields, on_nodes = cell_table(tmp_path / f"x{suffix}")
    x, y, _ = centres.T
    assert (len(centres), on_nodes) == (30, {"height"})
    assert np.array_equal(fields["part"], x // 2)
    assert np.array_equal(fields["cost"], np.where(y == 0, 0, y // 1 * 6 + x // 1 + 1))
    assert np.array_equal(fields["set_floor"], y == 0)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("nodal", [False, True])
def test_an_exported_mesh_opens_as_the_same_partition(tmp_path, suffix, nodal):
    report = slabs(antmesh.load("gear", nodal=nodal), 5)
    report.save(tmp_path / f"x{suffix}")
    assert np.array_equal(antmesh.evaluate(report.model, tmp_path / f"x{suffix}").labels, report.labels)
    assert antmesh.evaluate(antmesh.load(tmp_path / f"x{suffix}", nodal=nodal), "part").cut == report.cut


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_awkward_fields_survive_and_the_model_is_untouched(tmp_path, suffix):
    mesh = quad_sheet()
    cost = mesh.cell_data["cost"]
    mesh.cell_data |= dict.fromkeys(('a<b> & "c"/é', "a_b_____c___", "part"), cost)
    mesh.cell_data["pair"] = [np.column_stack([block, block]) for block in cost]
    mesh.cell_data["flag"] = [block > 3 for block in cost]
    mesh.cell_data["words"] = [block.astype(str) for block in cost]
    before = list(mesh.cell_data)
    with pytest.warns(UserWarning, match="'words' is left out"):
        antmesh.evaluate(mesh, stripes().labels).save(tmp_path / f"x{suffix}")
    _, fields, _ = cell_table(tmp_path / f"x{suffix}")
    assert (
        sum(values.ndim == 1 and values.sum() == 300 for name, values in fields.items() if name[0] == "a")
        == 2
    )
    assert (fields["original_part"].sum(), fields["part"].max(), fields["flag"].sum()) == (300, 2, 21)
    assert list(mesh.cell_data) == before and mesh.cell_data["part"] is cost


@pytest.mark.parametrize("version", [2.2, 4.1])
def test_gmsh_finds_its_physical_groups_again(tmp_path, version):
    def groups(gmsh):
        model = gmsh.model
        return {
            model.getPhysicalName(*group): sum(
                len(model.mesh.getElements(group[0], entity)[1][0])
                for entity in model.getEntitiesForPhysicalGroup(*group)
            )
            for group in model.getPhysicalGroups()
        }

    with gmsh_session() as gmsh:
        gmsh.model.occ.fragment(*([(2, gmsh.model.occ.addRectangle(x, 0, 0, 1, 1))] for x in (0, 1)))
        gmsh.model.occ.synchronize()
        for dimension, entities, name in [(2, [1, 2], "all"), (2, [2], "steel"), (1, [1], "the wall")]:
            gmsh.model.addPhysicalGroup(dimension, entities, name=name)
        gmsh.model.mesh.generate(2)
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.write(str(tmp_path / "in.msh"))
        expected = groups(gmsh)
    slabs(antmesh.load(tmp_path / "in.msh"), 3).save(tmp_path / "out.msh")
    with gmsh_session(tmp_path / "out.msh") as gmsh:
        assert groups(gmsh) == expected
    assert "part" in meshio.gmsh.read(tmp_path / "out.msh").cell_data


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("shape", ["tetra", "wedge", "hexahedron"])
def test_solids_keep_their_node_order(tmp_path, shape, order, suffix):
    """Their edges are straight, so any node out of place shows in the volume or off its edge's middle."""
    with gmsh_session() as gmsh:
        gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
        layers = {} if shape == "tetra" else {"numElements": [2], "recombine": True}
        gmsh.model.occ.extrude([(2, 1)], 0, 0, 1, **layers)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(3, [1])
        options = {"RecombineAll": shape == "hexahedron", "SecondOrderIncomplete": 1, "MeshSizeMin": 0.5}
        for name, value in (options | {"ElementOrder": order}).items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(3)
        gmsh.write(str(tmp_path / "in.msh"))
    model, path = antmesh.load(tmp_path / "in.msh"), tmp_path / f"x{suffix}"
    assert model.mesh.blocks[0].shape == shape
    slabs(model, 2).save(tmp_path / f"first{suffix}")
    slabs(antmesh.load(tmp_path / f"first{suffix}"), 2).save(path)
    if suffix in (".msh", ".med"):
        with gmsh_session(path) as gmsh:
            tags = gmsh.model.mesh.getElements(3)[1][0]
            assert gmsh.model.mesh.getElementQualities(tags, "minSJ").min() > 0.1
            assert gmsh.model.mesh.getElementQualities(tags, "volume").sum() == pytest.approx(1)
        return
    grid = vtk_grid(path)
    for cell in map(grid.GetCell, range(grid.GetNumberOfCells())):
        for edge in map(cell.GetEdge, range(cell.GetNumberOfEdges())):
            points = np.array([edge.GetPoints().GetPoint(index) for index in range(order + 1)])
            assert points.mean(axis=0) == pytest.approx(points[:2].mean(axis=0), abs=1e-6)


def test_exodus_keeps_node_sets_and_element_numbers(tmp_path):
    mesh = quad_sheet()
    mesh.point_sets["clamped"] = np.array([0, 7, 14])
    mesh.cell_data["element_id"] = [np.arange(6) + 1, np.arange(24) + 101]
    antmesh.evaluate(mesh, stripes().labels).save(tmp_path / "x.exo")
    assert meshio.read(tmp_path / "x.exo").point_sets["clamped"].tolist() == [0, 7, 14]
    assert antmesh.load(tmp_path / "x.exo").mesh.element_ids.tolist() == list(range(101, 125))
    assert cell_table(tmp_path / "x.exo")[2] == {"height", "set_clamped"}


def test_a_polyhedron_beside_a_tetrahedron(tmp_path):
    faces = [np.array(face) for face in ([0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3])]
    points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]
    report = antmesh.evaluate(
        meshio.Mesh(points, [("polyhedron4", [faces]), ("tetra", [[1, 2, 3, 4]])]), [0, 1]
    )
    report.save(tmp_path / "x.vtu")
    grid = vtk_grid(tmp_path / "x.vtu")
    assert [grid.GetCell(cell).GetNumberOfFaces() for cell in (0, 1)] == [4, 4]
    assert antmesh.evaluate(tmp_path / "x.vtu", "part").cut == 1
    with pytest.raises(antmesh.InputError, match="polyhedron cells cannot be written in VTK"):
        report.save(tmp_path / "x.vtk")


def test_cells_of_an_order_that_a_format_lacks(tmp_path):
    points = np.random.default_rng(1).random((10, 3))
    report = antmesh.evaluate(meshio.Mesh(points, [("triangle10", [np.arange(10)])]), [0])
    with pytest.warns(UserWarning, match="only their corners"):
        report.save(tmp_path / "x.vtu")
    assert vtk_grid(tmp_path / "x.vtu").GetCell(0).GetNumberOfPoints() == 3
    with pytest.raises(antmesh.InputError, match="triangle10 cells cannot be written in XDMF"):
        report.save(tmp_path / "x.xdmf")
    assert dict(saving.formats(report.model))[".vtu"] == "VTU mesh, corner nodes only"
    assert zipfile.ZipFile(BytesIO(saving.download(report, ".zip")[1])).namelist() == ["mesh-parts-0.msh"]


@pytest.mark.parametrize(("ghosts", "columns"), [(0, [2, 3]), (1, [1, 2, 3, 4]), (2, [0, 1, 2, 3, 4, 5])])
def test_a_submesh_has_its_ghost_layers_and_global_numbers(tmp_path, ghosts, columns):
    report = stripes()
    report.save(tmp_path / "x-{part}.vtu", ghosts=ghosts)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["x-0.vtu", "x-1.vtu", "x-2.vtu"]
    centres, fields, _ = cell_table(tmp_path / "x-1.vtu")
    column, row = (centres[:, :2] // 1).T
    assert sorted(column) == sorted(columns * 5)
    assert np.array_equal(fields["global_element"], 6 * row + column)
    assert np.array_equal(fields["ghost"], np.abs(column - 2.5) // 1)
    assert np.array_equal(fields["part"], column // 2)
    grid = vtk_grid(tmp_path / "x-1.vtu")
    points = [grid.GetPoint(index) for index in range(grid.GetNumberOfPoints())]
    assert np.array_equal(report.model.mesh.points[arrays(grid.GetPointData())["global_node"]], points)
    assert len(points) == 5 * (len(columns) + 1)


@pytest.mark.parametrize("nodal", [False, True])
def test_submeshes_own_every_element_once_and_agree_on_who_owns_each_node(tmp_path, nodal):
    report = slabs(antmesh.load("solid", nodal=nodal), 4)
    report.save(tmp_path / "x{part}.vtu")
    report.save(tmp_path / "x.npart")
    node_parts, owned = np.loadtxt(tmp_path / "x.npart"), []
    corners = report.model.mesh.blocks[0].corners
    for part in range(4):
        grid = vtk_grid(tmp_path / f"x{part}.vtu")
        cells, nodes = arrays(grid.GetCellData()), arrays(grid.GetPointData())
        owned += cells["global_element"][cells["ghost"] == 0].tolist()
        assert np.array_equal(nodes["part"], node_parts[nodes["global_node"]])
        if nodal:  # A part can assemble the row of every node that it owns.
            assert np.isin(
                np.flatnonzero((node_parts[corners] == part).any(1)), cells["global_element"]
            ).all()
    assert sorted(owned) == list(range(len(corners)))
