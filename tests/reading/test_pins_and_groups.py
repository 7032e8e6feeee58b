"""Several weights, pins and groups, from each of their sources."""

import numpy as np
import pytest

import antmesh
from antmesh.reading.groups import read_fixed, read_groups
from antmesh.reading.sets import set_names
from antmesh.reading.weights import read_loads
from antmesh.runs.posing import pose_on
from support.graphs import grid

NODES = "".join(f"{1 + node},{node % 5},{node // 5}\n" for node in range(10))
DECK = f"""*NODE
{NODES}*ELEMENT,TYPE=CPS4
11,1,2,7,6
12,2,3,8,7
13,3,4,9,8
14,4,5,10,9
*ELEMENT,TYPE=T2D2,ELSET=BAFFLE
20,3,8
*ELSET,ELSET=LEFT
11,12
*ELSET,ELSET=LAST
14
*NSET,NSET=CORNER
1
"""
GMSH = f"""$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n1 7 "inlet"\n2 7 "steel"\n$EndPhysicalNames
$Nodes\n10\n{NODES.replace(",", " ").replace(chr(10), " 0" + chr(10))}$EndNodes
$Elements\n4\n1 1 2 7 1 1 6\n2 3 2 8 1 1 2 7 6\n3 3 2 8 1 2 3 8 7\n4 3 2 7 2 3 4 9 8\n$EndElements
"""


@pytest.fixture
def strip(tmp_path):
    (tmp_path / "strip.inp").write_text(DECK)
    return antmesh.load(tmp_path / "strip.inp")


def test_sets_of_elements_sides_and_nodes_become_groups_and_pins(strip):
    assert read_groups(strip, "BAFFLE").tolist() == [-1, 0, 0, -1]
    assert read_groups(strip, "LEFT, LAST").tolist() == [0, 0, -1, 1]
    assert read_groups(strip, ["LEFT", "BAFFLE"]).tolist() == [0, 0, 0, -1]
    for source in ({"CORNER": 1, "LAST": 0}, "CORNER=1,LAST=0", ["CORNER=1", "LAST=0"], ["LAST", "CORNER"]):
        assert read_fixed(strip, source).tolist() == [1, -1, -1, 0]
    nodal = antmesh.load(strip, nodal=True)
    assert np.flatnonzero(read_groups(nodal, "BAFFLE") == 0).tolist() == [2, 7]


def test_physical_groups_are_sets_though_they_share_a_tag(tmp_path):
    (tmp_path / "strip.msh").write_text(GMSH)
    model = antmesh.load(tmp_path / "strip.msh")
    assert set_names(model) == ["inlet", "steel"]
    assert read_fixed(model, "inlet=1,steel=0").tolist() == [1, -1, 0]


def test_files_hold_pins_and_tables_of_weights(strip, tmp_path):
    path, table = tmp_path / "numbers.txt", [[5, 1], [2, 0], [2, 3], [1, 3]]
    path.write_text("-1\n1\n-1\n0\n")
    assert read_fixed(strip, path).tolist() == read_groups(strip, str(path)).tolist() == [-1, 1, -1, 0]
    for text in ("5 1\n2 0\n2\t3\n1 3\n", "fluid,dust\n5,1\n2,0\n2,3\n1,3\n"):
        path.write_text(text)
        assert read_loads(strip, path).tolist() == table
    assert read_loads(strip, table).tolist() == read_loads(strip, list(np.transpose(table))).tolist() == table
    assert read_loads(strip, ["element_id", path])[:, 0].tolist() == [11, 12, 13, 14]
    for text, cause in (("1,5\n2,5\n0,5\n1,5\n", "no comma"), ("1 9\n2 9\n3 9\n4 9\n", "counts the lines")):
        path.write_text(text)
        with pytest.raises(antmesh.InputError, match=cause):
            read_loads(strip, path)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"fixed": [0, -1, -1, 1], "together": [4, -1, -1, 4]}, "element 11 to part 0, but element 14 to"),
        ({"together": "LEFT,BAFFLE"}, "group of elements 11, 12 and 13 weighs 3, but no part may"),
        ({"together": "LEFT", "weights": [[1, 5], [1, 5], [1, 1], [1, 1]]}, "weighs 10 in weight 2"),
        ({"fixed": [0, -1, 0, -1], "together": "LEFT"}, "3 is pinned to it: elements 11, 12 and 13"),
        ({"fixed": "LEFT=0,BAFFLE=1"}, "pins element 12 to part 1, but an earlier set to part 0"),
        ({"fixed": "LAST=2"}, "pins element 14 to a part beyond the last"),
        ({"fixed": [0, 0, 0, 0], "imbalance": 1}, "only 1 of the 2 parts can be filled"),
        ({"fixed": "LAST=x"}, "must be pinned to a part"),
        ({"fixed": [0.5, 0, 0, 0]}, "entry 1 is 0.5"),
        ({"fixed": np.ones(4, bool)}, "true and false"),
        ({"together": [0, 0]}, "has 2 groups"),
        ({"together": "LEFTT"}, "no set 'LEFTT'.*LEFT, LAST"),
        ({"weights": np.eye(4)[:, :2] * [1, 0]}, "every weight is 0 in column 2"),
        ({"objective": "edges"}, "cut or volume"),
        ({"migration": 1}, "Give that as initial"),
        ({"migration": -1, "initial": [0, 0, 1, 1]}, "a price from 0"),
    ],
)
def test_conflicts_name_their_elements(strip, settings, cause):
    with pytest.raises(antmesh.InputError, match=cause):
        pose_on(strip, 2, **settings)


def test_a_metis_graph_keeps_all_of_its_weights(tmp_path):
    loads = np.random.default_rng(1).integers(0, 9, (12, 3))
    antmesh.evaluate(grid(3, 4), np.arange(12) % 2, weights=loads).save(tmp_path / "three.graph")
    assert (tmp_path / "three.graph").read_text().startswith("12 17 010 3\n")
    assert antmesh.load(tmp_path / "three.graph").loads.tolist() == loads.tolist()
