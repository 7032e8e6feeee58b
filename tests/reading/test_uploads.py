"""Several files, zips, and the wall round an upload's folder."""

import gzip
import io
import tracemalloc
import zipfile

import h5py
import meshio
import numpy as np
import pytest

import antmesh
from antmesh.reading.loading import load_upload
from support.mesh_files import GRID_CENTRES, GRID_POINTS, GRID_QUADS, SMALL, load_text

NODES = (SMALL / "abaqus_include_nodes.txt").read_bytes()
DECK = (SMALL / "abaqus_include.inp").read_bytes()
XINCLUDE = b'<Xdmf><xi:include href="%b" xpointer="/Xdmf/*"/></Xdmf>'
PIECES = b'<VTKFile type="PUnstructuredGrid"><Piece Source="%b"/></VTKFile>'


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def including(name):
    return DECK.replace(b"abaqus_include_nodes.txt", str(name).encode())


@pytest.fixture
def pair(tmp_path):
    meshio.write(tmp_path / "grid.xdmf", meshio.Mesh(GRID_POINTS, [("quad", GRID_QUADS)]))
    return {name: (tmp_path / name).read_bytes() for name in ("grid.h5", "grid.xdmf")}


def test_files_that_belong_together(pair, tmp_path):
    uploads = [
        pair,
        {"a nodes.inp": NODES, "main.inp": including("a nodes.inp"), "notes.txt": b"Read me."},
        {"nodes.inp.gz": gzip.compress(NODES), "main.inp": including("C:\\work\\NODES.INP")},
        {"job/main.inp": including("../mesh/n.inc"), "mesh/n.inc": NODES, "__MACOSX/._main.inp": b"\0"},
    ]
    for files in uploads:
        models = (
            load_upload(files),
            load_upload({"all.zip": zipped(files)}),
            load_text(tmp_path, "a.zip", zipped(files)),
        )
        for model in models:
            np.testing.assert_allclose(model.mesh.centroids, GRID_CENTRES)
        assert [[path.name for path in model.files] for model in models] == [[], [], ["a.zip"]]


def test_a_graph_with_its_coordinates():
    model = load_upload({"g.xyz": b"0 0\n1 1\n", "g.graph": b"2 1\n2\n1\n"})
    assert (model.name, model.coordinates[1].tolist()) == ("g.graph", [1, 1, 0])


def test_what_is_missing_or_unclear_is_named(pair):
    for files, cause in [
        ({"grid.xdmf": pair["grid.xdmf"]}, "needs the file grid.h5.*Upload them together"),
        ({"grid.h5": pair["grid.h5"]}, "Open the .xdmf"),
        ({"a.inp": NODES, "b.inp": NODES}, "which of a.inp, b.inp"),
        ({"a.zip": zipped({})}, "no files"),
        ({"a.zip": zipped(pair)[:-30]}, "zip is damaged"),
        ({"a.xlsx": zipped({"[Content_Types].xml": b""})}, "as CSV"),
    ]:
        with pytest.raises(antmesh.InputError, match=cause):
            load_upload(files)


def test_no_reference_leads_out_of_an_upload(pair, tmp_path):
    """Each of these would load if the file outside were read."""
    for name in (
        "abaqus_include_nodes.txt",
        "nastran_bulk_only.bdf",
        "vtu_two_pieces.vtu",
        "xdmf_mesh_and_tags.xdmf",
    ):
        (tmp_path / name).write_bytes((SMALL / name).read_bytes())
    for outside in (tmp_path, "../" * 20 + str(tmp_path)):
        uploads = {
            "a.inp": including(f"{outside}/abaqus_include_nodes.txt"),
            "a.bdf": f"INCLUDE '{outside}/nastran_bulk_only.bdf'\n".encode(),
            "a.xdmf": pair["grid.xdmf"].replace(b"grid.h5", f"{outside}/grid.h5".encode()),
            "b.xdmf": XINCLUDE % f"{outside}/xdmf_mesh_and_tags.xdmf".encode(),
            "a.pvtu": PIECES % f"{outside}/vtu_two_pieces.vtu".encode(),
        }
        for name, data in uploads.items():
            assert load_text(tmp_path, name, data).graph.vertex_count >= 6
            with pytest.raises(antmesh.InputError, match="needs the file"):
                load_upload({name: data})


@pytest.mark.parametrize("way", ["link", "virtual", "external"])
def test_no_hdf5_data_leads_out_of_an_upload(way, pair, tmp_path):
    outside, buffer = str(tmp_path / "grid.h5"), io.BytesIO()
    with h5py.File(buffer, "w") as store:
        store["data1"] = GRID_QUADS
        if way == "link":
            store["data0"] = h5py.ExternalLink(outside, "data0")
        elif way == "external":
            store.create_dataset("data0", (12, 3), "f8", external=[(outside, 0, 288)])
        else:
            layout = h5py.VirtualLayout((12, 3), "f8")
            layout[:] = h5py.VirtualSource(outside, "data0", (12, 3))
            store.create_virtual_dataset("data0", layout)
    with pytest.raises(antmesh.InputError, match="keeps data in other files"):
        load_upload(pair | {"grid.h5": buffer.getvalue()})


def test_no_xml_entity_leads_out_of_an_upload(tmp_path):
    (tmp_path / "kind").write_text("0 1 5 4")
    text = (SMALL / "xdmf_mesh_and_tags.xdmf").read_text().replace("0 1 5 4", "&e;")
    text = text.replace("<Xdmf", f'<!DOCTYPE Xdmf [<!ENTITY e SYSTEM "{tmp_path}/kind">]><Xdmf')
    with pytest.raises(antmesh.InputError, match="entity"):
        load_upload({"a.xdmf": text.encode()})


def test_no_name_writes_outside_an_upload(tmp_path):
    for name in (f"{tmp_path}/out.inp", "../" * 20 + f"{tmp_path}/out.inp", "..\\out.inp", "C:out.inp"):
        for files in ({name: NODES}, {"a.zip": zipped({name: NODES})}):
            with pytest.raises(antmesh.InputError, match="leads outside"):
                load_upload(files)
    assert list(tmp_path.iterdir()) == []


def test_hdf5_is_isolated_so_that_a_crash_is_only_a_refusal(pair, tmp_path, monkeypatch):
    np.testing.assert_allclose(load_upload(pair).mesh.centroids, GRID_CENTRES)
    assert [path.name for path in antmesh.load(tmp_path / "grid.xdmf").files] == ["grid.xdmf", "grid.h5"]
    with pytest.raises(antmesh.InputError, match="needs the file"):
        load_upload({"a.xdmf": pair["grid.xdmf"].replace(b"grid.h5", bytes(tmp_path / "grid.h5"))})
    (tmp_path / "h5py.py").write_text("import os\nos._exit(139)\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(antmesh.InputError, match=r"grid\.xdmf: its reader crashed"):
        load_upload(pair)
    with pytest.raises(antmesh.InputError, match=r"grid\.xdmf: its reader crashed"):
        antmesh.load(tmp_path / "grid.xdmf")


def test_includes_cannot_multiply_without_end():
    with pytest.raises(antmesh.InputError, match="more than 1,000 files"):
        load_upload({f"{n}.inp": f"*Include, input={n + 1}.inp\n".encode() * 9 for n in range(8)})


def test_bombs_are_refused_in_little_memory(pair):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as store:
        store.create_dataset("data0", (10**9, 3), "f8", chunks=True)
    uploads = [
        {"a.inp.gz": gzip.compress(b" " * 2**24) * 50},
        {"a.zip": zipped({"a.inp": b" " * 70 * 2**20})},
        {"a.zip": zipped({f"{number}.inp": b"" for number in range(1001)})},
        {"a.vtk": b"# vtk\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 250 250 250\n"},
        pair | {"grid.h5": buffer.getvalue()},
    ]
    tracemalloc.start()
    try:
        for files in uploads:
            with pytest.raises(antmesh.InputError, match="limit"):
                load_upload(files)
        assert tracemalloc.get_traced_memory()[1] < 150 * 2**20
    finally:
        tracemalloc.stop()
