"""Periodic sides, hanging nodes and seams that nearly meet."""

import itertools
import re
from pathlib import Path

import gmsh
import meshio
import numpy as np
import pytest
from scipy.spatial import Delaunay, KDTree

import antmesh
from antmesh.mesh.shapes import side_table
from support.mesh_files import edges_of
from support.openfoam import stored

INPUTS = Path(__file__).parent / "inputs"
STRIP, HANGING, SEAM = (
    INPUTS / name
    for name in ("gmsh22_periodic_strip.msh", "abaqus_hanging_nodes.inp", "abaqus_near_coincident.inp")
)
SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
CUBE = np.array([(x, y, z) for z in (0, 1) for x, y in SQUARE])
CHILDREN = {
    "triangle": ["00 01 02", "01 11 12", "02 12 22", "01 12 02"],
    "tetra": [
        *("00 01 02 03", "01 11 12 13", "02 12 22 23", "03 13 23 33"),
        *("01 02 03 13", "01 02 12 13", "02 03 13 23", "02 12 13 23"),
    ],
}


def pairs_of(model):
    return set(edges_of(model.graph))


def mesh_of(shape, corners):
    """From the places of each element's corners."""
    corners = np.array(corners, float)
    points, nodes = np.unique(corners.reshape(-1, corners.shape[2]), axis=0, return_inverse=True)
    return meshio.Mesh(points, [(shape, nodes.reshape(corners.shape[:2]))])


@pytest.mark.parametrize(
    ("path", "settings", "flag", "before", "after"),
    [
        (STRIP, {"periodic": True}, "--periodic", 108, 112),
        (HANGING, {"hanging": True}, "--hanging", 6, 10),
        (SEAM, {"weld": True, "tolerance": 1e-3}, "--tolerance", 14, 16),
    ],
)
def test_each_is_told_of_and_joined_when_asked(path, settings, flag, before, after):
    for nodal in (True, False):
        model = antmesh.load(path, nodal=nodal)
        assert flag in model.warnings[-1] and [offer.settings for offer in model.offers] == [settings]
        joined = antmesh.load(model, **settings)
        assert joined.warnings == () and pairs_of(joined) == pairs_of(
            antmesh.load(path, nodal=nodal, **settings)
        )
    assert (model.graph.edge_count, joined.graph.edge_count) == (before, after)
    assert antmesh.load(joined, nodal=False).graph.edge_count == after
    assert antmesh.load(joined, **{next(iter(settings)): False}).graph.edge_count == before


@pytest.mark.parametrize("name", ["periodic", "hanging", "weld"])
def test_an_option_that_joins_nothing_says_so(name):
    (warning,) = antmesh.load("teaching", **{name: True}).warnings
    assert f"{name} found nothing to join" in warning


@pytest.mark.parametrize("settings", [{"periodic": True}, {"hanging": True}, {"tolerance": 0.1}])
def test_a_graph_refuses_them_by_name(settings):
    graph = antmesh.Model("graph", antmesh.load(STRIP).graph)
    with pytest.raises(antmesh.InputError, match=next(iter(settings))):
        antmesh.load(graph, **settings)


def test_the_periodic_strip_is_cut_twice():
    model = antmesh.load(STRIP, periodic=True)
    assert model.periodic_pairs.tolist() == [[0, 15], [16, 31], [32, 47], [48, 63]]
    assert antmesh.load(STRIP).periodic_pairs is None
    assert antmesh.partition(model, 2, "multilevel", imbalance=0).cut == 8
    nodal = antmesh.load(model, nodal=True)
    assert nodal.periodic_pairs.tolist() == [[16 + 17 * row, 17 * row] for row in range(5)]
    assert nodal.graph.vertex_weights.sum() == 80
    assert antmesh.partition(nodal, 2, "multilevel", imbalance=0).cut == 2 * 13


@pytest.mark.parametrize(("path", "name"), [(STRIP, "periodic"), (HANGING, "hanging")])
@pytest.mark.filterwarnings("ignore:.*leaves out")
def test_joining_leaves_exports_alone(tmp_path, path, name):
    for suffix, asked in itertools.product((path.suffix, ".vtu"), (False, True)):
        model = antmesh.load(path, **{name: asked})
        antmesh.evaluate(model, np.arange(model.graph.vertex_count) % 2).save(tmp_path / f"{asked}{suffix}")
        assert (tmp_path / f"{asked}{suffix}").read_bytes() == (tmp_path / f"False{suffix}").read_bytes()


def turn(angle):
    matrix = np.eye(4)
    matrix[:2, :2] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    return matrix


def shift(axis):
    matrix = np.eye(4)
    matrix[axis, 3] = 1
    return matrix


def moved(points, matrix):
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def met_under(model, motions):
    """The pairs of elements whose sides' centres a motion brings together."""
    sides = model.mesh.sides
    centres = (
        np.add.reduceat(model.mesh.points[sides.corners], sides.starts[:-1]) / np.diff(sides.starts)[:, None]
    )
    pairs = set()
    for motion in motions:
        gaps, others = KDTree(centres).query(moved(centres, motion))
        ends = np.sort([sides.elements[gaps < 1e-7], sides.elements[others[gaps < 1e-7]]], axis=0)
        pairs |= {(a, b) for a, b in ends.T.tolist() if a != b}
    return pairs


@pytest.mark.parametrize("shape", ["square", "cube", "thin", "sector", "cake"])
def test_periodic_meshes_from_gmsh(tmp_path, shape):
    dimension = 2 if shape in ("square", "sector") else 3
    motions = {"sector": [turn(1)], "cake": [turn(1), shift(2)]}.get(shape) or [*map(shift, range(dimension))]
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMax", 0.3)
        occ, mesher = gmsh.model.occ, gmsh.model.mesh
        if shape == "square":
            occ.addRectangle(0, 0, 0, 1, 1)
        elif shape == "sector":
            occ.revolve([(1, occ.addLine(occ.addPoint(0, 0, 0), occ.addPoint(1, 0, 0)))], 0, 0, 0, 0, 0, 1, 1)
        elif shape == "cake":
            occ.addCylinder(0, 0, 0, 0, 0, 1, 1, angle=1)
        else:
            occ.addBox(0, 0, 0, 1, 1, 1)
        occ.synchronize()
        if shape == "thin":  # Gmsh lists no nodes for transfinite surfaces.
            for _, curve in gmsh.model.getEntities(1):
                mesher.setTransfiniteCurve(curve, 3)
            for _, surface in gmsh.model.getEntities(2):
                mesher.setTransfiniteSurface(surface)
                mesher.setRecombine(2, surface)
            mesher.setTransfiniteVolume(1)
        walls = {
            tag: np.array(occ.getCenterOfMass(*each))
            for each in gmsh.model.getEntities(dimension - 1)
            for tag in each[1:]
        }
        for motion, (master, copy) in itertools.product(motions, itertools.permutations(walls, 2)):
            if np.allclose(moved(walls[master], motion), walls[copy], atol=1e-6):
                mesher.setPeriodic(dimension - 1, [copy], [master], motion.ravel())
        mesher.generate(dimension)
        mesher.setOrder(2 if shape in ("square", "cake") else 1)
        for version, binary in ((2.2, 0), (2.2, 1), (4.0, 0), (4.1, 0), (4.1, 1)):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.option.setNumber("Mesh.Binary", binary)
            gmsh.write(str(tmp_path / f"{version}-{binary}.msh"))
    finally:
        gmsh.finalize()
    for path in tmp_path.iterdir():
        plain = antmesh.load(path)
        model, expected = antmesh.load(plain, periodic=True), met_under(plain, motions)
        assert set(map(tuple, model.periodic_pairs.tolist())) == expected, path.name
        assert (pairs_of(model), model.warnings) == (pairs_of(plain) | expected, ())
        points = plain.mesh.points
        is_copy = np.zeros(len(points), bool)
        for motion in motions:
            gaps, others = KDTree(moved(points, motion)).query(points)
            is_copy |= (gaps < 1e-7) & (others != np.arange(len(points)))
        assert antmesh.load(model, nodal=True).graph.vertex_weights.sum() == (~is_copy).sum(), path.name


def test_links_that_list_only_some_nodes(tmp_path):
    links = "3\n0 2 1\n1\n17 1\n0 3 4\n1\n85 69\n1 2 4\n4\n34 18\n51 35\n68 52\n900 901\n"
    head = STRIP.read_text().partition("$Periodic")[0]
    (tmp_path / "old.msh").write_text(f"{head}$Periodic\n{links}$EndPeriodic\n")
    assert antmesh.load(tmp_path / "old.msh", periodic=True).graph.edge_count == 112
    for step, edges, warnings in ((16, 112, 0), (2, 108, 2)):  # The shorter step is no period.
        motion = " ".join(map(str, (np.eye(4) + step * np.eye(4, k=3)).ravel()))
        (tmp_path / "bare.msh").write_text(f"{head}$Periodic\n1\n1 2 4\nAffine {motion}\n0\n$EndPeriodic\n")
        model = antmesh.load(tmp_path / "bare.msh", periodic=True)
        assert (model.graph.edge_count, len(model.warnings)) == (edges, warnings)
    (tmp_path / "cut.msh").write_text(f"{head}$Periodic\n{links[:-12]}$EndPeriodic\n")
    assert "periodic links are left out" in antmesh.load(tmp_path / "cut.msh").warnings[0]


def channel(folder, patches):
    """An OpenFOAM row of four cubes, whose last two faces are its ends."""
    rings = np.arange(20).reshape(5, 4)
    walls = [
        [a[c], a[(c + 1) % 4], b[(c + 1) % 4], b[c]] for a, b in itertools.pairwise(rings) for c in range(4)
    ]
    lists = {
        "points": [f"({x} {y} {z})" for x in range(5) for y, z in SQUARE],
        "faces": ["4({} {} {} {})".format(*face) for face in (*rings[1:4], *walls, [0, 3, 2, 1], rings[4])],
        "owner": [0, 1, 2, *np.repeat(range(4), 4), 0, 3],
        "neighbour": [1, 2, 3],
        "boundary": ["walls {type wall; nFaces 16; startFace 3;}", *patches],
    }
    text = "FoamFile {{format ascii;}}\n{}\n({})\n"
    return stored(
        folder,
        {name: text.format(len(rows), "\n".join(map(str, rows))).encode() for name, rows in lists.items()},
    )


def test_cyclic_patches(tmp_path):
    ends = [
        "left {type cyclic; nFaces 1; startFace 19; neighbourPatch right;}",
        "right {type cyclic; nFaces 1; startFace 20; neighbourPatch left;}",
    ]
    for patches in (ends, ["ends {type cyclic; nFaces 2; startFace 19;}"]):
        assert "--periodic" in antmesh.load(channel(tmp_path, patches)).warnings[0]
        model = antmesh.load(tmp_path, periodic=True)
        assert (pairs_of(model), model.warnings) == ({(0, 1), (1, 2), (2, 3), (0, 3)}, ())
        assert antmesh.load(model, nodal=True).periodic_pairs.tolist() == [[16 + c, c] for c in range(4)]
    model = antmesh.load(
        channel(tmp_path, [end.replace("cyclic", "cyclicAMI") for end in ends]), periodic=True
    )
    assert model.graph.edge_count == 3 and "left (cyclicAMI)" in model.warnings[0]


def refined(shape, rng):
    """The corners of elements, of which some were split, and split again, regardless of their neighbours."""
    unit = SQUARE if shape in ("quad", "triangle") else CUBE
    if shape in CHILDREN:
        points = rng.integers(0, 2**20, (12, unit.shape[1])) / 2**20
        cells = list(points[Delaunay(points).simplices])
    else:
        cells = [(unit + corner) / 2 for corner in unit]
    for place in rng.integers(-6, 3, 14):
        cell = cells.pop(place % len(cells))
        if shape in CHILDREN:
            halves = [[[int(end) for end in pair] for pair in child.split()] for child in CHILDREN[shape]]
            cells += list(cell[halves].mean(axis=2))
        else:
            cells += [(cell + corner) / 2 for corner in cell]
    return np.array(cells)


def touching(shape, cells):
    """The pairs in which a side of one, by a point that is on no finer edge, lies on the other."""
    table = np.array(side_table(shape, cells.shape[1]))
    shares = np.sqrt([2, 3, 5, 11])[: table.shape[1]]
    probes = np.einsum("esnx,n->esx", cells[:, table], shares / shares.sum())
    pairs = set()
    for element, cell in enumerate(cells):
        if shape in CHILDREN:
            local = (probes - cell[0]) @ np.linalg.inv(cell[1:] - cell[0])
            inside = (local > -1e-9).all(axis=2) & (local.sum(axis=2) < 1 + 1e-9)
        else:
            inside = ((probes > cell.min(axis=0) - 1e-9) & (probes < cell.max(axis=0) + 1e-9)).all(axis=2)
        pairs |= {(min(element, other), max(element, other)) for other in np.nonzero(inside)[0].tolist()}
    return {(a, b) for a, b in pairs if a != b}


@pytest.mark.parametrize("shape", ["quad", "triangle", "hexahedron", "tetra"])
@pytest.mark.parametrize("seed", range(4))
def test_hanging_nodes_of_several_levels(shape, seed):
    rng = np.random.default_rng(seed)
    cells = refined(shape, rng)
    mesh, expected = mesh_of(shape, cells), touching(shape, cells)
    assert pairs_of(antmesh.load(mesh)) < expected
    if shape not in CHILDREN and seed % 2:  # Warped, as its nodes then still lie on the large sides.
        mesh.points += 0.4 * mesh.points[:, :1] * mesh.points[:, 1:2] * rng.random(cells.shape[2])
    mesh.points = mesh.points * ([1, 1e-4, 1][: cells.shape[2]] if seed == 2 else 1) + 100
    model = antmesh.load(mesh, hanging=True)
    assert (pairs_of(model), model.warnings) == (expected, ())


def test_a_hanging_node_joins_the_nodes_of_the_large_element():
    plain, joined = (pairs_of(antmesh.load(HANGING, nodal=True, hanging=asked)) for asked in (False, True))
    assert joined - plain == {(1, 8), (4, 8), (3, 10), (7, 10)}


@pytest.mark.parametrize(("shape", "unit"), [("quad", SQUARE), ("hexahedron", CUBE)])
def test_cracks_contacts_and_gaps_are_not_hanging_nodes(shape, unit):
    along = np.eye(unit.shape[1])[0]
    cells = [2 * (unit - along), *(unit + corner for corner in unit)]
    assert "--hanging" in antmesh.load(mesh_of(shape, cells)).warnings[-1]
    crack, contact, gap = (mesh_of(shape, cells) for _ in range(3))
    for mesh, parted in ((crack, [2]), (contact, range(len(unit)))):
        large = mesh.cells[0].data[0]
        copies = mesh.points[large[parted]]
        large[parted] = len(mesh.points) + np.arange(len(copies))
        mesh.points = np.vstack([mesh.points, copies])
    gap.points[(gap.points[:, 0] == 0) & (gap.points[:, 1] == 1), 0] = 0.1
    for mesh in (crack, contact, gap):
        assert not any("hanging" in warning for warning in antmesh.load(mesh).warnings)
        assert "hanging found nothing" in antmesh.load(mesh, hanging=True).warnings[0]


def test_the_tolerance_follows_the_size_of_the_elements():
    """Two pairs of squares, each with the same gap, which is small only beside the large pair."""
    cells = [
        size * (SQUARE + np.array([step, 5])) + (step * 1e-4, 0) for size in (1, 0.01) for step in (0, 1)
    ]
    mesh = mesh_of("quad", cells)
    assert pairs_of(antmesh.load(mesh, tolerance=1e-3)) == {(0, 1)}
    assert (
        pairs_of(antmesh.load(mesh, tolerance=0.1))
        == pairs_of(antmesh.load(mesh, weld=1e-3))
        == {(0, 1), (2, 3)}
    )
    beams = mesh_of("line", [[(0, 0), (1, 0)], [(1.0001, 0), (2, 0)]])
    assert pairs_of(antmesh.load(beams, **antmesh.load(beams).offers[0].settings)) == {(0, 1)}


def test_a_plain_weld_that_falls_short_names_the_tolerance():
    assert re.search(
        "weld found nothing.*--tolerance 0.001", " ".join(antmesh.load(SEAM, weld=True).warnings)
    )
    for settings in ({"tolerance": 0}, {"tolerance": 1}, {"tolerance": "a"}, {"tolerance": 0.1, "weld": 0.1}):
        with pytest.raises(antmesh.InputError, match="tolerance"):
            antmesh.load(SEAM, **settings)
