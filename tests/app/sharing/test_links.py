"""Links, and "Copy as Python" and "Copy as command", all give the run that the page shows."""

import shlex
from urllib.parse import parse_qsl

import numpy as np
import pytest

from antmesh.reading.samples import DEFAULT_SAMPLE, SAMPLES
from antmesh_app.session import pace
from antmesh_app.session.state import TabState
from antmesh_app.sharing import recipes
from antmesh_app.sharing.links import Link, query_of
from antmesh_app.shell.takeaways import recorded
from support.command import command
from support.tab_state import finish, opened, settle, step

UNUSUAL = {"k": 3, "seed": 7, "imbalance": 0.1, "contiguous": True, "targets": (1.0, 2.0, 1.5)}


@pytest.fixture(scope="module")
def finished():
    state = opened(**UNUSUAL, params={"multilevel": False})
    state.reload(nodal=True)
    settle(state).configure(**UNUSUAL)
    settle(state).tune(alpha=2.5, ants=5)
    return finish(state)


def test_a_link_reproduces_the_run(finished):
    link = Link(dict(parse_qsl(query_of(finished.opening.origin, finished.settings, 3, {})[1:])))
    again = TabState()
    again.open(link.open())
    assert (link.faults, link.speed) == ([], 3)
    assert np.array_equal(finish(settle(again)).snapshot.labels, finished.snapshot.labels)


def test_the_command_gives_the_same_run(finished, tmp_path):
    _, *words = shlex.split(recipes.as_command(finished.opening.origin, finished.settings))
    assert command(*words, "-o", tmp_path / "same.part").code == 0
    assert np.array_equal(np.loadtxt(tmp_path / "same.part"), finished.snapshot.labels)


def run_python(state):
    exec(recipes.as_python(state.opening.origin, *recorded(state)), names := {})
    return names["result"].labels


def test_python_gives_the_same_run(finished):
    assert np.array_equal(run_python(finished), finished.snapshot.labels)


@pytest.mark.parametrize("method", ["maco", "abmgp"])
def test_python_repeats_slider_changes_at_their_ticks(method):
    state = opened(method=method)
    state.speed = pace.FLAT_OUT
    step(state, 6).tune(beta=4)
    step(state, 2).tune(evaporation=0.5)
    finish(state)
    assert len(recorded(state)[1]) == 2
    assert np.array_equal(run_python(state), state.snapshot.labels)


def test_a_sandbox_has_a_link_and_python_that_repeats_its_gestures():
    state = step(opened(method="abmgp", sandbox=True, params={"spot_speed": 2.0}), 5)
    state.gesture("paint", 7, 0.1)
    step(state, 5)
    link = Link(dict(parse_qsl(query_of(state.opening.origin, state.settings, 3, {})[1:])))
    assert (link.faults, vars(link.open().settings)) == ([], vars(state.settings))
    exec(recipes.as_python(state.opening.origin, *recorded(state), state.run.ticks), names := {})
    assert np.array_equal(names["run"].snapshot().labels, state.snapshot.labels)


@pytest.mark.parametrize("name", ["sample", "file", "weights", "initial"])
def test_a_link_cannot_name_a_file_on_the_server(name):
    link = Link({name: str(SAMPLES["gear"].path)})
    opening = link.open()
    assert (opening.model.name, opening.settings.weights, opening.settings.initial) == (
        DEFAULT_SAMPLE,
        None,
        None,
    )
    assert len(link.faults) == 1


@pytest.mark.parametrize(
    "wrong",
    [
        {"k": "0"},
        {"k": "1e9"},
        {"alpha": "nan"},
        {"alhpa": "1"},
        {"method": "x"},
        {"targets": "1,x"},
        {"targets": "1,2"},
        {"speed": "99"},
        {"mode": "x"},
        {"mode": "sandbox", "method": "memetic"},
        {"spot_speed": "2"},
    ],
)
def test_a_wrong_setting_in_a_link_is_reported_and_the_rest_holds(wrong):
    link = Link({"sample": "gear", "seed": "9", **wrong})
    opening = link.open()
    opening.settings.pose(opening.model)
    assert (opening.model.name, opening.settings.seed, len(link.faults)) == ("gear", 9, 1)
