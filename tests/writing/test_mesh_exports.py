import meshio
import numpy as np
import pytest
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes

import antmesh
from support.partitions import INPUTS, quad_sheet, slabs, stripes
from support.readers import arrays, cell_table, gmsh_session, seen, vtk_grid

SUFFIXES = [".vtu", ".vtk", ".xdmf", ".msh", ".med", ".exo"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_another_reader_finds_the_parts_the_fields_and_the_boundary(tmp_path, suffix):
    stripes().save(tmp_path / f"x{suffix}")
    centres, fields, on_nodes = cell_table(tmp_path / f"x{suffix}")
    x, y, _ = centres.T
    assert (len(centres), on_nodes) == (30, {"height"})
    assert np.array_equal(fields["part"], x // 2)
    assert np.array_equal(fields["cost"], np.where(y == 0, 0, y // 1 * 6 + x // 1 + 1))
    assert np.array_equal(centres[seen(tmp_path / f"x{suffix}").groups["floor"], 1], np.zeros(6))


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
    with gmsh_session(tmp_path / "in.msh") as gmsh:
        expected = groups(gmsh)
    slabs(antmesh.load(tmp_path / "in.msh"), 3).save(tmp_path / "out.msh")
    with gmsh_session(tmp_path / "out.msh") as gmsh:
        assert groups(gmsh) == expected
    assert set(cell_table(tmp_path / "out.msh")[1]["part"]) == {0, 1, 2}


def test_exodus_keeps_node_sets_and_element_numbers(tmp_path):
    mesh = quad_sheet()
    mesh.point_sets["clamped"] = np.array([0, 7, 14])
    mesh.cell_data["element_id"] = [np.arange(6) + 1, np.arange(24) + 101]
    antmesh.evaluate(mesh, stripes().labels).save(tmp_path / "x.exo")
    assert meshio.read(tmp_path / "x.exo").point_sets["clamped"].tolist() == [0, 7, 14]
    assert antmesh.load(tmp_path / "x.exo").mesh.element_ids.tolist() == list(range(101, 125))
    assert cell_table(tmp_path / "x.exo")[2] == {"height"}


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


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_inner_boundary_reaches_both_submeshes(tmp_path, suffix):
    antmesh.evaluate(INPUTS / "interface.msh", [0, 1]).save(tmp_path / f"x{{part}}{suffix}", ghosts=0)
    for part in (0, 1):
        centres, fields, _ = cell_table(tmp_path / f"x{part}{suffix}")
        assert sorted(centres[:, 0]) == sorted([1, part + 0.5])
        assert fields["global_element"].tolist() == [part, part] and not fields["ghost"].any()


@pytest.mark.parametrize(("nodal", "ghosts"), [(False, 0), (False, 2), (True, 0), (True, 1)])
def test_pieces_open_as_one_mesh_of_the_same_volume(tmp_path, nodal, ghosts):
    report = slabs(antmesh.load("solid", nodal=nodal), 4)
    report.save(tmp_path / "x.pvtu", ghosts=ghosts)
    mesh, grid, integral = report.model.mesh, vtk_grid(tmp_path / "x.pvtu"), vtkIntegrateAttributes()
    integral.SetInputData(grid)
    integral.Update()
    corners = mesh.points[mesh.blocks[0].corners]
    volume = np.linalg.det(corners[:, 1:] - corners[:, :1]).sum() / 6
    assert arrays(integral.GetOutput().GetCellData())["Volume"] == pytest.approx(volume)
    cells, nodes = arrays(grid.GetCellData()), arrays(grid.GetPointData())
    assert np.count_nonzero(cells["vtkGhostType"] == 0) == sum(map(len, mesh.source.cells))
    assert (cells["ghost"].max(), cells["vtkGhostType"].max()) == (ghosts, ghosts > 0)
    assert sorted(nodes["global_node"][nodes["vtkGhostType"] == 0]) == list(range(len(mesh.points)))
    if not nodal:
        assert np.array_equal(antmesh.evaluate(report.model, tmp_path / "x.pvtu").labels, report.labels)


def test_pieces_keep_cells_and_nodes_that_touch_no_element(tmp_path):
    points = [[0, 0], [1, 0], [0, 1], [1, 1], [5, 5], [6, 5], [9, 9]]
    mesh = meshio.Mesh(points, [("triangle", [[0, 1, 2], [1, 3, 2]]), ("line", [[4, 5]])])
    antmesh.evaluate(mesh, [0, 1]).save(tmp_path / "x.pvtu", ghosts=0)
    grid = vtk_grid(tmp_path / "x.pvtu")
    assert (grid.GetNumberOfCells(), grid.GetBounds()[1]) == (3, 9)
    with pytest.warns(UserWarning, match="in no submesh: there are 1"):
        antmesh.evaluate(mesh, [0, 1]).save(tmp_path / "x{part}.vtu")
