import numpy as np
import pytest

import antmesh
from antmesh.reading.formats.abaqus_types import element_shape
from support.mesh_files import edges_of, load_text

NODES = "*Node\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n5, 2, 0\n6, 2, 1\n"
ELEMENTS = "*Element, type=S4R\n10, 1, 2, 3, 4\n20, 2, 5, 6, 3\n"
CENTRES = np.array([(0.5, 0.5, 0), (1.5, 0.5, 0)])


def assembly(instances):
    return f"*Part, name=P\n{NODES}{ELEMENTS}*End Part\n*Assembly, name=A\n{instances}*End Assembly\n"


@pytest.fixture
def read(tmp_path):
    return lambda text: load_text(tmp_path, "deck.inp", text)


@pytest.mark.parametrize(
    ("known", "names"),
    [
        (("line", 2), "B21 B23 B31OSH B33 T3D2H PIPE31 ELBOW31B SAX1 R2D2 DC1D2 FRAME3D"),
        (("line", 3), "B22 B32R T2D3 SAX2 DC1D3"),
        (("triangle", 3), "CPE3 CPS3T CAX3H S3R STRI3 DS3 M3D3 R3D3 DC2D3"),
        (("triangle", 6), "CPE6MH CPS6M STRI65 S6 DCAX6 CGAX6"),
        (("quad", 4), "CPE4R CPEG4 CAX4RT S4R5 SFM3D4R COH2D4 AC2D4 CINPE4"),
        (("quad", 8), "CPS8R CPE8RH S8R5 DC2D8 M3D8"),
        (("quad", 9), "S9R5 M3D9R"),
        (("tetra", 4), "C3D4H DC3D4 F3D4"),
        (("tetra", 10), "C3D10 C3D10MT C3D10HS AC3D10"),
        (("pyramid", 5), "C3D5"),
        (("wedge", 6), "C3D6T SC6R COH3D6"),
        (("hexahedron", 8), "C3D8RT DC3D8 SC8R EC3D8R CSS8 COH3D8 CIN3D8"),
        (("hexahedron", 20), "C3D20RH DC3D20 C3D27R"),
        (None, "U7 GKPS6 CAXA41 CIN3D12R"),
    ],
)
def test_element_names(known, names):
    assert {element_shape(name) for name in names.split()} == {known}


@pytest.mark.parametrize(
    "text",
    [
        ELEMENTS + NODES,
        NODES + "*ELEMENT,\n TYPE = S4R,\n ELSET=all\n10, 1, 2,\n** between\n3, 4\n\n20, 2, 5\n6, 3,\n",
        NODES.replace("1, 0, 0", "1").replace("4, 0, 1", "4, , 1.D0, 0, 0.5, 0.5, 0.7") + ELEMENTS,
        (NODES + ELEMENTS).replace("\n", ",,,\n"),
        NODES + ELEMENTS + "*Element, type=MASS\n30, 1\n*Element, type=SPRINGA\n31, 1, 6\n",
        NODES + ELEMENTS + "*Step\n*Include, input=loads.inp\n*Node Print\nU\n*Element Output\nS\n",
        assembly("*Instance, name=I, part=p\n*End Instance\n*Element, type=CONN3D2\n1, I.1, I.5\n"),
        "*Part, name=P\n*End Part\n*Assembly\n*Instance, name=I, part=P\n"
        f"{NODES}{ELEMENTS}*End Instance\n*End Assembly\n",
    ],
)
def test_ways_of_writing_one_deck(text, read):
    model = read(text)
    np.testing.assert_allclose(model.mesh.centroids, CENTRES)
    assert (model.mesh.element_ids.tolist(), edges_of(model.graph), model.warnings) == (
        [10, 20],
        {(0, 1): 1},
        (),
    )


def test_an_instance_is_moved_and_then_turned(read):
    second = "*Instance, name=J, part=P\n10, 0, 0\n10, 0, 0, 10, 0, 1, 90\n*End Instance\n"
    mesh = read(assembly("*Instance, name=I, part=P\n*End Instance\n" + second)).mesh
    np.testing.assert_allclose(mesh.centroids, [*CENTRES, (9.5, 0.5, 0), (9.5, 1.5, 0)])
    assert (mesh.element_ids.tolist(), mesh.cell_field("instance").tolist()) == ([10, 20] * 2, [1, 1, 2, 2])


def test_local_and_cylindrical_axes(read):
    turned = read(f"*System\n5, 0, 0, 5, 1, 0\n4, 0, 0\n{NODES}*System\n*Node\n7, 1, 2, 3\n{ELEMENTS}").mesh
    np.testing.assert_allclose(turned.centroids, [(4.5, 0.5, 0), (4.5, 1.5, 0)])
    assert turned.points[-1].tolist() == [1, 2, 3]
    ring = read("*Node, system=C\n1, 2, 0, 0\n2, 2, 90, 1\n*Element, type=B31\n1, 1, 2\n").mesh
    np.testing.assert_allclose(ring.points, [(2, 0, 0), (0, 2, 1)], atol=1e-12)


def test_a_beams_orientation_node_joins_nothing(read):
    assert edges_of(read(NODES + "*Element, type=B31\n1, 1, 2, 4\n2, 5, 6, 4\n3, 2, 5, 4\n").graph) == {
        (0, 2): 1,
        (1, 2): 1,
    }


def test_sets_are_kept_across_instances(read):
    instances = "".join(f"*Instance, name={name}, part=P\n*End Instance\n" for name in "IJ")
    sets = "*Elset, elset=Tip, instance=j, generate\n20, 999999999, 10\n*Nset, nset=Root, instance=J\n1, 4,\n"
    source = read(assembly(instances + sets + "*Nset, nset=Both, instance=J\nroot, 6\n")).mesh.source
    assert [members if members is None else members.tolist() for members in source.cell_sets["Tip"]] == [
        None,
        [1],
    ]
    assert {name: nodes.tolist() for name, nodes in source.point_sets.items()} == {
        "Root": [6, 9],
        "Both": [6, 9, 11],
    }


def test_includes_as_windows_names_them(read, tmp_path):
    (tmp_path / "Mesh").mkdir()
    (tmp_path / "Mesh" / "all.inp").write_text('*Node, input=rows.txt\n*INCLUDE, INPUT="my cells.inp"\n')
    (tmp_path / "Mesh" / "rows.txt").write_text(NODES.removeprefix("*Node\n"))
    (tmp_path / "my cells.inp").write_text(ELEMENTS, "utf-16")
    np.testing.assert_allclose(read("*Include, input=mesh\\ALL.inp\n").mesh.centroids, CENTRES)


def test_a_missing_include_is_a_warning_only_if_the_mesh_looks_whole(read):
    assert "steel.inp" in read(NODES + ELEMENTS + "*Include, input=steel.inp\n").warnings[0]
    for text in (NODES, ELEMENTS, NODES + "*Element, type=S4\n1, 1, 2, 3, 4\n"):
        with pytest.raises(antmesh.InputError, match=r"needs the file rest\.inp"):
            read(text + "*Include, input=rest.inp\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (NODES + ELEMENTS.replace("6, 3", "7, 3"), "uses node 7"),
        (NODES + ELEMENTS.replace(", 6, 3", ""), "3 numbers where 5"),
        (NODES + ELEMENTS.replace("10, 1, 2, 3, 4", "10, 1, 2, 3") + "30, 1, 2, 3, 4\n", "4 numbers where 5"),
        (NODES.replace("2, 1\n", "2, nan\n") + ELEMENTS, "not a finite position"),
        (NODES.replace("2, 1\n", "2, <h>\n") + ELEMENTS, "'<h>' is not a number"),
        (NODES + ELEMENTS.replace("S4R", "U99"), "unknown type 'U99'"),
        (NODES + ELEMENTS + "*Elgen\n10, 5\n", r"\*ELGEN"),
        (NODES, "no elements"),
        ("*Include, input=deck.inp\n", "includes itself"),
        (assembly("*Instance, name=I, part=Q\n*End Instance\n"), "part 'Q'"),
        (f"*Part, name=P\n{NODES}{ELEMENTS}", "cut off"),
    ],
)
def test_refusals(text, cause, read):
    with pytest.raises(antmesh.InputError, match=f"deck.inp: .*{cause}"):
        read(text)
