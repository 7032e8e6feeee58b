import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import Delaunay

import antmesh
from antmesh.limits import MAX_SHARING
from support.mesh_files import GRID_POINTS, GRID_QUADS, edges_of, sharing


def model_of(cells, points=None, **options):
    points = np.random.default_rng(0).random((3000, 3)) if points is None else points
    return antmesh.load(meshio.Mesh(points, cells), **options)


def pairs_of(cells, points=None, **options):
    return set(edges_of(model_of(cells, points, **options).graph))


@settings(max_examples=20)
@given(st.sampled_from([2, 3]), st.integers(5, 60), st.integers(0, 2**32))
def test_simplices_agree_with_qhull(dimension, count, seed):
    hull = Delaunay(np.random.default_rng(seed).random((count, dimension)))
    cells = [("triangle" if dimension == 2 else "tetra", hull.simplices)]
    expected = {(a, b) for a, row in enumerate(hull.neighbors.tolist()) for b in row if a < b}
    assert pairs_of(cells, hull.points) == expected
    nodal = {tuple(sorted((a, b))) for row in hull.simplices.tolist() for a in row for b in row if a != b}
    assert pairs_of(cells, hull.points, nodal=True) == nodal


@settings(max_examples=40)
@given(st.lists(st.lists(st.integers(0, 6), min_size=4, max_size=4), min_size=1, max_size=25))
def test_any_heap_of_tetrahedra_agrees_with_brute_force(rows):
    assert pairs_of([("tetra", rows)]) == sharing(rows, 3)


def test_each_kind_of_solid_meets_the_others():
    cells = [
        ("hexahedron", [range(8)]),
        ("pyramid", [[4, 5, 6, 7, 8]]),
        ("tetra", [[4, 5, 8, 9]]),
        ("wedge", [[0, 1, 10, 4, 5, 11]]),
        ("tetra", [[0, 1, 10, 12], [1, 2, 6, 13]]),
    ]
    # The last tetrahedron has three corners of a face of the hexahedron, which is not a whole side.
    assert pairs_of(cells) == {(0, 1), (1, 2), (0, 3), (3, 4)}


def test_sharing_a_diagonal_is_not_sharing_a_side():
    assert pairs_of(
        [("quad", [[0, 1, 2, 3]]), ("triangle", [[0, 2, 4]]), ("polygon", [[3, 2, 5, 6, 7]])]
    ) == {(0, 2)}


def test_collapsed_elements_meet_their_plain_forms():
    wedge_as_hexahedron = [0, 1, 2, 2, 3, 4, 5, 5]
    cells = [("hexahedron", [wedge_as_hexahedron, [6, 7, 2, 2, 8, 9, 5, 5]]), ("tetra", [[3, 4, 5, 10]])]
    assert pairs_of(cells) == {(0, 2)}
    assert pairs_of([("quad", [[0, 1, 2, 2], [3, 4, 2, 2]]), ("triangle", [[2, 1, 5]])]) == {(0, 2)}


def test_higher_orders_meet_by_their_corners():
    assert pairs_of([("triangle6", [[0, 1, 2, 10, 11, 12]]), ("quad", [[1, 0, 3, 4]])]) == {(0, 1)}
    assert pairs_of([("line3", [[0, 1, 5], [2, 3, 5]]), ("line", [[1, 2]])]) == {(0, 2), (1, 2)}


def test_all_that_share_a_side_are_neighbours():
    model = model_of([("triangle", [[0, 1, 2], [1, 0, 3], [0, 1, 4]])])
    assert edges_of(model.graph) == {(0, 1): 1, (0, 2): 1, (1, 2): 1}
    assert model.mesh.sides.across.tolist() == [1, -1, -1, 2, -1, -1, 0, -1, -1]


def test_two_shared_sides_make_one_edge():
    assert edges_of(model_of([("quad", [[0, 1, 2, 3], [2, 1, 0, 4]])]).graph) == {(0, 1): 1}


def test_polyhedra_meet_other_solids():
    cube = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
    assert pairs_of([("polyhedron8", [cube]), ("pyramid", [[4, 5, 6, 7, 8], [4, 5, 6, 9, 10]])]) == {(0, 1)}


@pytest.mark.parametrize("name", ["solid", "gear"])
def test_the_sides_of_a_sample_close_round_each_element(name):
    sides = antmesh.load(name).mesh.sides
    shared = np.flatnonzero(sides.across >= 0)
    assert (np.sort(sides.padded(shared)) == np.sort(sides.padded(sides.twins[shared]))).all()
    assert (sides.across[sides.twins[shared]] == sides.elements[shared]).all()


def test_too_many_elements_on_one_side_are_refused():
    with pytest.raises(antmesh.InputError, match="1,001 elements share one side"):
        model_of([("triangle", [[0, 1, 2 + tip] for tip in range(MAX_SHARING + 1)])])


def test_boundary_cells_are_no_elements_but_stay_in_the_source():
    cells = [("line", [[0, 1], [1, 2]]), ("quad", GRID_QUADS), ("vertex", [[0]])]
    fields = {"load": [[9, 9], np.arange(6) * 10, [9]]}
    model = antmesh.load(meshio.Mesh(GRID_POINTS, cells, cell_data=fields))
    assert [block.tolist() for block in model.mesh.cell_elements] == [[-1, -1], list(range(6)), [-1]]
    assert model.mesh.cell_field("load").tolist() == [0, 10, 20, 30, 40, 50]
    assert model.warnings == ()


def test_unused_nodes_keep_their_place_in_the_nodal_graph():
    model = model_of([("triangle", [[0, 2, 3]])], GRID_POINTS[:4], nodal=True)
    assert model.graph.vertex_weights.tolist() == [1, 0, 1, 1]
    assert "no element (1)" in model.warnings[0]


def test_hidden_shells_are_offered():
    points = np.vstack([GRID_POINTS, np.eye(4, 3) + 5])
    model = model_of([("tetra", [[12, 13, 14, 15]]), ("quad", GRID_QUADS)], points)
    assert "6 surface elements are left out" in model.warnings[0]
    shells = antmesh.load(model, **model.offers[0].settings)
    assert (shells.graph.vertex_count, shells.warnings) == (6, ())
    assert antmesh.load(shells, nodal=True).mesh.dimension == 2
    with pytest.raises(antmesh.InputError, match=r"no elements of dimension 1. Choose 2 .* or 3"):
        antmesh.load(model, dimension=1)


def loose_grid(noise=0.0, scale=(1, 1, 1)):
    points = GRID_POINTS[GRID_QUADS.ravel()] + np.random.default_rng(1).normal(0, noise, (24, 3))
    return [("quad", np.arange(24).reshape(6, 4))], points * scale


@pytest.mark.parametrize("mesh", [loose_grid(), loose_grid(1e-8), loose_grid(scale=(1, 1e-7, 1))])
def test_welding_is_offered_and_keeps_the_nodes(mesh):
    model = model_of(*mesh)
    assert "in 6 pieces" in model.warnings[0]
    welded = antmesh.load(model, **model.offers[0].settings)
    assert set(edges_of(welded.graph)) == sharing(GRID_QUADS, 2)
    assert (len(welded.mesh.points), welded.warnings) == (24, ())
    assert antmesh.load(welded, nodal=True).graph.vertex_weights.sum() == 12
    assert antmesh.load(welded, weld=False).graph.edge_count == 0


def test_welding_within_a_distance():
    model = model_of(*loose_grid(0.01))
    assert ("6 bodies" in model.warnings[0], model.offers) == (True, ())
    assert antmesh.load(model, weld=0.1).graph.edge_count == 7
    for distance in (-1, float("nan"), "yes", 100):
        with pytest.raises(antmesh.InputError, match="eld"):
            antmesh.load(model, weld=distance)


@pytest.mark.parametrize("copies", [[0], [0, 1, 2, 3, 4, 5]])
def test_repeated_elements_are_told_of(copies):
    model = model_of([("quad", np.vstack([GRID_QUADS, GRID_QUADS[copies, ::-1]]))], GRID_POINTS)
    assert f"same corners as another ({len(copies)})" in model.warnings[0]


def test_progress_is_told():
    stages = []
    antmesh.load("teaching", progress=stages.append)
    assert stages == ["Reading teaching.msh", "Building the dual graph"]


@pytest.mark.parametrize(
    ("shape", "pattern"),
    [
        ("hexahedron", "abcdabcd"),
        ("hexahedron", "abcddddd"),
        ("hexahedron", "abccdddd"),
        ("hexahedron", "aabbccdd"),
        ("wedge", "abcdab"),
        ("pyramid", "abcdd"),
    ],
)
def test_a_solid_with_four_distinct_corners_is_a_tetrahedron(shape, pattern):
    tetrahedra = np.array([[0, 1, 2, 3], [1, 2, 3, 4], [0, 2, 5, 3], [0, 6, 1, 3], [2, 1, 0, 7]])
    stored = tetrahedra[:, ["abcd".index(letter) for letter in pattern]]
    assert pairs_of([(shape, stored)]) == sharing(tetrahedra, 3)
    assert pairs_of([(shape, [*stored, range(10, 10 + len(pattern))])]) == sharing(tetrahedra, 3)
