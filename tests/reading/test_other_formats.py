"""What meshio writes must read back, and so must the forms that only other programs write."""

import struct

import h5py
import meshio
import netCDF4
import numpy as np
import pytest

import antmesh
from support.mesh_files import (
    GRID_CENTRES,
    GRID_POINTS,
    GRID_QUADS,
    SMALL,
    assert_same_mesh,
    edges_of,
    load_text,
    sharing,
)

POINT_LINES = "".join(f"{x} {y} {z}\n" for x, y, z in GRID_POINTS)
# A quad, two triangles and a quad: readers that sort by shape get the order wrong.
FACES = [[0, 1, 5, 4], [1, 2, 6], [1, 6, 5], [2, 3, 7, 6]]


def lines(template, base=0, rows=FACES):
    return "".join(
        template.format(n=len(row), row=" ".join(str(node + base) for node in row)) for row in rows
    )


def ply(order):
    head = (
        f"ply\nformat {order} 1.0\ncomment ä\nelement vertex 12\nproperty short mark\nproperty float x\n"
        "property float y\nproperty float z\nelement face 4\nproperty uchar red\n"
        "property list ushort int vertex_index\nproperty list uchar float texcoord\n"
        "element edge 0\nproperty int vertex1\nend_header\n"
    )
    if order == "ascii":
        return (
            head + "".join(f"7 {line}\n" for line in POINT_LINES.splitlines()) + lines("9 {n} {row} 1 0.5\n")
        )
    end = "<" if "little" in order else ">"
    points = b"".join(struct.pack(f"{end}h3f", 7, *point) for point in GRID_POINTS)
    faces = b"".join(struct.pack(f"{end}BH{len(row)}iBf", 9, len(row), *row, 1, 0.5) for row in FACES)
    return head.encode("latin-1") + points + faces


def xdmf(grids):
    return f'<Xdmf xmlns:xi="http://www.w3.org/2001/XInclude"><Domain>{grids}</Domain></Xdmf>'


def grid(kind, cells, extra="", points=POINT_LINES):
    topology = f'<Topology Type="{kind}"><DataItem DataType="Int">{cells}</DataItem></Topology>'
    return f'<Grid Name="mesh">{topology}<Geometry><DataItem>{points}</DataItem></Geometry>{extra}</Grid>'


MIXED = "5 0 1 5 4  4 1 2 6  3 3 1 6 5  1 1 0  34 0 1 2  5 2 3 7 6"
OBJ_POINTS = "".join(f"v {line} 0.5 0.5 0.5\n" for line in POINT_LINES.splitlines())
SAME_FACES = {
    "text.ply": ply("ascii"),
    "little.ply": ply("binary_little_endian"),
    "big.ply": ply("binary_big_endian"),
    "colours.off": f"COFF 12 4 0\n# comment\n{POINT_LINES}" + lines("{n} {row} 0.5 0.5 0.5\n"),
    "relative.obj": f"mtllib a.mtl\n{OBJ_POINTS}vt 0 0\ng a\n" + lines("f {row}/1\nl 1 2\n", -12),
    "mixed.xdmf": xdmf(grid("Mixed", MIXED)),
    "by_shape.xdmf": xdmf(
        grid("Quadrilateral", "0 1 5 4") + grid("Triangle", "1 2 6 1 6 5") + grid("Quadrilateral", "2 3 7 6")
    ),
    "tags.xdmf": xdmf(grid("Mixed", MIXED) + grid("Triangle", "6 5 1") + grid("PolyLine", "0 1")),
    "mixed.su2": "% c\nNDIME = 3\nNPOIN= 12 12\n"
    + POINT_LINES
    + "NELEM= 4\n"
    + lines("{n} {row}\n\n").replace("\n3 ", "\n5 ").replace("4 0", "9 0").replace("4 2", "9 2"),
    "sections.mesh": "MeshVersionFormatted\n1\nDimension\n3\nVertices 12\n"
    + POINT_LINES.replace("\n", " 0\n")
    + "Quadrilaterals\n1\n1 2 6 5 0\nRequiredEdges\n1\n1\nTrianglesP2\n2\n2 3 7 1 1 1 0\n2 7 6 1 1 1 0\n"
    "Tetrahedra\n0\nQUADRILATERALS\n1\n3 4 8 7 0\nEnd\n",
}


@pytest.mark.parametrize("name", SAME_FACES)
def test_mixed_faces_keep_their_order(name, tmp_path):
    model = load_text(tmp_path, name, SAME_FACES[name])
    np.testing.assert_allclose(model.mesh.centroids, [GRID_POINTS[face].mean(axis=0) for face in FACES])
    assert set(edges_of(model.graph)) == {(0, 2), (1, 2), (1, 3)}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "suffix",
    "avs cgns dato e f3grid hmf mdpa med mesh meshb node su2 tec lb8.ugrid vol vol.gz xdmf xml".split(),  # noqa: SIM905
)
def test_what_meshio_writes(suffix, tmp_path):
    points, tetrahedra = (
        np.vstack([np.zeros(3), np.eye(3), np.ones(3)]),
        np.array([[0, 1, 2, 3], [1, 2, 3, 4]]),
    )
    meshio.write(tmp_path / f"pair.{suffix}", meshio.Mesh(points, [("tetra", tetrahedra)]))
    model = antmesh.load(tmp_path / f"pair.{suffix}")
    np.testing.assert_allclose(model.mesh.centroids, [[0.25] * 3, [0.5] * 3])
    assert model.graph.edge_count == 1


def test_xdmf_takes_fields_from_the_first_step_of_a_series(tmp_path):
    include = (
        """<xi:include xpointer="xpointer(//Grid[@Name='mesh']/*[self::Topology or self::Geometry])"/>"""
    )
    field = '<Attribute Name="cost" Center="Cell"><DataItem>{} 2 3 4 5 6</DataItem></Attribute>'
    steps = "".join(f"<Grid>{include}{field.format(step)}</Grid>" for step in (1, 9))
    series = f'<Grid GridType="Collection" CollectionType="Temporal">{steps}</Grid>'
    text = xdmf(grid("Quadrilateral", lines("{row}\n", rows=GRID_QUADS)) + series)
    assert load_text(tmp_path, "a.xdmf", text).mesh.cell_field("cost").tolist() == [1, 2, 3, 4, 5, 6]


def test_xdmf_grids_with_their_own_nodes_are_bodies(tmp_path):
    grids = grid("Triangle", "0 1 4") + grid("Triangle", "0 1 2", points="5 0 0 6 0 0 5 3 0")
    mesh = load_text(tmp_path, "a.xmf", xdmf(f'<Grid GridType="Collection">{grids}</Grid>')).mesh
    np.testing.assert_allclose(mesh.centroids * 3, [(1, 1, 0), (16, 3, 0)])


def test_a_structured_xdmf_grid(tmp_path):
    geometry = '<Geometry Type="ORIGIN_DXDY"><DataItem>0 0</DataItem><DataItem>1 1</DataItem></Geometry>'
    text = xdmf(f'<Grid><Topology Type="2DCoRectMesh" Dimensions="3 4"/>{geometry}</Grid>')
    np.testing.assert_allclose(load_text(tmp_path, "a.xmf", text).mesh.centroids, GRID_CENTRES)


def test_every_mesh_of_a_med_file(tmp_path):
    for name, shift in (("a", 0), ("b", 5)):
        cells = [("quad", GRID_QUADS[1:]), ("triangle", [[0, 1, 5]])]
        meshio.write(tmp_path / f"{name}.med", meshio.Mesh(GRID_POINTS + shift, cells))
    with h5py.File(tmp_path / "a.med", "r+") as both, h5py.File(tmp_path / "b.med") as second:
        second.copy("ENS_MAA/mesh", both["ENS_MAA"], "other")
    mesh = antmesh.load(tmp_path / "a.med").mesh
    assert [block.shape for block in mesh.blocks] == ["triangle", "quad"] * 2
    np.testing.assert_allclose(mesh.centroids[7:], GRID_CENTRES[1:] + 5)


def write_exodus(path, points, blocks, file_format="NETCDF3_CLASSIC"):
    with netCDF4.Dataset(path, "w", format=file_format) as data:

        def add(name, values, kind):
            sizes = [
                data.createDimension(f"{name}{axis}", size).name for axis, size in enumerate(np.shape(values))
            ]
            data.createVariable(name, kind, sizes)[:] = values
            return data[name]

        for number, (kind, nodes) in enumerate(blocks, 1):
            add(f"connect{number}", np.array(nodes) + 1, "i4").elem_type = kind
        add("elem_num_map", 100 + np.arange(sum(len(nodes) for _, nodes in blocks)), "i4")
        add("name_elem_var", [list("heat")], "S1")
        add("vals_elem_var1eb1", [[7.0] * len(blocks[0][1])], "f8")
        add("coord", np.transpose(points), "f8")


@pytest.mark.parametrize("file_format", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_exodus_shells_and_a_result_on_one_block(file_format, tmp_path):
    blocks = [("shell", FACES[:1]), ("SHELL", FACES[1:2]), ("TRISHELL3", FACES[2:3]), ("BEAM", [[0, 1]])]
    write_exodus(tmp_path / "a.g", GRID_POINTS, blocks, file_format)
    model = antmesh.load(tmp_path / "a.g")
    assert (set(edges_of(model.graph)), model.mesh.element_ids.tolist()) == (
        {(0, 2), (1, 2)},
        [100, 101, 102],
    )
    np.testing.assert_equal(model.mesh.cell_field("heat"), [7, np.nan, np.nan])


def test_the_mid_side_nodes_of_exodus_are_put_in_meshio_order(tmp_path):
    corners = np.array(
        [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2)]
    )
    rings = [[(a + base, (a + 1) % 4 + base) for a in range(4)] for base in (0, 4)]
    uprights = [(a, a + 4) for a in range(4)]
    points = [*corners, *corners[rings[0] + uprights + rings[1]].mean(axis=1)]
    write_exodus(tmp_path / "a.e", points, [("HEX", [range(20)])])
    source = antmesh.load(tmp_path / "a.e").mesh.source
    assert (
        source.points[source.cells[0].data[0, 8:]] == corners[rings[0] + rings[1] + uprights].mean(axis=1)
    ).all()


def test_a_cut_off_exodus_file_is_not_read_as_zeros(tmp_path):
    write_exodus(tmp_path / "a.e", GRID_POINTS, [("QUAD4", GRID_QUADS)])
    with pytest.raises(antmesh.InputError, match="cut off"):
        load_text(tmp_path, "b.e", (tmp_path / "a.e").read_bytes()[:-12])


def test_every_zone_of_a_tecplot_file(tmp_path):
    zone = 'ZONE T="a zone", STRANDID=0\nN=12, E=6, ET=Quadrilateral, F=FEPOINT\nDT=(SINGLE SINGLE SINGLE)\n'
    zone += POINT_LINES + lines("{row}\n", 1, GRID_QUADS)
    model = load_text(tmp_path, "a.dat", f'TITLE="t"\nVariables = "x [m]", "y [m]"\n"z [m]"\n{zone}{zone}')
    np.testing.assert_allclose(model.mesh.centroids, [*GRID_CENTRES] * 2)
    assert model.graph.edge_count == 14


def test_the_files_of_triangle(tmp_path):
    (tmp_path / "a.1.node").write_text(
        "4 2 0 1\n1 0 0 1\n2 1 0 1\n3 1 1 1\n4 0 1 1\n# Generated by triangle\n"
    )
    model = load_text(tmp_path, "a.1.ele", "2 3 0\n1 1 2 3\n2 1 3 4\n")
    assert set(edges_of(model.graph)) == sharing([[1, 2, 3], [1, 3, 4]], 2)


def test_a_binary_stl_may_start_with_solid(tmp_path):
    facets = b"".join(struct.pack("<12fH", 0, 0, 1, *GRID_POINTS[face].ravel(), 0) for face in FACES[1:3])
    data = b"solid by a CAD program".ljust(80) + struct.pack("<I", 2) + facets
    assert load_text(tmp_path, "a.stl", data + b"\n").graph.edge_count == 1


def test_gmsh_nodes_may_be_numbered_from_0(tmp_path):
    nodes = "$Nodes\n4\n0 0 0 0\n1 3 0 0\n2 3 3 0\n3 0 3 0\n$EndNodes\n"
    text = f"$MeshFormat\n2 0 8\n$EndMeshFormat\n{nodes}"
    text += "$Elements\n2\n1 2 0 0 1 2\n2 2 2 1 1 0 2 3\n$EndElements\n"
    assert load_text(tmp_path, "a.msh", text).mesh.centroids.tolist() == [[2, 1, 0], [1, 2, 0]]
    with pytest.raises(antmesh.InputError, match="uses a node"):
        load_text(tmp_path, "a.msh", text.replace("\n0 0 0 0", "\n9 0 0 0"))


@pytest.mark.parametrize(("kind", "dimensions"), [("Triangle", "2 6"), ("Triangle_6", "12")])
def test_xdmf_cells_are_as_wide_as_their_table(kind, dimensions, tmp_path):
    text = xdmf(grid(kind, "0 2 8 1 5 4  2 10 8 6 9 5")).replace(
        'DataType="Int"', f'Dimensions="{dimensions}"'
    )
    assert edges_of(load_text(tmp_path, "a.xdmf", text).graph) == {(0, 1): 1}


def test_su2_zones_need_not_repeat_their_dimension(tmp_path):
    zone = "NELEM= 1\n5 0 1 2\nNPOIN= 3\n0 0\n1 0\n0 1\n"
    assert load_text(tmp_path, "a.su2", f"NDIME= 2\n{zone}{zone}").mesh.cell_field("zone").tolist() == [1, 2]


def test_an_inp_file_may_be_avs(tmp_path):
    text = "# made by a program\n3 1 0 0 0\n1 0 0 0\n2 3 0 0\n3 0 3 0\n1 0 tri 1 2 3\n"
    assert load_text(tmp_path, "a.inp", text).mesh.centroids.tolist() == [[1, 1, 0]]


@pytest.mark.parametrize(
    ("name", "end", "field"),
    [
        ("vtu_two_pieces.vtu", "</Piece>", '<CellData><DataArray type="Int8">1.#QNAN</DataArray></CellData>'),
        (
            "xdmf_mesh_and_tags.xdmf",
            "</Grid>",
            '<Attribute><DataItem Format="HDF">a.h5:/u</DataItem></Attribute>',
        ),
        ("gmsh41_saveall.msh", "$Nodes", '$NodeData\n1\n"u"\n0\n3\n0\n1\n1\n1 oops\n$EndNodeData\n'),
    ],
)
def test_a_spoilt_field_does_not_stop_the_mesh(name, end, field, tmp_path):
    model = load_text(tmp_path, name, (SMALL / name).read_text().replace(end, field + end))
    assert_same_mesh(model, antmesh.load(SMALL / name))
    assert "is left out" in model.warnings[0]


def test_gmsh_4_1_may_call_itself_4(tmp_path):
    text = (SMALL / "gmsh41_saveall.msh").read_text().replace("4.1 0 8", "4 0 8")
    assert_same_mesh(load_text(tmp_path, "a.msh", text), antmesh.load(SMALL / "gmsh41_saveall.msh"))
