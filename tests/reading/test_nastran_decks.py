import numpy as np
import pytest

import antmesh
from support.mesh_files import SMALL, edges_of, load_text

CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
GRIDS = "".join(f"GRID,{number},,{x}.,{y}.,{z}.\n" for number, (x, y, z) in enumerate(CUBE, 1))
HEXAHEDRON = "CHEXA,7,3,1,2,3,4,5,6,7,8\n"


def fixed(*lines, width=8):
    return "".join(f"{line[0]:8}" + "".join(f"{word:>{width}}" for word in line[1:]) + "\n" for line in lines)


@pytest.fixture
def read(tmp_path):
    return lambda text: load_text(tmp_path, "deck.bdf", text)


@pytest.mark.parametrize(
    "card",
    [
        HEXAHEDRON,
        "CHEXA,7,3,1,2,3,4,5,6\n,7,8\n",
        "chexa, 7, 3, 1, 2, 3, 4, 5, 6, +A1\n+A1, 7, 8 $ a comment, with a comma\n",
        "CHEXA,7,3,1,2,3,4,5,6,\n+,7,8\n",
        "CHEXA*,7,3,1,2\n*,3,4,5,6\n*,7,8\n",
        "CHEXA\t7\t3\t1\t2\t3\t4\t5\t6\n\t7\t8\n",
        fixed(("CHEXA", 7, 3, 1, 2, 3, 4, 5, 6, "+E1"), ("$ between",), ("+E1", 7, 8, 0, 0)),
        fixed(("CHEXA", 7, 3, 1, 2, 3, 4, 5, 6), ("", 7, 8, "", 2)),
        fixed(("CHEXA*", 7, 3, 1, 2), ("*", 3, 4, 5, 6), ("*", 7, 8), width=16),
        HEXAHEDRON
        + fixed(("PSOLID", 3, 1), ("RBE2", 9, 1, 123, 2, 3, 4, 5, 6), ("", 7, 8))
        + "CBUSH,8,1,1\n",
    ],
)
def test_ways_of_writing_one_card(card, read):
    model = read(
        f"SOL 101\nINCLUDE 'solver.alt'\nCEND\nSET 1 = 1,2\nBEGIN BULK\n{card}{GRIDS}ENDDATA\nGRID,1,,9.\n"
    )
    mesh = model.mesh
    assert (mesh.points[mesh.blocks[0].corners[0]] == CUBE).all()
    assert (mesh.element_ids.tolist(), mesh.cell_field("nastran:ref").tolist(), model.warnings) == (
        [7],
        [3],
        (),
    )


def test_numbers_in_every_spelling(read):
    grids = "GRID           1        -1.5-2  .25+1   1.D1\n"
    mesh = read(grids + "GRID           2        12345.67-2345.67-1.234-5\nCONROD,1,1,2,5\n").mesh
    assert mesh.points.tolist() == [[-0.015, 2.5, 10], [12345.67, -2345.67, -1.234e-5]]


def test_elements_keep_their_order_across_shapes(read):
    model = read(
        GRIDS + "CQUAD4,30,,1,2,3,4,45.,.1\nCTRIA3,10,1,1,2,5\nCBAR,5,1,1,2,0.,0.,1.\nCQUAD4,20,1,5,6,7,8\n"
    )
    assert [block.shape for block in model.mesh.blocks] == ["quad", "triangle", "quad"]
    assert (model.mesh.element_ids.tolist(), edges_of(model.graph)) == ([30, 10, 20], {(0, 1): 1})


def test_coordinate_systems(read):
    systems = (
        "CORD2R,1,,10.,0.,0.,10.,0.,1.\n,10.,1.,0.\n"  # Moved along x, and turned a quarter about z.
        "CORD2C,2,1,0.,0.,0.,0.,0.,1.\n,1.,0.,0.\n"
        "CORD2S,3,,0.,0.,0.,0.,0.,1.\n,1.,0.,0.\n"
        "CORD1R,4,5,6,7\nGRDSET,,1\n"
    )
    grids = "GRID,1,,1.,0.,0.\nGRID,2,2,2.,90.,3.\nGRID,3,3,2.,90.,90.\nGRID,4,4,1.,2.,3.\n"
    frame = "GRID,5,0,0.,0.,0.\nGRID,6,0,1.,0.,0.\nGRID,7,0,0.,1.,0.\n"
    points = read(systems + grids + frame + "CTETRA,1,1,1,2,3,4\n").mesh.points
    np.testing.assert_allclose(points[:4], [(10, 1, 0), (8, 0, 3), (0, 2, 0), (3, 1, 2)], atol=1e-12)


@pytest.mark.parametrize("nodes", ["1,2,3,4,5,6", "1,4,2,5,3,6", "1,,2,,3", "1,2,3"])
def test_either_order_of_an_axisymmetric_triangle(nodes, read):
    places = [(0, 0), (2, 0), (0, 2), (1, 0), (1, 1), (0, 1)]
    grids = "".join(f"GRID,{number},,{x}.,0.,{z}.\n" for number, (x, z) in enumerate(places, 1))
    assert read(f"{grids}CTRAX6,1,1,{nodes}\n").mesh.blocks[0].corners.tolist() == [[0, 1, 2]]


@pytest.mark.parametrize("copies", [1, 2])
def test_an_element_keeps_the_mid_side_nodes_that_it_has(read, copies):
    bulk = (
        (SMALL / "nastran_partial_midside.bdf").read_text().removeprefix("BEGIN BULK").replace("ENDDATA", "")
    )
    model = antmesh.load(read("BEGIN SUPER=2".join([bulk] * copies)), nodal=True)
    assert (model.graph.vertex_count, model.graph.edge_count) == (9 * copies, 30 * copies)
    assert len(model.warnings) == copies - 1  # Two bodies.


def test_every_node_of_a_cquad_goes_with_its_element(read, tmp_path):
    grids = "".join(f"GRID,{number},,{number}.,{number % 3}.\n" for number in range(1, 12))
    model = read(f"{grids}CQUAD,1,1,1,2,3,4,5,6\n,7,8,9\nCQUAD8,2,1,2,10,11,3,,\n,,6\n")
    assert [block.type for block in model.mesh.source.cells] == ["quad9", "quad"]
    antmesh.evaluate(model, [1, 0]).save(tmp_path / "deck.npart")
    assert np.loadtxt(tmp_path / "deck.npart")[[0, 3, 4, 6, 7, 8, 9]].tolist() == [1] * 6 + [0]


def test_each_superelement_numbers_its_own_nodes(read):
    model = read(f"BEGIN BULK\n{GRIDS}{HEXAHEDRON}BEGIN SUPER=2\n{GRIDS}{HEXAHEDRON}ENDDATA\n")
    assert (model.graph.vertex_count, model.graph.edge_count, len(model.mesh.points)) == (2, 0, 16)


def test_an_include_may_run_over_lines_and_hold_the_start_of_the_bulk(read, tmp_path):
    (tmp_path / "grids.blk").write_text(f"BEGIN BULK\n{GRIDS}")
    assert read(f"SOL 101\nCEND\ninclude 'gri\n   ds.blk'\n{HEXAHEDRON}").graph.vertex_count == 1


def test_a_deck_that_may_be_cut_off_says_so(read):
    assert "ENDDATA" in read(f"BEGIN BULK\n{GRIDS}{HEXAHEDRON}").warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GRIDS + HEXAHEDRON.replace(",8", ",9"), "uses node 9"),
        (GRIDS + "CHEXA,7,3,1,2,3,4,5,6\n", "CHEXA 7 lacks a corner"),
        (GRIDS + "GRID,1,,5.\n" + HEXAHEDRON, "GRID 1 is defined twice"),
        (GRIDS.replace("GRID,1,,", "GRID,1,5,") + HEXAHEDRON, "system 5 is missing"),
        (GRIDS.replace("GRID,1,,", "GRID,1,5,") + "CORD2R,5,5\n" + HEXAHEDRON, "rests on itself"),
        (GRIDS + "CTRIA3,1,1,1,2,3\n=,*1,=,*1,*1,*1\n", "ECHO=PUNCH"),
        (GRIDS + "CTRIA3 1 1 1 2 3\n", "out of its columns"),
        (GRIDS + "CIHEX2,1,1,1,2,3\n", "CIHEX2"),
    ],
)
def test_refusals(text, cause, read):
    with pytest.raises(antmesh.InputError, match=f"deck.bdf: .*{cause}"):
        read(text)
