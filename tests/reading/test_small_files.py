"""Each small file shows one trap. Counts, coordinates and element order must all come out right."""

import bz2
import gzip
import lzma
import shutil

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import antmesh
from antmesh.graph.csr import to_matrix
from support.mesh_files import EXPECTED, GRID_CENTRES, READABLE, SMALL, assert_same_mesh, load_text

TWO_GRIDS = np.vstack([GRID_CENTRES, GRID_CENTRES + np.array([5, 0, 0])])
ROW_OF_CUBES = [(x + 0.5, 0.5, 0.5) for x in range(3)]
FOUR_TETRAHEDRA = np.array([(1, 1, 1), (2, 2, 2), (-1, 1, 1), (1, -1, 1)]) / 4
CENTRES = {
    "abaqus_two_parts.inp": TWO_GRIDS,
    "abaqus_part_instanced_twice.inp": TWO_GRIDS,
    "su2_two_zones.su2": TWO_GRIDS,
    "vtu_two_pieces.vtu": TWO_GRIDS,
    "abaqus_c3d20_continuation.inp": ROW_OF_CUBES,
    "nastran_chexa_blank_continuation.bdf": ROW_OF_CUBES,
    "abaqus_c3d15.inp": [(2 / 3, 1 / 3, 0.5), (1 / 3, 2 / 3, 0.5)],
    "abaqus_b32_beams.inp": [(x + 0.5, 0, 0) for x in range(3)],
    "nastran_free_short_exponent.bdf": GRID_CENTRES / 1000,
    "nastran_xz_plane.bdf": GRID_CENTRES[:, [0, 2, 1]],
    "su2_crlf.su2": [(x + 0.5, y + 0.5, 0) for y in range(20) for x in range(30)],
    "stl_ascii.stl": (GRID_CENTRES[:, None] + np.array([(1, -1, 0), (-1, 1, 0)]) / 6).reshape(-1, 3),
    "exodus_tetra4_truss.e": [(0.25, 0.25, 0.25), (0.5, 0.5, 0.5)],
    "nastran_partial_midside.bdf": FOUR_TETRAHEDRA[:3],
    "mdpa_element3d4n.mdpa": FOUR_TETRAHEDRA,
    "netgen_face_transparencies.vol": FOUR_TETRAHEDRA,
    "vtk_hex_abcdabcd.vtk": FOUR_TETRAHEDRA,
}
CENTRES |= dict.fromkeys(["mdpa_geometries.mdpa", "mdpa_shell_3d3n.mdpa"], CENTRES["stl_ascii.stl"])
# Gmsh numbers a structured surface column by column.
CENTRES |= {name: GRID_CENTRES[[0, 3, 1, 4, 2, 5]] for name in READABLE if name.startswith("gmsh")}

TEXT_FILES = [name for name in READABLE if not name.endswith((".gz", ".e", "binary_export.vtk"))]
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "latin-1": lambda text: text.encode("latin-1"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "trailing blanks": lambda text: text.replace("\n", " \t\n").encode(),
    "no last line end": lambda text: text.removesuffix("\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", READABLE)
def test_counts_coordinates_and_order(name, capfd):
    model = antmesh.load(SMALL / name)
    graph = model.graph
    counts = graph.vertex_count, graph.edge_count, connected_components(to_matrix(graph))[0]
    assert counts == tuple(int(EXPECTED[name][key]) for key in ("vertices", "edges", "components"))
    if not name.endswith(".graph"):
        np.testing.assert_allclose(model.mesh.centroids, CENTRES.get(name, GRID_CENTRES), atol=1e-9)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", TEXT_FILES)
def test_every_way_of_saving_text_reads_the_same(name, tmp_path):
    shutil.copy(SMALL / "abaqus_include_nodes.txt", tmp_path)
    reference, text = antmesh.load(SMALL / name), (SMALL / name).read_text("latin-1")
    for save in SAVINGS.values():
        assert_same_mesh(load_text(tmp_path, name, save(text)), reference)


@pytest.mark.parametrize(
    "name", [name for name in TEXT_FILES if name.endswith((".inp", ".bdf", ".su2", ".stl", ".vtk", ".mdpa"))]
)
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_letter_case_does_not_matter(name, case, tmp_path):
    shutil.copy(SMALL / "abaqus_include_nodes.txt", tmp_path)
    text = case((SMALL / name).read_text("latin-1"))
    assert_same_mesh(load_text(tmp_path, name.upper(), text), antmesh.load(SMALL / name))


@pytest.mark.parametrize(
    ("suffix", "pack"), [(".gz", gzip.compress), (".bz2", bz2.compress), (".xz", lzma.compress)]
)
@pytest.mark.parametrize("name", ["gmsh_binary_export.vtk", "exodus_tetra4_truss.e", "obj_one_normal.obj"])
def test_packed_files(name, suffix, pack, tmp_path):
    model = load_text(tmp_path, name + suffix, pack((SMALL / name).read_bytes()))
    assert_same_mesh(model, antmesh.load(SMALL / name))


@pytest.mark.parametrize("misleading", ["mesh.dat", "mesh.txt", "mesh", "mesh.msh"])
def test_the_content_tells_the_format(misleading, tmp_path):
    shutil.copy(SMALL / "abaqus_include_nodes.txt", tmp_path)
    for name in READABLE:
        if not name.endswith((".obj", ".graph")):
            assert_same_mesh(
                load_text(tmp_path, misleading, (SMALL / name).read_bytes()), antmesh.load(SMALL / name)
            )


def test_copies_in_physical_groups_map_to_one_element():
    mesh = antmesh.load(SMALL / "gmsh22_two_physical_groups.msh").mesh
    assert np.concatenate(mesh.cell_elements).tolist() == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5]
    assert mesh.element_ids.tolist() == [1, 3, 5, 7, 9, 11]


def test_every_file_that_was_read_is_remembered():
    model = antmesh.load(SMALL / "abaqus_include.inp")
    assert [path.name for path in model.files] == ["abaqus_include.inp", "abaqus_include_nodes.txt"]
