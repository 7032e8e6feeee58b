import numpy as np
import pytest
from scipy.stats import f_oneway

from antmesh.methods import METHODS
from antmesh.sweeps.plan import Cell
from antmesh_app.session.settings import Settings
from antmesh_app.tabs.sweep.form import Form, variables
from antmesh_app.tabs.sweep.summary import chance_of_noise
from antmesh_app.tabs.sweep.tab import SweepTab
from support.graphs import grid
from support.tab_state import finish, messages, opened, settle, step, tick_until


@pytest.mark.parametrize("method", METHODS)
def test_the_suggested_values_of_every_parameter_make_a_sweep(method):
    for name in variables(method):
        sweep = Form.suggested(method).varying(0, name).sweep(grid(5, 5), Settings(method=method))
        assert len(sweep.vary[name]) >= 2


def cell(cuts):
    return Cell((), [{"cut": cut, "balanced": True} for cut in cuts])


def test_the_chance_of_noise_is_that_of_an_analysis_of_variance():
    groups = [np.random.default_rng(size).integers(90, 110, size).tolist() for size in (3, 5, 8)]
    assert chance_of_noise([cell(cuts) for cuts in groups]) == pytest.approx(f_oneway(*groups).pvalue)
    assert chance_of_noise([cell([5]), cell([9])]) is None
    assert chance_of_noise([cell([5, 5]), cell([5, 5])]) == 1
    assert chance_of_noise([cell([5, 5]), cell([6, 6])]) == 0


def test_a_run_that_is_loaded_into_live_gives_the_sweeps_cut():
    state = opened("plate", method="multilevel", imbalance=0.01, params={"rounds": 1})
    tab = SweepTab(state)
    tab.form = Form("multilevel", ("k", "patience"), ("3, 5", "5 50"), seeds=2)
    tab.start()
    tick_until(state, lambda: tab.study.job.done)
    row = max(tab.study.job.rows, key=lambda row: (row["seed"], row["k"]))
    state.configure(method="maco", imbalance=0.1)
    tab.load(row)
    assert finish(settle(state)).result().cut == row["cut"]


@pytest.mark.parametrize(
    ("names", "values", "message"),
    [
        (("alpha", "alpha"), ("1", "2"), "chosen twice"),
        (("alpha", ""), ("", ""), "no values"),
        (("alpha", ""), ("1, two", ""), "alpha must be"),
        (("alpha", ""), ("1 " * 17, ""), "up to 16 values"),
    ],
)
def test_a_wrong_form_gives_a_message_and_starts_nothing(names, values, message):
    tab = SweepTab(state := opened())
    tab.form = Form("maco", names, values)
    tab.start()
    assert tab.study is None and message in messages(state)


def test_a_map_of_two_parameters_sets_the_sliders_of_a_sandbox_in_mid_run():
    state = step(opened(sandbox=True, params={"spot_speed": 2}))
    tab, run, state.tab = SweepTab(state), state.run, "Sweep"
    tab.form = Form("maco", ("alpha", "ants"), ("0.5", "2"), seeds=1)
    tab.start()
    tick_until(state, lambda: tab.study.job.done)
    (row,) = tab.study.job.rows
    tab.choose(row)
    assert {"alpha": 0.5, "ants": 2, "spot_speed": 2}.items() <= state.values.items()
    assert "mean_imbalance" in row and state.run is run and state.tab == "Sweep"
