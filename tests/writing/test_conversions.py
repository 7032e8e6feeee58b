"""A mesh in another format, as Gmsh, VTK and netCDF see it."""

import warnings
import zipfile
from io import BytesIO

import meshio
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import antmesh
from antmesh.writing import saving
from antmesh.writing.numerals import as_text
from support.partitions import INPUTS, dealt
from support.readers import arrays, cell_table, exodus_arrays, gmsh_session, seen, vtk_grid

SUFFIXES = [".vtu", ".vtk", ".xdmf", ".msh", ".med", ".exo"]
# Gmsh's numbers for the types of cell.
EVERYWHERE = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 16, 17, 18, 19]
HIGHER = [21, 23, 26, 27, 29, 30, 36, 37, 92, 93]
INCOMPLETE = [20, 22, 39, 40, 137, 99]
PYRAMID14 = 14


def loose_cells(path, types, seed, bend=0.0):
    """Two cells of each type in a random order, each skewed in its own way, in overlapping groups."""
    random = np.random.default_rng(seed)
    with gmsh_session() as gmsh:
        model, groups, first = gmsh.model, {}, 1
        for place, kind in enumerate(random.permutation(types * 2).tolist()):
            _, dimension, _, width, reference, _ = model.mesh.getElementProperties(kind)
            points = (
                reference.reshape(width, -1) @ (np.eye(3) + random.uniform(-0.3, 0.3, (3, 3)))[:dimension]
            )
            points += bend * random.uniform(-1, 1, points.shape) + [place, 0, 0]
            entity, nodes = model.addDiscreteEntity(dimension), first + random.permutation(width)
            model.mesh.addNodes(dimension, entity, nodes, points.ravel())
            model.mesh.addElementsByType(entity, kind, [1000 - 3 * place], nodes)
            first += width + 2
            for name in random.choice(["steel", "hot wall", "é"], random.integers(3), replace=False):
                groups.setdefault((dimension, str(name)), []).append(entity)
        for (dimension, name), entities in groups.items():
            model.addPhysicalGroup(dimension, entities, name=f"{name} {dimension}")
        gmsh.option.setNumber("Mesh.SaveAll", 1)
        gmsh.option.setNumber("Mesh.Binary", seed % 2)
        gmsh.write(str(path))
    return path


def converted(source, path):
    """What the export told of, but for new node numbers."""
    notes = []
    saving.save(dealt(source), path, tell=notes.append)
    return " ".join(note for note in notes if "without gaps" not in note)


def assert_same(before, after, same_widths=True):
    order = np.argsort(after.centres[:, 0])[np.argsort(np.argsort(before.centres[:, 0]))]
    np.testing.assert_allclose(after.centres[order], before.centres, atol=1e-4)
    np.testing.assert_allclose(after.measures[order], before.measures, rtol=1e-3)
    assert before.measures.min() > 0 and after.misfits.max() < 1e-4
    assert not same_widths or np.array_equal(after.widths[order], before.widths)
    for name, cells in before.groups.items():
        assert sorted(after.groups[name]) == sorted(order[cells]), name


@pytest.mark.parametrize(("seed", "first"), list(enumerate(SUFFIXES)))
def test_every_cell_type_goes_through_every_pair_of_formats(tmp_path, seed, first):
    before = seen(loose_cells(tmp_path / "in.msh", EVERYWHERE, seed))
    assert not converted(tmp_path / "in.msh", tmp_path / f"first{first}")
    assert_same(before, seen(tmp_path / f"first{first}"))
    for second in SUFFIXES:
        assert not converted(tmp_path / f"first{first}", tmp_path / f"second{second}")
        assert_same(before, seen(tmp_path / f"second{second}"))


@pytest.mark.parametrize(("first", "second"), [(".vtu", ".vtk"), (".vtk", ".vtu")])
def test_cubic_and_quartic_cells_become_lagrange_cells_and_return(tmp_path, first, second):
    before = seen(source := loose_cells(tmp_path / "in.msh", HIGHER, 1))
    for path in (tmp_path / f"a{first}", tmp_path / f"b{second}", tmp_path / "c.msh"):
        assert not converted(source, path)
        assert_same(before, seen(source := path))


def test_incomplete_cells_keep_their_curves_as_lagrange_cells(tmp_path):
    def sampled(path):
        with gmsh_session(path) as gmsh:
            tags = np.concatenate(gmsh.model.mesh.getElements()[1])
            return np.array([gmsh.model.mesh.getJacobian(tag, [0.1, 0.2, 0.3])[2] for tag in np.sort(tags)])

    loose_cells(tmp_path / "in.msh", INCOMPLETE, 2, bend=0.03)
    assert "nodes are added inside" in converted(tmp_path / "in.msh", tmp_path / "x.vtu")
    converted(tmp_path / "x.vtu", tmp_path / "back.msh")
    np.testing.assert_allclose(sampled(tmp_path / "back.msh"), sampled(tmp_path / "in.msh"), atol=1e-9)


@pytest.mark.parametrize(("suffix", "kind"), [(".xdmf", 21), (".med", 39), (".exo", 29), (".vtu", PYRAMID14)])
def test_a_cell_that_a_format_lacks_loses_nodes_only_if_it_is_straight(tmp_path, suffix, kind):
    before = seen(loose_cells(tmp_path / "straight.msh", [kind], 3))
    assert "These are straight" in converted(tmp_path / "straight.msh", tmp_path / f"x{suffix}")
    assert_same(before, seen(tmp_path / f"x{suffix}"), same_widths=False)
    report = dealt(loose_cells(tmp_path / "curved.msh", [kind], 3, bend=0.01))
    with pytest.raises(antmesh.InputError, match=r"these are curved.*Use one of.* \.msh"):
        report.save(tmp_path / f"y{suffix}")
    assert suffix not in dict(saving.formats(report.model)) and not list(tmp_path.glob("y*"))
    names = zipfile.ZipFile(BytesIO(saving.download(report, ".zip")[1])).namelist()
    assert names[0].endswith(".msh")


def test_every_node_of_an_incomplete_cell_goes_with_its_element(tmp_path):
    model = antmesh.load(INPUTS / "quad12.msh")
    antmesh.evaluate(model, np.ones(model.graph.vertex_count), k=2).save(tmp_path / "x.npart")
    assert np.loadtxt(tmp_path / "x.npart").all()


def test_wedges_that_are_wound_as_older_vtk_wound_them_come_out_upright(tmp_path):
    points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 2], [1, 0, 2], [0, 1, 2]]
    meshio.write_points_cells(tmp_path / "old.vtk", np.array(points, float), [("wedge", [range(6)])])
    dealt(tmp_path / "old.vtk", 1).save(tmp_path / "x.msh")
    assert (seen(tmp_path / "old.vtk").measures[0], seen(tmp_path / "x.msh").measures[0]) == pytest.approx(
        (-1, 1)
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_su2_markers_and_the_sets_of_instances_arrive(tmp_path, suffix):
    def centres(source, name):
        converted(INPUTS / source, path := tmp_path / f"x{suffix}")
        found = seen(path)
        return found.centres[found.groups[name], :2].tolist()

    assert centres("markers.su2", "outlet") == [[2, 0.5]]
    assert centres("sets.inp", "ONLY2") == [[5.5, 0.5]]
    nodes = antmesh.load(tmp_path / f"x{suffix}").mesh.source
    dotted = nodes.point_sets["DOTTED"] if nodes.point_sets else nodes.point_data["set_DOTTED"] > 0
    assert nodes.points[dotted, :2].tolist() == [[2, 0], [7, 1]]


def test_boundary_groups_become_side_sets_and_side_sets_boundary_groups(tmp_path):
    converted(INPUTS / "markers.su2", tmp_path / "x.exo")
    held = exodus_arrays(tmp_path / "x.exo")
    assert (held["ss_names"], held["coor_names"]) == (["inlet", "outlet"], ["x", "y"])
    assert [held[f"{key}_ss{place}"] for place in (1, 2) for key in ("elem", "side")] == [[1], [4], [2], [2]]
    deck = (
        "*NODE\n1,0,0,0\n2,3,0,0\n3,0,3,0\n4,0,0,3\n*ELEMENT,TYPE=C3D4\n7,1,2,3,4\n*SURFACE,NAME=Load\n7,S3\n"
    )
    (tmp_path / "in.inp").write_text(deck)
    converted(tmp_path / "in.inp", tmp_path / "deck.exo")
    assert exodus_arrays(tmp_path / "deck.exo")["side_ss1"] == [2]
    for name in ("y.msh", "y.med"):
        converted(tmp_path / "deck.exo", tmp_path / name)
        found = seen(tmp_path / name)
        assert found.centres[found.groups["Load"]].tolist() == [[1, 1, 1]]
    converted(tmp_path / "deck.exo", tmp_path / "y.vtu")
    assert arrays(vtk_grid(tmp_path / "y.vtu").GetCellData())["sides_Load"].tolist() == [4]


def test_exodus_submeshes_keep_the_plane_and_every_name_and_number(tmp_path):
    dealt(INPUTS / "plane.exo").save(tmp_path / "x{part}.exo", ghosts=9)
    before, after = exodus_arrays(INPUTS / "plane.exo"), exodus_arrays(tmp_path / "x1.exo")
    kept = [name for name in before if name.endswith(("prop1", "names", "types", "_ns1", "_ss1", "connect1"))]
    assert len(kept) > 8 and "coordz" not in after
    assert {name: after[name] for name in kept} == {name: before[name] for name in kept}


@pytest.mark.parametrize("name", ["twogroups41.msh", "saveall.msh", "unsorted.msh"])
def test_gmsh_submeshes_keep_tags_and_groups(tmp_path, name):
    dealt(INPUTS / name).save(tmp_path / "x{part}.msh", ghosts=99)
    before, after = seen(INPUTS / name), seen(tmp_path / "x0.msh")
    np.testing.assert_array_equal(before.centres, after.centres)
    np.testing.assert_equal(before.groups, after.groups)


@pytest.mark.parametrize("suffix", [".vtu", ".med", "{part}.msh"])
def test_a_cell_that_gmsh_2_lists_twice_is_one_cell_in_two_groups_whose_names_may_span_dimensions(
    tmp_path, suffix
):
    (tmp_path / "in.msh").write_text(
        '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n1 1 "a"\n1 2 "b"\n2 1 "a"\n2 2 "c"\n'
        "$EndPhysicalNames\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n$Elements\n4\n"
        "1 1 2 1 1 1 2\n2 1 2 2 1 1 2\n3 2 2 1 1 1 2 3\n4 2 2 2 1 1 2 3\n$EndElements\n"
    )
    dealt(tmp_path / "in.msh", 1).save(tmp_path / f"x{suffix}")
    found = seen(next(tmp_path.glob("x*")))
    assert found.measures.tolist() == [1, 0.5]
    assert {name: cells.tolist() for name, cells in found.groups.items()} == {"a": [0, 1], "b": [0], "c": [1]}


def test_a_conversion_names_what_it_leaves_out(tmp_path):
    with pytest.warns(UserWarning, match=r"leaves out, of periodic\.msh: the periodic links"):
        dealt(INPUTS / "periodic.msh").save(tmp_path / "x.vtu")
    with warnings.catch_warnings(action="error"):
        dealt(INPUTS / "periodic.msh").save(tmp_path / "x.msh")


@pytest.mark.parametrize(("name", "start"), [("markers.su2", b"4.1 0 8"), ("tets.med", b"4.1 1 8")])
def test_gmsh_is_text_if_the_input_was(tmp_path, name, start):
    converted(INPUTS / name, tmp_path / "x.msh")
    assert (tmp_path / "x.msh").read_bytes().split(b"\n")[1] == start
    assert set(cell_table(tmp_path / "x.msh")[1]["part"]) == {0, 1}


def test_solids_as_gmsh_text_have_no_gaps_in_their_node_numbers(tmp_path):
    (tmp_path / "in.inp").write_text(
        "*NODE\n9,0,0,0\n2,3,0,0\n30,0,3,0\n4,0,0,3\n*ELEMENT,TYPE=C3D4\n7,9,2,30,4\n"
    )
    with pytest.warns(UserWarning, match="as gmshToFoam needs"):
        dealt(tmp_path / "in.inp", 1).save(tmp_path / "x.msh")
    with gmsh_session(tmp_path / "x.msh") as gmsh:
        assert gmsh.model.mesh.getElement(7)[1].tolist() == [1, 2, 3, 4]
        assert np.ravel(gmsh.view.getModelData(gmsh.view.getTags()[0], 0)[2]).tolist() == [9, 2, 30, 4]


@given(st.lists(st.floats(-1e249, 1e249) | st.floats(), min_size=1), st.integers(-(2**62), 2**62))
@example([0.1, 1 / 3, 1e22, 1e23, 9.999999999999999e22, 1e-7, 1e15, 2.0**-60, -1234.5], 0)
def test_numbers_as_text_read_back_exactly(reals, whole):
    first, *others = as_text(np.array([whole]), np.array([reals])).split()
    np.testing.assert_array_equal(list(map(float, others)), reals)
    assert int(first) == whole


def test_medits_quadratic_cells_keep_their_nodes(tmp_path):
    (tmp_path / "in.mesh").write_text(
        "MeshVersionFormatted 2\nDimension 2\nVertices\n6\n0 0 0\n2 0 0\n0 2 0\n1 0 0\n1 1 0\n0 1 0\n"
        "Edges\n0\nEdgesP2\n1\n1 2 4 5\nTrianglesP2\n1\n1 2 3 4 5 6 7\nEnd\n"
    )
    dealt(tmp_path / "in.mesh", 1).save(tmp_path / "x.msh")
    found = seen(tmp_path / "x.msh")
    assert (found.widths.tolist(), list(found.groups)) == ([3, 6], [(1, 5), (2, 7)])
    assert found.misfits.max() < 1e-9


def test_a_nastran_element_with_some_mid_side_nodes_is_converted_only_if_it_is_straight(tmp_path):
    def deck(height):
        places = [(0, 0), (2, 0), (0, 2), (1, height)]
        grids = "".join(f"GRID,{number},,{x:.1f},{y:.1f},0.\n" for number, (x, y) in enumerate(places, 1))
        (tmp_path / "in.bdf").write_text(f"{grids}CTRIA6,1,1,1,2,3,4\nPSHELL,1,1,.1\n")
        return dealt(tmp_path / "in.bdf", 1)

    notes = []
    saving.save(deck(0), tmp_path / "x.vtu", tell=notes.append)
    assert "These are straight" in notes[0] and "PSHELL" in notes[1]
    with pytest.raises(antmesh.InputError, match="curved"):
        deck(0.3).save(tmp_path / "x.vtu")
