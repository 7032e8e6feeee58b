import csv
import json
import os
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import antmesh
from antmesh.picture.palette import part_rgb
from antmesh.writing import saving
from support.graphs import random_weighted
from support.metis import run_metis
from support.partitions import slabs, stripes

HERE = Path(__file__).parent


@pytest.mark.parametrize("name", ["x.part", "x.graph.part.3", "X.EPART", "x.epart.3"])
def test_a_part_file_has_one_number_a_line(tmp_path, name):
    stripes().save(tmp_path / name)
    assert (tmp_path / name).read_bytes() == b"0\n0\n1\n1\n2\n2\n" * 4


def test_each_node_goes_to_a_part_that_uses_it_and_interfaces_are_shared_out(tmp_path):
    report = slabs(antmesh.load("solid"), 2)
    report.save(tmp_path / "x.npart")
    parts, corners = np.loadtxt(tmp_path / "x.npart"), report.model.mesh.blocks[0].corners
    left, right = (np.unique(corners[report.labels == part]) for part in (0, 1))
    assert (
        np.isin(np.flatnonzero(parts == 0), left).all() and np.isin(np.flatnonzero(parts == 1), right).all()
    )
    assert 0.35 < parts[np.intersect1d(left, right)].mean() < 0.65


@pytest.mark.parametrize(
    "unit", [(), ("edge_weights",), ("vertex_weights",), ("edge_weights", "vertex_weights")]
)
def test_a_graph_passes_graphchk_and_reads_back(tmp_path, unit):
    model = random_weighted(60, 70, 1)
    graph = model.graph._replace(**{name: np.ones_like(getattr(model.graph, name)) for name in unit})
    antmesh.evaluate(replace(model, graph=graph), np.zeros(60)).save(tmp_path / "x.graph")
    assert all(map(np.array_equal, antmesh.load(tmp_path / "x.graph").graph, graph))
    assert "The format of the graph is correct" in run_metis("graphchk", tmp_path / "x.graph")


def test_reports_keep_to_version_2(tmp_path):
    plain, places = stripes(), np.arange(24)
    asked = {"fixed": np.where(places < 4, 0, -1), "together": places // 6, "initial": places // 8}
    report = antmesh.evaluate(plain.model, plain, weights=[np.ones(24), places], **asked)
    for name in ("report-v2.json", "report-v2.csv"):
        report.save(tmp_path / name)
        assert (tmp_path / name).read_text() == (HERE / name).read_text()


def test_reports_still_hold_all_of_version_1(tmp_path):
    for name, rows in {
        "report-v1.json": lambda text: [json.loads(text)],
        "report-v1.csv": lambda text: csv.DictReader(text.splitlines()),
    }.items():
        stripes().save(tmp_path / name)
        for old, new in zip(*(rows((folder / name).read_text()) for folder in (HERE, tmp_path)), strict=True):
            assert all(new[key] == old[key] for key in old.keys() - {"version"})


def test_a_result_reports_its_run_and_its_own_targets(tmp_path):
    result = antmesh.partition("teaching", 2, "multilevel", targets=[1, 3], seed=4)
    result.save(tmp_path / "x.json")
    record = json.loads((tmp_path / "x.json").read_text())
    assert (record["cut"], record["method"], record["seed"]) == (result.cut, "multilevel", 4)
    assert record["imbalance"] <= 0.03 < record["balance"] - 1


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "+1,2", "-x", "\t=1"])
def test_a_name_is_never_a_formula(name):
    report = stripes()
    _, content = saving.download(replace(report, model=replace(report.model, name=name)), ".csv")
    assert {row["source"] for row in csv.DictReader(content.decode().splitlines())} == {f"'{name}"}


def test_parts_are_listed_by_the_names_and_numbers_of_the_input(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\nOslo,=Bergen\n=Bergen,Bodø\n", "utf-8")
    (tmp_path / "deck.inp").write_text("*NODE\n5,0,0\n6,1,0\n9,2,0\n*ELEMENT,TYPE=T2D2\n70,5,6\n31,6,9\n")
    for model, labels, expected in [
        (antmesh.load(tmp_path / "edges.csv"), [0, 1, 1], "vertex part Oslo 0 '=Bergen 1 Bodø 1"),
        (antmesh.load(tmp_path / "deck.inp"), [0, 1], "element part 70 0 31 1"),
        (antmesh.load(tmp_path / "deck.inp", nodal=True), [0, 0, 1], "node part 5 0 6 0 9 1"),
    ]:
        assert (
            saving.download(antmesh.evaluate(model, labels), ".tsv")[1].decode().split() == expected.split()
        )


def test_the_picture_shows_every_part(tmp_path):
    stripes().save(tmp_path / "x.png")
    colours = {
        colour
        for count, colour in Image.open(tmp_path / "x.png").convert("RGB").getcolors(2**24)
        if count > 1e5
    }
    assert set(map(tuple, part_rgb(3).tolist())) <= colours


def test_every_offered_format_downloads():
    graph = antmesh.evaluate("grid", np.arange(1000) % 2)
    assert [suffix for suffix, _ in saving.formats(graph.model)] == [
        ".part",
        ".tsv",
        ".graph",
        ".json",
        ".csv",
        ".png",
    ]
    downloads = dict(saving.download(stripes(), suffix) for suffix, _ in saving.formats(stripes().model))
    assert len(downloads) == 17 and all(downloads.values())
    assert zipfile.ZipFile(BytesIO(downloads["mesh-parts.xdmf.zip"])).namelist() == [
        "mesh-parts.h5",
        "mesh-parts.xdmf",
    ]
    assert len(zipfile.ZipFile(BytesIO(downloads["mesh-parts.zip"])).namelist()) == 3


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("x.stl", "STL format. Use one of: .part"),
        ("x.inp", "Abaqus format"),
        ("x.what", ".what is not a known extension"),
        ("x", "no extension"),
        ("x-{part}.json", "not a mesh format"),
        ("missing/x.part", "there is no folder"),
        ("x" * 300 + ".part", "too long"),
    ],
)
def test_what_cannot_be_written_is_refused_by_name(tmp_path, name, cause):
    with pytest.raises(antmesh.InputError, match=cause):
        stripes().save(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_no_input_is_overwritten_under_any_name(tmp_path):
    stripes().save(tmp_path / "in.xdmf")
    stripes().save(tmp_path / "in.part")
    (tmp_path / "link.xdmf").symlink_to("in.xdmf")
    os.link(tmp_path / "in.xdmf", tmp_path / "piece1.xdmf")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    report = antmesh.evaluate(tmp_path / "in.xdmf", tmp_path / "in.part")
    for name in ("in.xdmf", "in.xmf", "in.part", "link.xdmf", "piece{part}.xdmf"):
        with pytest.raises(antmesh.InputError, match="it is an input"):
            report.save(tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("name", ["x.vtu", "x.pvtu", "x.xdmf", "x.msh", "x.med", "x.exo"])
def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, name):
    resource, report = pytest.importorskip("resource"), slabs(antmesh.load("solid"), 2)
    report.save(tmp_path / name)
    before, limits = (
        {path: path.read_bytes() for path in tmp_path.iterdir()},
        resource.getrlimit(resource.RLIMIT_FSIZE),
    )
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        with pytest.raises(antmesh.InputError, match=f"Cannot write .*{name}"):
            report.save(tmp_path / name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("nodal", [False, True])
def test_numbers_that_repeat_between_instances_are_told_apart(nodal):
    model = antmesh.load(Path(__file__).parents[1] / "reading/small/abaqus_two_parts.inp", nodal=nodal)
    count = model.graph.vertex_count
    text = saving.download(antmesh.evaluate(model, np.arange(count) % 2), ".tsv")[1].decode()
    titles, *rows = (tuple(line.split("\t")[:2]) for line in text.splitlines())
    assert titles == ("instance", "node" if nodal else "element")
    assert len(set(rows)) == count > len({number for _, number in rows})


def test_openfoam_gets_a_label_list_for_solids_only(tmp_path):
    report = slabs(antmesh.load("solid"), 3)
    name, content = saving.download(report, "cellDecomposition")
    header, body = content.decode().split("}")
    assert name == "cellDecomposition" and "labelList;" in header
    assert body.split() == [str(len(report.labels)), "(", *map(str, report.labels), ")"]
    with pytest.raises(antmesh.InputError, match="OpenFOAM's cells are solids"):
        stripes().save(tmp_path / name)
