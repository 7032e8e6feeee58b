"""Kratos, Netgen, Tecplot, Ansys and rarer formats, in the forms that their own programs write."""

import struct
import sys

import h5py
import meshio
import numpy as np
import pytest

import antmesh
from antmesh.reading.detection import read_file
from antmesh.reading.files import Reading
from antmesh.reading.sets import set_members
from support.mesh_files import GRID_CENTRES, GRID_POINTS, GRID_QUADS, edges_of, load_text
from support.volumes import volumes

CUBE = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], float)
VTK_EDGES = {
    "tetra10": "01 12 20 03 13 23",
    "wedge12": "01 12 20 34 45 53",
    "wedge15": "01 12 20 34 45 53 03 14 25",
    "pyramid13": "01 12 23 30 04 14 24 34",
    "hexahedron20": "01 12 23 30 45 56 67 74 04 15 26 37",
    "hexahedron27": "01 12 23 30 45 56 67 74 04 15 26 37 07 16 05 27 02 46 06",
}


def lines(rows, first=None, between=""):
    return "".join(
        ("" if first is None else f"{number} ") + between + " ".join(map(str, row)) + "\n"
        for number, row in enumerate(rows, first or 0)
    )


def on_cube(nodes):
    """Each word is a corner of the unit cube, or the middle of two."""
    return np.array([CUBE[[*map(int, word)]].mean(axis=0) for word in nodes.split()])


def assert_sound(mesh, kind, volume):
    (block,) = mesh.source.cells
    places = mesh.points[block.data[0]]
    middles = [places[[*map(int, edge)]].mean(axis=0) for edge in VTK_EDGES[kind].split()]
    assert (block.type, volumes(mesh).sum()) == (kind, pytest.approx(volume))
    np.testing.assert_allclose(places[-len(middles) :], middles)


def kratos(points, *blocks):
    nodes = f"Begin Nodes\n{lines(points, 11)}End Nodes\n"
    return nodes + "".join(
        f"Begin {title}// GUI group\n{lines(np.add(cells, 11), 1, '0 ')}End {title.split()[0]}\n"
        for title, cells in blocks
    )


@pytest.mark.parametrize(
    ("name", "nodes", "kind"),
    [
        ("SmallDisplacementElement3D4N", "0 1 3 4", "tetra"),
        ("ShellThickElementCorotational3D4N", "0 1 6 3", "quad"),
        ("SomethingNew3D4N", "0 1 2 3", "quad"),
        ("VMS2D", "0 1 2", "triangle"),
        ("LinearElement2D3N", "0 1 2", "triangle"),
        ("TimoshenkoCurvedBeamElement2D3N", "0 2 1", "line3"),
        ("SolidShellElementSprism3D6N", "0 1 3 4 5 7", "wedge"),
        ("Element2D6N", "0 1 3 01 13 30", "triangle6"),
        ("UPwSmallStrainInterfaceElement3D6N", "0 1 3 0 1 3", "wedge"),
    ],
)
def test_the_shape_of_a_kratos_element(tmp_path, name, nodes, kind):
    text = kratos(on_cube(nodes), (f"Elements {name}", [range(len(nodes.split()))]))
    assert load_text(tmp_path, "a.mdpa", text).mesh.source.cells[0].type == kind


@pytest.mark.parametrize(
    ("nodes", "kind", "volume"),
    [
        ("0 1 3 4 5 7 01 13 30 04 15 37 45 57 74", "wedge15", 0.5),
        ("0 1 2 3 4 5 6 7 01 12 23 30 04 15 26 37 45 56 67 74 02 05 16 27 07 46 06", "hexahedron27", 1),
    ],
)
def test_the_order_of_kratos_nodes(tmp_path, nodes, kind, volume):
    count = len(nodes.split())
    text = kratos(on_cube(nodes), (f"Elements Element3D{count}N", [range(count)]))
    assert_sound(load_text(tmp_path, "a.mdpa", text).mesh, kind, volume)


def test_kratos_conditions_are_no_elements_and_sub_model_parts_are_sets(tmp_path):
    text = kratos(
        GRID_POINTS,
        ("Elements MembraneElement3D4N", GRID_QUADS),
        ("Conditions SurfaceLoadCondition3D4N", GRID_QUADS[:1]),
        ("Conditions LineCondition3D2N", [(0, 1), (7, 11)]),
    )
    listed = "\tBegin SubModelPart{0}\n\t{1}\n\tEnd SubModelPart{0}\n".format
    text += f"Begin SubModelPart A\n{listed('Elements', 2)}Begin SubModelPart B\n{listed('Conditions', 2)}"
    model = load_text(tmp_path, "a.mdpa", text + "End SubModelPart\n" * 2)
    np.testing.assert_allclose(model.mesh.centroids, GRID_CENTRES)
    assert [set_members(model, name).tolist() for name in ("A", "A.B")] == [[1], [5]]
    assert "conditions of their dimension" in model.warnings[0]


@pytest.mark.parametrize(
    ("nodes", "kind", "volume"),
    [("0 3 1 4 03 01 04 31 34 14", "tetra10", 1 / 6), ("0 3 1 4 7 5 01 03 31 45 47 75", "wedge12", 0.5)],
)
def test_the_order_of_netgen_nodes(tmp_path, nodes, kind, volume):
    count = len(nodes.split())
    cells = f"volumeelements\n1\n{lines([[1, count, *range(1, count + 1)]])}"
    text = f"mesh3d\n{cells}points\n{count}\n{lines(on_cube(nodes))}curvedelements\n2\n1\nf\nt\nendmesh\n"
    assert_sound(load_text(tmp_path, "a.vol", text).mesh, kind, volume)


@pytest.mark.parametrize(
    "edges",
    [
        "edgesegmentsgi3\n1\n8 12 -1 -1 0 1 1",
        "edgesegmentsgi2\n1\n2 0 8 12 -1 -1 1 0 1 0 1 1",
        "surf1 surf2 p1 p2\nedgesegmentsgi2\n1\n2 0 8 12 -1 -1\n1 0 1 0 1 1",
    ],
)
def test_netgen_boundaries_of_every_version(tmp_path, edges):
    faces = f"surfaceelements\n6\n{lines(GRID_QUADS + 1, between='2 1 0 0 4 ')}"
    names = "bcnames\n2\n1\tdefault\n2\tright side\nidentificationnames\n1\npoints\n"
    text = f"mesh3d\ndimension\n2\n{faces}{edges}\npoints\n12\n{lines(GRID_POINTS)}{names}endmesh\n"
    assert set_members(load_text(tmp_path, "a.vol", text), "right side").tolist() == [5]


BY_POINT, BY_BLOCK, QUADS = lines(GRID_POINTS[:, :2]), lines(GRID_POINTS.T[:2]), lines(GRID_QUADS + 1)
ZONE = "ZONE N=12, E=6, ZONETYPE=FEQuadrilateral"
TECPLOT = {
    "ordered": f"ZONE I=4, J=3\n{BY_POINT}",
    "ordered blocks": f"zone i=4 j=1 k=3 f=block\n{BY_BLOCK}",
    "any line breaks": f"{ZONE} DATAPACKING=POINT\n" + (BY_POINT + QUADS).replace("\n", " ", 15),
    "repeats": f"{ZONE}\n{'0 1 2 3 ' * 3}\n4*0, 4*1, 4*2.0D0\n{QUADS}",
    "records": f'{ZONE} T="#1, N=2"\nAUXDATA a.b="c"\n{BY_BLOCK}{QUADS}TEXT X=1, T="t"\nGEOMETRY X=1\n1\n',
    "times": "".join(f"{ZONE} SOLUTIONTIME={time}\n{BY_BLOCK}{QUADS}" for time in (0.5, 1)),
    "shared steps": f"{ZONE}\n{BY_BLOCK}{QUADS}{ZONE} VARSHARELIST=([1,2]=1) CONNECTIVITYSHAREZONE=1\n",
    "shared nodes": f"{ZONE} E=2\n{BY_BLOCK}{lines(GRID_QUADS[:2] + 1)}"
    f"{ZONE} E=4 VARSHARELIST=([1-2])\n{lines(GRID_QUADS[2:] + 1)}",
}


@pytest.mark.parametrize("form", TECPLOT)
def test_forms_of_tecplot(tmp_path, form):
    model = load_text(tmp_path, "a.dat", f'VARIABLES = "X" "Y"\n{TECPLOT[form]}')
    np.testing.assert_allclose(model.mesh.centroids, GRID_CENTRES)
    assert model.graph.edge_count == 7


def test_tecplot_fields_on_cells(tmp_path):
    zone = f"{ZONE} VARLOCATION=([3,5]=CELLCENTERED) PASSIVEVARLIST=[4]\n{BY_BLOCK}6*1 1 2 3 4 5 6\n{QUADS}"
    mesh = load_text(tmp_path, "a.dat", f"VARIABLES=x,y,a,b,c\n{zone}").mesh
    assert mesh.cell_field("c").tolist() == [1, 2, 3, 4, 5, 6]


def ansys(points, *elements):
    """As Workbench writes it. Each element is its type and its nodes, and has a block of its own."""
    nodes = "".join(f"{n:9}{x:20.9E}{y:20.9E}{z:20.9E}\n" for n, (x, y, z) in enumerate(points, 1))
    text = f"/prep7\nnblock,3,,{len(points)}\n(1i9,3e20.9e3)\n{nodes}-1\n"
    for number, (kind, cell) in enumerate(elements, 1):
        words = [f"{word:9}" for word in (1, number, 1, 1, 0, 0, 0, 0, len(cell), 0, number, *cell)]
        record = "\n".join("".join(words[first : first + 19]) for first in range(0, len(words), 19))
        text += f"et,{number},{kind}\neblock,19,solid,,1\n(19i9)\n{record}\n-1\n"
    return text


def read_here(folder, name, text):
    """Without the second that a process of its own takes."""
    (folder / name).write_text(text)
    return antmesh.load(read_file(Reading(folder).open(folder / name)))


@pytest.mark.parametrize(
    ("corners", "kind", "volume"),
    [
        ("01234567", "hexahedron20", 1),
        ("01334577", "wedge15", 1 / 2),
        ("01234444", "pyramid13", 1 / 3),
        ("01334444", "tetra10", 1 / 6),
    ],
)
def test_collapsed_ansys_bricks(tmp_path, corners, kind, volume):
    pytest.importorskip("mapdl_archive")
    edges = [corners[int(a)] + corners[int(b)] for a, b in VTK_EDGES["hexahedron20"].split()]
    points, cell = np.unique(on_cube(" ".join([*corners, *edges])), axis=0, return_inverse=True)
    assert_sound(read_here(tmp_path, "a.cdb", ansys(points, ("solid186", cell + 1))).mesh, kind, volume)


def test_an_ansys_archive_of_several_blocks(tmp_path):
    pytest.importorskip("mapdl_archive")
    text = ansys(GRID_POINTS, *((181, quad + 1) for quad in GRID_QUADS), (174, GRID_QUADS[0] + 1))
    model = load_text(tmp_path, "ds.dat", text + "CMBLOCK,TOP,ELEM,2\n(8i10)\n         4        -6\n")
    np.testing.assert_allclose(model.mesh.centroids, GRID_CENTRES)
    assert (set_members(model, "TOP").tolist(), model.warnings) == ([3, 4, 5], ())
    with pytest.raises(antmesh.InputError, match="cut off"):
        read_here(tmp_path, "a.cdb", text[:-30])


def test_ansys_without_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "mapdl_archive", None)
    with pytest.raises(antmesh.InputError, match="pip install mapdl-archive"):
        read_here(tmp_path, "a.cdb", ansys(CUBE, (185, range(1, 9))))


def test_permas_with_indents_comments_and_continuations(tmp_path):
    nodes = lines(on_cube("0 01 1 13 3 30 04 14 34 4"), 1).replace("\n3 ", "\n! more\n3 ")
    text = f"  $ELEMENT TYPE = TET10 ESET = A\n7 1 2 3 4 5\n  & 6 7 8 9 10\n  $COOR NSET = B\n{nodes}$FIN\n"
    assert_sound(load_text(tmp_path, "a.dato", text).mesh, "tetra10", 1 / 6)


def test_avs_of_mixed_shapes_with_fields(tmp_path):
    cells = "5 1 quad 1 2 6 5\n3 2 tri 2 7 6\n"
    text = f"12 2 0 1 0\n{lines(GRID_POINTS, 1)}{cells}1 1\nheat, K\n3 30\n5 50\n"
    assert load_text(tmp_path, "a.avs", text).mesh.cell_field("heat").tolist() == [50, 30]


def test_flac3d_in_long_words_with_groups(tmp_path):
    points = lines([*CUBE, (0, 0, -1)], 1).replace(" ", ", ").replace("\n", "\nGRIDPOINT ")
    text = f"GRIDPOINT {points[:-10]}Z B8 1 1 2 4 5 3 8 6 7\nzone P5 2 1 4 2 9 3\nZGROUP rock\n2\n"
    model = load_text(tmp_path, "a.f3grid", text)
    assert (edges_of(model.graph), set_members(model, "zone:rock:1").tolist()) == ({(0, 1): 1}, [1])


def test_a_text_ugrid_keeps_its_digits(tmp_path):
    points = on_cube("0 1 3 4") + 1e9
    mesh = load_text(tmp_path, "a.ugrid", f"4 1 0 1 0 0 0\n{lines(points)}1 2 3\n5\n1 2 3 4\n").mesh
    assert (mesh.points == points).all()


def test_moab_nodes_need_not_start_at_1(tmp_path):
    with h5py.File(tmp_path / "a.h5m", "w") as root:
        root["tstt/nodes/coordinates"] = np.vstack([GRID_POINTS, [(9, 9, 9)]])
        root["tstt/nodes/coordinates"].attrs["start_id"] = 2
        root["tstt/elements/Quad4/connectivity"] = GRID_QUADS + 2
    np.testing.assert_allclose(antmesh.load(tmp_path / "a.h5m").mesh.centroids, GRID_CENTRES)


def test_cells_that_meshio_would_pass_over_are_refused(tmp_path):
    curved = struct.pack("<8i7i", 1, 2, 3, 0, 3, 24, 0, 1, *range(1, 8)) + struct.pack("<i", 54)
    with pytest.raises(antmesh.InputError, match="TrianglesP2"):
        load_text(tmp_path, "a.meshb", curved)
    cells = [("quad", GRID_QUADS[:2]), ("triangle", [[2, 3, 7]]), ("quad", GRID_QUADS[3:])]
    meshio.write(tmp_path / "a.hmf", meshio.Mesh(GRID_POINTS, cells))
    with pytest.raises(antmesh.InputError, match="several blocks of one shape"):
        read_file(Reading(tmp_path).open(tmp_path / "a.hmf"))
