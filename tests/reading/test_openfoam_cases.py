"""OpenFOAM meshes, written here face by face, and by OpenFOAM itself where it is installed."""

import gzip
import io
import os
import re
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from scipy.spatial import ConvexHull

import antmesh
from antmesh.limits import MAX_FILES
from antmesh.reading.formats import openfoam
from antmesh.reading.loading import load_upload
from support.mesh_files import edges_of
from support.openfoam import CELLS, POINTS, SOLIDS, polymesh, stored
from support.volumes import volumes

VOLUMES = [ConvexHull(POINTS[nodes]).volume for _, nodes in SOLIDS]
PAIRS = {(0, 1), (0, 2), (1, 3)}
LAYOUTS = {
    "text": {},
    "binary": {"types": ("<i4", "<f8"), "arch": "LSB;label=32;scalar=64"},
    "wide labels": {"types": (">i8", ">f4"), "arch": "MSB;label=64;scalar=32"},
    "unstated widths": {"types": ("<i8", "<f8")},
    "faces one by one": {"types": ("<i4", "<f8"), "compact": False},
}


def members(mesh, name):
    blocks = zip(mesh.source.cells, mesh.source.cell_sets[name], strict=True)
    return [sorted(block.data[row].tolist()) for block, rows in blocks if rows is not None for row in rows]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_cells_keep_their_order_shapes_and_sets(tmp_path, layout):
    model = antmesh.load(stored(tmp_path / "pump", polymesh(**LAYOUTS[layout])))
    assert (model.name, model.warnings, set(edges_of(model.graph))) == ("pump", (), PAIRS)
    assert [block.shape for block in model.mesh.blocks] == [shape for shape, _ in SOLIDS]
    assert volumes(model.mesh) == pytest.approx(VOLUMES)
    assert members(model.mesh, "inlet") == [[5, 6, 8], [6, 7, 8]]
    assert len(members(model.mesh, "walls")) == 12
    assert members(model.mesh, "inlet_cellZone") == [list(range(8)), [1, 2, 5, 6, 10, 11]]
    assert members(model.mesh, "fan") == [[4, 5, 6, 7]]
    assert model.mesh.source.point_sets["tip"].tolist() == [8]


def test_any_other_shape_makes_polyhedra_which_weld_and_export(tmp_path):
    split = [CELLS[0], [[0, 3, 2], [0, 2, 1], *CELLS[1][1:]], *CELLS[2:]]
    model = antmesh.load(stored(tmp_path, polymesh(split)))
    assert [block.shape for block in model.mesh.blocks] == ["polyhedron"]
    np.testing.assert_allclose(model.mesh.centroids, [POINTS[nodes].mean(axis=0) for _, nodes in SOLIDS])
    assert antmesh.load(model, nodal=True).graph.edge_count == 28 + 4 + 3 + 9
    antmesh.evaluate(model, [0, 1, 0, 1]).save(tmp_path / "parts.vtu")
    for same in (model, antmesh.load(model, weld=True), antmesh.load(tmp_path / "parts.vtu")):
        assert set(edges_of(same.graph)) == PAIRS
        assert volumes(same.mesh) == pytest.approx(VOLUMES)


def test_shapes_that_keep_changing_make_one_block(tmp_path, monkeypatch):
    monkeypatch.setattr(openfoam, "_MOST_BLOCKS", 3)
    mesh = antmesh.load(stored(tmp_path, polymesh())).mesh
    assert (len(mesh.blocks), volumes(mesh)) == (1, pytest.approx(VOLUMES))


def test_a_baffle_makes_no_edge(tmp_path):
    model = antmesh.load(stored(tmp_path, polymesh(baffle={4, 5, 6, 7})))
    assert set(edges_of(model.graph)) == PAIRS - {(0, 1)}


def test_every_way_into_a_case(tmp_path, monkeypatch):
    packed = {f"{name}.gz": gzip.compress(data) for name, data in polymesh().items()}
    case = stored(tmp_path / "plate", packed)
    stored(case, polymesh(CELLS[:2]), "processor0/constant/polyMesh")
    (case / "open.foam").touch()
    monkeypatch.chdir(tmp_path)
    for way in ("", "/open.foam", "/constant", "/constant/polyMesh", "/constant/polyMesh/owner.gz"):
        model = antmesh.load(f"plate{way}")  # It is also the name of a sample.
        assert (model.name, set(edges_of(model.graph))) == ("plate", PAIRS)
    assert len(model.files) == 8
    assert antmesh.load(case / "processor0").graph.vertex_count == 2
    assert set(edges_of(load_upload(packed).graph)) == PAIRS


def test_a_zipped_case_opens_whatever_else_it_holds():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in polymesh().items():
            for place in ("constant", "2", "processor0/constant"):
                archive.writestr(f"pump/{place}/polyMesh/{name}", data)
        for name in ("constant/triSurface/body.stl", *(f"{time}/U" for time in range(MAX_FILES))):
            archive.writestr(f"pump/{name}", "solid")
    model = load_upload({"case.zip": packed.getvalue()})
    assert (model.name, set(edges_of(model.graph))) == ("pump", PAIRS)
    assert "starts from 2/polyMesh" in model.warnings[0]


@pytest.mark.parametrize(
    ("places", "cause"),
    [
        ([], "no OpenFOAM mesh"),
        (["constant/air/polyMesh", "constant/steel/polyMesh"], "several.*air/polyMesh.*steel/polyMesh"),
        (["processor0/constant/polyMesh", "processor1/constant/polyMesh"], "reconstructParMesh"),
    ],
)
def test_a_folder_without_one_whole_mesh_is_refused(tmp_path, places, cause):
    for place in places:
        stored(tmp_path, polymesh(), place)
    with pytest.raises(antmesh.InputError, match=cause):
        antmesh.load(tmp_path)


@pytest.mark.parametrize("layout", ["text", "binary"])
@pytest.mark.parametrize("name", ["points", "faces", "owner", "neighbour", "boundary"])
def test_a_missing_cut_off_or_foreign_file_is_refused(name, layout):
    files = polymesh(**LAYOUTS[layout])
    with pytest.raises(antmesh.InputError):
        load_upload({other: data for other, data in files.items() if other != name})
    with pytest.raises(antmesh.InputError, match=f"in its file {name}"):
        load_upload(files | {name: files[name][:-18]})
    if name != "points":
        with pytest.raises(antmesh.InputError, match="different meshes"):
            load_upload(files | {name: polymesh(CELLS[:3])[name]})


def test_a_bad_zone_costs_only_itself():
    files = polymesh()
    model = load_upload(files | {"cellZones": files["cellZones"].replace(b"(3 1)", b"(4 1)")})
    assert model.warnings == ("The cell zone inlet is left out: it does not list cells of this mesh.",)


@pytest.mark.skipif(not shutil.which("polyDualMesh"), reason="OpenFOAM is not installed")
@pytest.mark.parametrize("storage", ["ascii", "binary", "ascii; writeCompression on"])
def test_openfoam_counts_the_same_cut(tmp_path, storage):
    def run(*command):
        environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ, "PWD": str(tmp_path)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True).stdout

    corners = "".join(f"({x} {y} {z})" for x, y, z in POINTS[:8])
    system = {
        "controlDict": f"deltaT 1; writeInterval 1; writeFormat {storage};",
        "fvSchemes": "".join(f"{kind}Schemes {{}}" for kind in ("grad", "div", "laplacian")),
        "fvSolution": "",
        "blockMeshDict": f"vertices ({corners});"
        "blocks (hex (0 1 2 3 4 5 6 7) (5 4 3) simpleGrading (1 2 1));"
        "defaultPatch {name walls; type wall;} boundary ();",
        "decomposeParDict": "numberOfSubdomains 3; method manual;"
        'manualCoeffs {dataFile "cellDecomposition";}',
    }
    header = "FoamFile {version 2.0; format ascii; class dictionary; object settings;}\n"
    stored(tmp_path, {name: (header + body).encode() for name, body in system.items()}, "system")
    run("blockMesh")
    run("polyDualMesh", "100", "-overwrite")
    assert {block.shape for block in antmesh.load(tmp_path).mesh.blocks} == {"tetra", "wedge", "hexahedron"}
    run("polyDualMesh", "30", "-overwrite")
    model = antmesh.load(tmp_path)
    assert [block.shape for block in model.mesh.blocks] == ["polyhedron"]
    assert volumes(model.mesh).min() > 0
    report = antmesh.evaluate(model, np.random.default_rng(0).integers(3, size=model.graph.vertex_count))
    report.save(parts := tmp_path / "constant/cellDecomposition")
    assert int(re.findall(rb"processor faces = (\d+)", run("decomposePar"))[-1]) == report.cut
    parts.unlink()
    (tmp_path / "system/decomposeParDict").write_text(
        header + "numberOfSubdomains 4; method simple; simpleCoeffs {n (2 2 1); delta 0.001;}"
    )
    faces = int(re.findall(rb"processor faces = (\d+)", run("decomposePar", "-force", "-cellDist"))[-1])
    assert antmesh.evaluate(model, next(tmp_path.glob("constant/cellDecomposition*"))).cut == faces
