"""Saved runs open again whole, export as they did before, and replay."""

import io
from dataclasses import replace
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest

import antmesh
from antmesh import InputError
from antmesh.reading.sets import set_members
from antmesh.runs.run import Change
from antmesh.writing import saving
from antmesh_app.session.sources import Origin
from antmesh_app.session.state import TabState
from antmesh_app.sharing.saved_runs import open_file, unpack_run
from antmesh_app.shell.takeaways import saved_run
from support import openfoam
from support.graphs import random_weighted, recount_cut
from support.partitions import INPUTS, quad_sheet, two_tetrahedra_as_polyhedra
from support.readers import seen
from support.saved_runs import VERSION_1, VERSION_2, dealt_run, members, packed, reopened, with_array
from support.tab_state import finish, messages, opened, settle, step

SMALL = Path(__file__).parents[2] / "reading/small"
NOT_MESHES = ".gitattributes", "expected.tsv", "abaqus_include_nodes.txt", "fluent_2d.msh"
FILES = [path for path in sorted([*SMALL.iterdir(), *INPUTS.iterdir()]) if path.name not in NOT_MESHES]


def without_times(data):
    """A zip has time stamps, and so has the HDF5 of a MED file from elsewhere."""
    if data.startswith(b"PK"):
        return members(data)
    if not data.startswith(b"\x89HDF"):
        return data
    found = {}

    def note(name, item):
        found[name] = repr(dict(item.attrs)), item[()].tobytes() if isinstance(item, h5py.Dataset) else None

    with h5py.File(io.BytesIO(data)) as file:
        file.visititems(note)
    return len(data), found


def exports(result, skipped=(".png",)):
    """Every format's files, and what was said of them."""
    found = {}
    for suffix, _ in saving.formats(result.model):
        if suffix not in skipped:
            name, data = saving.download(result, suffix, tell=(notes := []).append)
            found[suffix] = name, without_times(data), notes
    return found


def assert_comes_back_whole(run, skipped=(".png",)):
    data = packed(run)
    again = unpack_run("run.antmesh", data)
    before, after = exports(run.result, skipped), exports(again.result, skipped)
    assert list(after) == list(before)
    assert [suffix for suffix in before if after[suffix] != before[suffix]] == []
    assert members(packed(again)) == members(data)
    assert (again.warnings, again.model.offers) == ((), run.model.offers)
    return again


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_export_is_the_same_after_reopening(path):
    model = antmesh.load(path)
    again = assert_comes_back_whole(dealt_run(model)).model
    # A reader's new attribute must not be lost in silence.
    assert model.mesh is None or vars(again.mesh.source).keys() == vars(model.mesh.source).keys()


@pytest.mark.parametrize("suffix", [".xdmf", ".vtu", ".med", ".exo", ".pvtu"])
def test_a_file_of_ours_comes_back_once_it_is_gone(tmp_path, suffix):
    saving.save(dealt_run(antmesh.load(quad_sheet())).result, tmp_path / f"sheet{suffix}", tell=len)
    run = dealt_run(antmesh.load(tmp_path / f"sheet{suffix}"))
    for path in tmp_path.iterdir():
        path.unlink()
    assert_comes_back_whole(run)


def test_an_isolated_reader_is_given_the_kept_file():
    assert saving.own_suffixes(reopened(dealt_run(antmesh.load(INPUTS / "plane.exo"))).model) == [".exo"]


@pytest.mark.parametrize(
    "options", [{"nodal": True}, {"weld": 0.25}, {"tolerance": 0.01, "hanging": True}, {"dimension": 1}]
)
def test_reading_options_and_weights_come_back(options):
    model = antmesh.load(quad_sheet(), **options)
    weights = np.arange(2 * model.graph.vertex_count).reshape(-1, 2) + 1
    run = replace(dealt_run(model, weights=weights), origin=Origin("sheet", False, options))
    again = assert_comes_back_whole(run, skipped=() if "nodal" in options else (".png",))
    assert repr((again.origin, again.model.mesh.weld)) == repr((run.origin, model.mesh.weld))


@pytest.mark.parametrize("periodic", [False, True])
def test_periodic_sides_come_back_joined_or_ready_to_be(periodic):
    joined = antmesh.load(INPUTS / "periodic.msh", periodic=True)
    again = reopened(dealt_run(antmesh.load(joined, periodic=periodic))).model
    assert again.mesh.periodic == (again.periodic_pairs is not None) == periodic
    again = again if periodic else antmesh.load(again, periodic=True)
    assert np.array_equal(again.periodic_pairs, joined.periodic_pairs)
    assert all(map(np.array_equal, again.graph, joined.graph))


def test_an_openfoam_case_keeps_its_patches_and_its_baffle(tmp_path):
    model = antmesh.load(openfoam.stored(tmp_path, openfoam.polymesh(baffle={4, 5, 6, 7})))
    again = assert_comes_back_whole(dealt_run(model)).model
    assert again.mesh.source.baffles.tolist() == [[0, 1]]
    assert np.array_equal(set_members(again, "inlet"), set_members(model, "inlet"))


@pytest.mark.parametrize(
    ("name", "text", "suffix", "expected"),
    [
        ("a.edges", "100 107\n107 114\n", ".tsv", "100\t0\n107\t1\n114\t0"),
        ("a.csv", "source,target\nZoë,北京\n北京,b c\n", ".tsv", "Zoë\t0\n北京\t1\nb c\t0"),
        ("a.graph", "2 1 10 2\n3 4 2\n5 6 1\n", ".graph", "3 4 2\n5 6 1"),
    ],
)
def test_a_graph_keeps_its_names_and_weights(tmp_path, name, text, suffix, expected):
    (tmp_path / name).write_text(text, "utf-8")
    again = assert_comes_back_whole(dealt_run(antmesh.load(tmp_path / name)))
    assert expected in saving.download(again.result, suffix)[1].decode().replace("\r", "")


@pytest.mark.parametrize("source", [random_weighted(30, 60, 1), "caterpillar", two_tetrahedra_as_polyhedra()])
def test_graphs_polyhedra_weights_and_a_start_survive(source):
    model = antmesh.load(source)
    labels = np.arange(model.graph.vertex_count, dtype=np.int32) % 2
    opening = assert_comes_back_whole(dealt_run(model, weights=labels + 1, initial=1 - labels))
    assert all(map(np.array_equal, opening.model.graph, model.graph))
    assert np.array_equal(opening.model.coordinates, model.coordinates)
    assert np.array_equal(opening.settings.weights, labels + 1)
    assert np.array_equal(opening.settings.initial, 1 - labels)


def test_a_saved_run_shows_its_result_and_replays_its_slider_changes():
    first = step(opened("gear", k=3, seed=3, targets=(1, 1, 2)), 15)
    first.tune(alpha=4, ants=3)
    data = saved_run(finish(first))[1]
    again = TabState()
    again.open(unpack_run("run.antmesh", data))
    assert members(saved_run(again)[1]) == members(data)
    assert (settle(again).snapshot.phase, again.snapshot.cut) == ("saved", first.snapshot.cut)
    assert members(saved_run(again)[1]) == members(data)
    assert saving.download(again.result(), ".json") == saving.download(first.result(), ".json")
    assert again.result().counts == first.result().counts
    assert np.array_equal(finish(again).snapshot.labels, first.snapshot.labels)
    assert (again.run.changes, again.values) == (first.run.changes, first.values)


def test_a_sandbox_comes_back_with_its_load_and_replays_its_gestures():
    first = step(opened("gear", k=3, sandbox=True), 5)
    for name in ("paint", "scramble", "drag"):
        first.gesture(name, 40, 0.05)
        step(first, 5)
    data = saved_run(first)[1]
    again = TabState()
    again.open(unpack_run("run.antmesh", data))
    assert members(saved_run(again)[1]) == members(data)
    assert np.array_equal(settle(again).snapshot.load.weights, first.snapshot.load.weights)
    for suffix in (".json", ".graph", ".part"):
        assert saving.download(again.result(), suffix) == saving.download(first.result(), suffix)
    assert step(again, 20).snapshot.ticks == first.snapshot.ticks
    assert np.array_equal(again.snapshot.labels, first.snapshot.labels)


def test_version_1_still_opens():
    opening = open_file(VERSION_1)
    assert (opening.model.mesh.element_count, opening.settings.k, opening.settings.seed) == (205, 3, 2)
    assert [(name, value) for _, name, value in opening.changes] == [("alpha", 2.0)]
    assert opening.result.cut == recount_cut(opening.model.graph, opening.result.labels) == 20
    assert opening.settings.params["geometric"] is False
    saving.download(assert_comes_back_whole(opening).result, ".vtu", tell=(notes := []).append)
    assert "A saved run does not hold" in notes[0]


def test_med_solids_that_the_first_release_saved_export_upright(tmp_path):
    result = open_file(VERSION_1.with_name("run-v1-med.antmesh")).result
    saving.save(result, tmp_path / "x.vtu", tell=len)
    assert seen(tmp_path / "x.vtu").measures.min() > 0
    with pytest.raises(InputError, match=r"a saved run does not hold tets\.med"):
        result.save(tmp_path / "x.inp")


def test_version_2_still_opens():
    opening = open_file(VERSION_2)
    model, result = opening.model, opening.result
    assert (opening.settings.sandbox, opening.settings.k, opening.settings.seed) == (True, 2, 5)
    assert [change[1:] for change in opening.changes] == [
        ("paint", (1, 0.3)),
        ("alpha", 2.0),
        ("drag", (2, 0.1)),
        ("scramble", (0, 0.5)),
    ]
    assert opening.ticks > opening.changes[-1].tick > 0
    assert result.cut == recount_cut(model.graph, result.labels)
    assert result.part_weights.sum() == opening.load.weights.sum()
    fresh = antmesh.load(INPUTS / "sets.inp")
    assert exports(result)[".inp"] == exports(replace(result, model=fresh))[".inp"]
    assert exports(result)[".exo"] == exports(replace(result, model=fresh))[".exo"]


def test_a_kept_file_that_reads_differently_is_not_given_the_parts():
    data = packed(dealt_run(antmesh.load(INPUTS / "sets.inp")))
    state = TabState()
    state.open(opening := unpack_run("run.antmesh", with_array(data, "cells/0", np.flip)))
    assert "no longer reads as it did" in messages(settle(state))
    with pytest.raises(InputError, match="only be added to the whole of your own file"):
        saving.download(opening.result, ".inp")


def test_a_kept_file_includes_nothing_from_the_disk(tmp_path):
    nodes = tmp_path / "nodes.txt"
    nodes.write_bytes((SMALL / "abaqus_include_nodes.txt").read_bytes())
    deck = (SMALL / "abaqus_include.inp").read_text().replace("abaqus_include_nodes.txt", str(nodes))
    (tmp_path / "deck.inp").write_text(deck)
    model = antmesh.load(tmp_path / "deck.inp")
    assert saving.own_suffixes(reopened(dealt_run(model)).model) == [".inp"]
    model.original.includes.clear()
    assert saving.own_suffixes(reopened(dealt_run(model)).model) == []


def test_a_mesh_of_thousands_of_blocks_opens_again():
    sheet = quad_sheet(30, 40)
    cells = [("quad", [row]) for row in sheet.cells[1].data]
    source = meshio.Mesh(sheet.points, cells, cell_data={"cost": [[number] for number in range(1200)]})
    assert reopened(dealt_run(antmesh.load(source))).model.mesh.cell_field("cost").tolist() == [*range(1200)]


def test_a_run_that_packs_too_well_opens_again():
    sheet = quad_sheet()
    sheet.point_data["zeros"] = np.zeros((35, 250_000))
    data = packed(dealt_run(antmesh.load(sheet)))
    assert len(data) < 2**20
    assert unpack_run("run.antmesh", data).model.mesh.source.point_data["zeros"].shape == (35, 250_000)


def test_a_sandbox_past_the_limits_keeps_its_result_and_says_so(monkeypatch):
    run = open_file(VERSION_2)
    drags = tuple(Change(tick, "drag", (tick % 4, 1 / (tick + 3))) for tick in range(2000))
    again = reopened(replace(run, changes=drags, ticks=2000))
    assert (again.changes, again.warnings) == (drags, ())
    assert "replay stops short" in reopened(replace(run, ticks=10**12)).warnings[0]
    for module in ("saved_runs", "saved.changes"):
        monkeypatch.setattr(f"antmesh_app.sharing.{module}.MAX_SAVED_CHANGES", 1000)
    again = reopened(replace(run, changes=drags, ticks=2000))
    assert (again.changes, again.ticks, len(again.warnings)) == (drags[:1000], 1000, 1)
    assert np.array_equal(again.result.labels, run.result.labels)
