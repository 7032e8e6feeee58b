"""Pins, groups and several weights, as the page sets and keeps them."""

import io
import shlex
import zipfile

import numpy as np
import pytest

import antmesh
from antmesh_app.session import constraints
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import Opening, Origin
from antmesh_app.session.state import TabState
from antmesh_app.sharing import recipes
from antmesh_app.sharing.saved_runs import unpack_run
from antmesh_app.shell.takeaways import constraint_files, saved_run
from support.command import command
from support.partitions import quad_sheet
from support.tab_state import finish, messages, opened, settle


def sheet(**settings):
    state = TabState()
    state.open(Opening(antmesh.load(quad_sheet()), Origin("sheet"), Settings(k=2, imbalance=0.1, **settings)))
    return settle(state)


def brushed(state, brush, *vertices):
    state.brush = brush
    for vertex in vertices:
        constraints.dab(state, vertex)
    return settle(state)


def test_what_is_brushed_on_is_honoured_and_its_files_repeat_the_run(tmp_path, monkeypatch):
    state = opened("gear", method="multilevel", k=3)
    brushed(brushed(brushed(state, ("fixed", 2), 5, 700), ("together", 0), 100, 900), ("", 0), 700)
    fixed, together = state.settings.fixed, state.settings.together
    assert (fixed[5], fixed[700], together[100], together[900]) == (2, -1, 0, 0)
    labels = finish(state).result().labels
    assert (set(labels[fixed == 2]), len(set(labels[together == 0]))) == ({2}, 1)
    monkeypatch.chdir(tmp_path)
    zipfile.ZipFile(io.BytesIO(constraint_files(state)[1])).extractall()
    _, *words = shlex.split(recipes.as_command(state.opening.origin, state.settings))
    assert command(*words, "-o", "same.part").code == 0
    assert np.array_equal(np.loadtxt("same.part"), labels)


def test_a_second_weight_offers_a_method_that_can_balance_it():
    state = sheet()
    constraints.add_weight(state, "cost")
    assert ("maco cannot honour several weights" in messages(state), state.settings.weights) == (True, None)
    state.notices.accept(state.notices.showing()[-1].number, "Use multilevel")
    loads = finish(settle(state)).snapshot.part_loads
    assert loads.sum(axis=0).tolist() == [24, 300]
    assert (loads <= 1.1 * np.array([12, 150])).all()


@pytest.mark.parametrize(
    ("add", "name"), [(constraints.group_set, "floor"), (constraints.pin_set, "floor=1")]
)
def test_a_saved_run_keeps_its_constraints(add, name):
    first = sheet(method="multilevel", objective="volume", initial=np.arange(24) // 12, migration=0.1)
    add(first, "floor", *[1] * ("=" in name))
    constraints.add_weight(settle(first), "cost")
    labels = finish(settle(first)).result().labels
    assert (len(set(labels[:6])), name in first.settings.names.values()) == (1, True)
    again = TabState()
    again.open(unpack_run(*saved_run(first)))
    np.testing.assert_equal(vars(again.settings), vars(first.settings))
    assert settle(again).result().imbalance == first.result().imbalance
    assert np.array_equal(finish(again).result().labels, labels)


def test_a_set_cannot_take_over_earlier_pins():
    state = sheet(method="multilevel")
    constraints.pin_set(state, "floor", 1)
    with pytest.raises(antmesh.InputError, match="but an earlier set to part 1"):
        constraints.pin_set(settle(state), "floor", 0)
    assert (set(state.settings.fixed[:6]), state.settings.names["fixed"]) == ({1}, "floor=1")


def test_an_opened_partition_is_reported_with_its_demands():
    start, pins = np.arange(24) // 12, np.r_[1, [-1] * 23]
    state = sheet(method="multilevel", objective="volume", initial=start, migration=0.1, fixed=pins)
    result = state.result()
    assert (result.objective, result.migration) == ("volume", 0.1)
    assert result.demands == antmesh.evaluate(state.model, start, fixed=pins, initial=start).demands
