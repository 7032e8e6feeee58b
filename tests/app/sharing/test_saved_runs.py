"""Saved runs open again, replay, and are checked like any other input."""

import io
import json
import zipfile
from pathlib import Path

import meshio
import numpy as np
import pytest

import antmesh
from antmesh import InputError
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import Origin
from antmesh_app.session.state import TabState
from antmesh_app.sharing.saved_models import pack_model, unpack_model
from antmesh_app.sharing.saved_runs import pack_run, unpack_run
from antmesh_app.shell.takeaways import saved_run
from support.graphs import random_weighted, recount_cut
from support.partitions import INPUTS, dealt
from support.readers import cell_table, seen
from support.tab_state import finish, opened, settle, step

VERSION_1 = Path(__file__).with_name("run-v1.antmesh").read_bytes()


def test_a_saved_run_shows_its_result_and_replays_its_slider_changes():
    first = step(opened("gear", k=3, seed=3, targets=(1, 1, 2)), 15)
    first.tune(alpha=4, ants=3)
    finish(first)
    again = TabState()
    again.open(unpack_run(*saved_run(first)))
    assert (settle(again).snapshot.phase, again.snapshot.cut) == ("saved", first.snapshot.cut)
    assert np.array_equal(again.model.mesh.centroids, first.model.mesh.centroids)
    assert unpack_run(*saved_run(again)).changes == tuple(first.run.changes)
    assert np.array_equal(finish(again).snapshot.labels, first.snapshot.labels)
    assert (again.run.changes, again.values) == (first.run.changes, first.values)


def test_version_1_still_opens():
    opening = unpack_run("old.antmesh", VERSION_1)
    assert (opening.model.mesh.element_count, opening.settings.k, opening.settings.seed) == (205, 3, 2)
    assert [(name, value) for _, name, value in opening.changes] == [("alpha", 2.0)]
    assert opening.result.cut == recount_cut(opening.model.graph, opening.result.labels) == 20
    assert opening.settings.params["geometric"] is False


def test_a_sandbox_comes_back_with_its_load_and_replays_its_gestures():
    first = step(opened("gear", k=3, sandbox=True), 5)
    for name in ("paint", "scramble", "drag"):
        first.gesture(name, 40, 0.05)
        step(first, 5)
    again = TabState()
    again.open(unpack_run(*saved_run(first)))
    assert np.array_equal(settle(again).snapshot.load.weights, first.snapshot.load.weights)
    assert np.array_equal(again.result().labels, first.result().labels)
    assert step(again, 20).snapshot.ticks == first.snapshot.ticks
    assert np.array_equal(again.snapshot.labels, first.snapshot.labels)


def two_tetrahedra_as_polyhedra():
    faces = np.array([[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]])
    points = [[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]
    return meshio.Mesh(
        points, [("polyhedron4", [list(faces), list(faces + 1)])], cell_data={"work": [[1, 2]]}
    )


@pytest.mark.parametrize("source", [random_weighted(30, 60, 1), "caterpillar", two_tetrahedra_as_polyhedra()])
def test_graphs_polyhedra_weights_and_a_start_survive(source):
    model = antmesh.load(source)
    labels = np.arange(model.graph.vertex_count, dtype=np.int32) % 2
    settings = Settings(k=2, weights=labels + 1, initial=1 - labels)
    opening = unpack_run("x", pack_run(model, Origin("x"), settings, [], labels))
    assert all(map(np.array_equal, opening.model.graph, model.graph))
    assert np.array_equal(opening.model.coordinates, model.coordinates)
    assert np.array_equal(opening.settings.weights, labels + 1)
    assert np.array_equal(opening.settings.initial, 1 - labels)
    assert model.mesh is None or opening.model.mesh.cell_field("work").tolist() == [1, 2]


def test_a_reopened_run_exports_its_mesh_and_says_that_it_is_not_the_users_file(tmp_path):
    model = antmesh.load(INPUTS / "sets.inp")
    data = pack_run(model, Origin("sets.inp", False), Settings(k=2), [], np.array([0, 1, 1, 0]))
    result = unpack_run("x.antmesh", data).result
    with pytest.warns(UserWarning, match=r"A saved run does not hold sets\.inp"):
        result.save(tmp_path / "x.vtu")
    assert cell_table(tmp_path / "x.vtu")[1]["part"].tolist() == [0, 1, 1, 0]
    with pytest.raises(InputError, match=r"a saved run does not hold sets\.inp"):
        result.save(tmp_path / "x.inp")


def test_med_solids_that_the_first_release_saved_export_upright(tmp_path):
    description, arrays = pack_model(antmesh.load(INPUTS / "tets.med"))
    description.pop("misshapen")
    for block, kind in enumerate(description["cells"]):
        if kind == "tetra":
            arrays[f"cells/{block}"] = arrays[f"cells/{block}"][:, [0, 2, 1, 3]]
    with pytest.warns(UserWarning, match="saved run"):
        dealt(unpack_model(description, arrays)).save(tmp_path / "x.vtu")
    assert seen(tmp_path / "x.vtu").measures.min() > 0


def altered(member, change):
    with zipfile.ZipFile(io.BytesIO(VERSION_1)) as old, zipfile.ZipFile(packed := io.BytesIO(), "w") as new:
        for name in old.namelist():
            with new.open(name, "w") as file:
                if name != member:
                    file.write(old.read(name))
                elif name == "run.json":
                    file.write(json.dumps(change(json.loads(old.read(name)))).encode())
                else:
                    np.save(file, change(np.load(io.BytesIO(old.read(name)))))
    return packed.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        b"",
        VERSION_1[:2000],
        altered("run.json", lambda record: []),
        altered("run.json", lambda record: record | {"changes": [[5, "tries", 9]]}),
        altered("labels.npy", lambda labels: labels + 1),
        altered("labels.npy", lambda labels: labels.astype(object)),
        altered("graph/neighbours.npy", lambda neighbours: neighbours + 1),
        altered("graph/neighbours.npy", lambda neighbours: neighbours[::-1]),
        altered("graph/starts.npy", lambda starts: starts[:-1]),
        altered("cells/0.npy", lambda cells: cells + 1000),
    ],
    ids=lambda data: len(data),
)
def test_a_damaged_file_is_refused_by_name(data):
    with pytest.raises(InputError, match=r"Cannot open bad\.antmesh"):
        unpack_run("bad.antmesh", data)


def test_a_newer_version_asks_for_an_upgrade():
    with pytest.raises(InputError, match=r"version 99.*Upgrade"):
        unpack_run("new.antmesh", altered("run.json", lambda record: record | {"version": 99}))
