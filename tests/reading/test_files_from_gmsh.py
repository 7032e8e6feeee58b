"""One mesh of every kind of solid, as Gmsh writes it in each of its formats."""

from contextlib import contextmanager

import numpy as np
import pytest
from scipy.spatial import KDTree

import antmesh
from support.mesh_files import edges_of, sharing

gmsh = pytest.importorskip("gmsh")

MSH = [{"MshFileVersion": version, "Binary": binary} for version in (2.2, 4.1) for binary in (0, 1)]
MSH += [{"MshFileVersion": 4.0}, {"SaveAll": 1}, {"SaveParametric": 1}, {"SaveParametric": 1, "Binary": 1}]
CORNERS_BY_QUAD_FACES = {0: 4, 1: 5, 3: 6, 6: 8}
WRITINGS = [("msh", options) for options in MSH] + [
    ("vtk", {}),
    ("vtk", {"Binary": 1}),
    ("inp", {"SaveGroupsOfNodes": 1}),
    ("med", {}),
    *(("bdf", {"BdfFieldFormat": field}) for field in range(3)),
]


@contextmanager
def hybrid_mesh(order=1, incomplete=True):
    """Hexahedra and wedges, with tetrahedra on top, and pyramids between."""
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        shapes = gmsh.model.occ
        for x in (0, 1):
            shapes.addRectangle(x, 0, 0, 1, 1)
        shapes.removeAllDuplicates()
        made = shapes.extrude([(2, 1), (2, 2)], 0, 0, 1, [2], recombine=True)
        shapes.extrude([made[0]], 0, 0, 1)
        shapes.synchronize()
        gmsh.model.mesh.setRecombine(2, 1)
        gmsh.model.addPhysicalGroup(3, [1, 2, 3], name="all of it")
        gmsh.model.addPhysicalGroup(2, [1], name="floor")
        gmsh.model.mesh.setSize(gmsh.model.getEntities(0), 0.5)
        gmsh.model.mesh.generate(3)
        gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
        gmsh.model.mesh.setOrder(order)
        yield
    finally:
        gmsh.finalize()


def written(path, options):
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.write(str(path))
    return antmesh.load(path)


def solids():
    """Each one's number, corners and centre, by Gmsh's own account."""
    numbers, corners = [], []
    for kind, tags, nodes in zip(*gmsh.model.mesh.getElements(3), strict=True):
        numbers += tags.tolist()
        count = len(gmsh.model.mesh.getElementFaceNodes(kind, 4, primary=True)) // len(tags) // 4
        corners += nodes.reshape(len(tags), -1)[:, : CORNERS_BY_QUAD_FACES[count]].tolist()
    centres = [np.mean([gmsh.model.mesh.getNode(node)[0] for node in row], axis=0) for row in corners]
    return np.array(numbers), corners, np.array(centres)


def matched(model):
    """Gmsh's number for each element, once its place and its neighbours are known to be right."""
    numbers, corners, centres = solids()
    distances, found = KDTree(centres).query(model.mesh.centroids)
    assert sorted(found) == list(range(len(numbers)))
    assert distances.max() < 1e-4
    assert set(edges_of(model.graph)) == sharing([corners[element] for element in found], 3)
    return numbers[found]


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("suffix", "options"), WRITINGS, ids=str)
def test_every_format(suffix, options, order, tmp_path):
    with hybrid_mesh(order):
        model = written(tmp_path / f"hybrid.{suffix}", options)
        numbers = matched(model)
    assert {block.shape for block in model.mesh.blocks} == {"hexahedron", "wedge", "pyramid", "tetra"}
    assert model.warnings == ()
    if suffix in ("inp", "med") or (suffix == "msh" and options.get("MshFileVersion") != 2.2):
        assert model.mesh.element_ids.tolist() == numbers.tolist()


def test_su2(tmp_path):
    with hybrid_mesh():
        model = written(tmp_path / "hybrid.su2", {})
        matched(model)
    assert model.mesh.source.field_data["floor"].tolist() == [1, 2]


@pytest.mark.parametrize(("order", "incomplete"), [(2, False), (3, False), (3, True)])
def test_higher_orders(order, incomplete, tmp_path):
    with hybrid_mesh(order, incomplete):
        matched(written(tmp_path / "hybrid.msh", {}))


@pytest.mark.parametrize("options", MSH[:4], ids=str)
def test_a_mesh_that_gmsh_has_partitioned(options, tmp_path):
    with hybrid_mesh():
        gmsh.model.mesh.partition(3)
        model = written(tmp_path / "hybrid.msh", options)
        matched(model)
    assert set(model.mesh.cell_field("gmsh:physical")) == {1}
    if options["MshFileVersion"] > 4:
        assert set(model.mesh.cell_field("gmsh:partition")) == {1, 2, 3}


@pytest.mark.parametrize("options", MSH[2:4], ids=str)
def test_fields_are_matched_by_element_number(options, tmp_path):
    with hybrid_mesh():
        gmsh.model.addPhysicalGroup(3, [2], name="wedges")
        numbers = solids()[0][::-1]
        view = gmsh.view.add("cost")
        gmsh.view.addModelData(view, 0, "", "ElementData", numbers, (numbers * 0.5)[:, None])
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.view.write(view, str(tmp_path / "view.msh"))
        model = antmesh.load(tmp_path / "view.msh")
        assert model.mesh.cell_field("cost").tolist() == (matched(model) * 0.5).tolist()
    source = model.mesh.source
    assert source.field_data["all of it"].tolist() == [1, 3]
    pairs = zip(source.cells, source.cell_sets["wedges"], strict=True)
    assert [block.type for block, members in pairs if members is not None] == ["wedge"]


@pytest.mark.parametrize("name", ["skin.stl", "binary.stl", "skin.off"])
def test_surfaces(name, tmp_path):
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.occ.addTorus(0, 0, 0, 1, 0.4)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(2)
        count = len(gmsh.model.mesh.getElementsByType(2)[0])
        graph = written(tmp_path / name, {"Binary": name.startswith("binary")}).graph
    finally:
        gmsh.finalize()
    assert (graph.vertex_count, graph.edge_count) == (count, 3 * count // 2)
