"""What every method promises of every result."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import antmesh
from antmesh.graph.csr import from_edges
from antmesh.graph.pieces import count_pieces
from antmesh.methods import METHODS, run_class
from antmesh.runs import run as run_module
from support.graphs import assert_valid, grid, random_weighted, recount_cut

every_method = pytest.mark.parametrize("method", METHODS)


def brief(method, source, k, **options):
    return antmesh.start(source, k, method, **run_class(method).warm_up_params, **options)


def finished(run, ticks=None):
    while not run.done:
        run.step(ticks)
    return run.result()


@st.composite
def awkward_graphs(draw):
    """Tiny graphs, stars, paths, dust, and random ones in several pieces, weighted or not."""
    count, random = draw(st.integers(1, 120)), np.random.default_rng(draw(st.integers(0, 99)))
    rest = np.arange(1, count)
    first, second = draw(
        st.sampled_from(
            [
                random.integers(count, size=(2, 3 * count)),
                random.integers(count, size=(2, count // 2)),
                (np.zeros_like(rest), rest),
                (rest - 1, rest),
                ([], []),
            ]
        )
    )
    edge_weights = random.integers(1, 1 + draw(st.sampled_from([1, 9, 10**6])), len(first))
    vertex_weights = random.integers(*draw(st.sampled_from([(1, 2), (1, 2), (0, 4), (1, 10**9)])), count)
    return antmesh.Model("awkward", from_edges(count, first, second, edge_weights, vertex_weights))


@every_method
@settings(max_examples=30)
@given(model=awkward_graphs(), parts=st.integers(1, 12), imbalance=st.sampled_from([0, 0.03, 1]))
def test_results_are_valid_or_say_that_they_are_not(method, model, parts, imbalance):
    weights, k = model.graph.vertex_weights, min(parts, model.graph.vertex_count)
    result = finished(brief(method, model, k, imbalance=imbalance))
    limit = math.floor((1 + imbalance) * -(-int(weights.sum()) // k) + 1e-9)
    assert sorted(set(result.labels.tolist())) == list(range(k))
    assert result.cut == recount_cut(model.graph, result.labels)
    assert result.balanced == (np.bincount(result.labels, weights).max() <= limit) == (not result.warnings)
    if k * (limit - weights.max() + 1) >= weights.sum():  # Then even first fit finds room.
        assert result.balanced


@every_method
def test_labels_do_not_depend_on_how_a_run_is_watched(method):
    model = random_weighted(200, 500, seed=1)
    flat_out, watched, random = (
        finished(brief(method, model, 3)),
        brief(method, model, 3),
        np.random.default_rng(0),
    )
    while not watched.done:
        before, allowed = watched.ticks, int(random.integers(1, 8))
        watched.step(allowed)
        assert watched.ticks - before <= allowed
        if random.random() < 0.1:
            snapshot = watched.snapshot()
            assert snapshot.cut == recount_cut(model.graph, snapshot.labels)
            assert_valid(watched.result(), 0.03)
    assert (watched.result().labels == flat_out.labels).all()
    assert (finished(brief(method, model, 3, seed=2)).labels != flat_out.labels).any()


@every_method
def test_a_run_that_is_stopped_early_has_a_valid_result(method):
    run = antmesh.start(grid(20, 20), 6, method, imbalance=0)
    for _ in range(12):
        assert_valid(run.result(), 0)
        run.step(3)


@every_method
def test_a_time_limit_is_used_and_kept(method, monkeypatch):
    """The clock is a count of its own readings, so that the machine's speed plays no part."""
    run = antmesh.start(grid(20, 20), 4, method, time_limit=1)
    readings = iter(range(10**9))
    monkeypatch.setattr(run_module, "perf_counter", lambda: next(readings) / 2000)
    result = finished(run)
    assert_valid(result, 0.03)
    assert (method == "multilevel" or result.seconds >= 0.8) and result.seconds <= 1.1


@every_method
def test_constraints_are_met_together(method):
    model, targets = grid(18, 20), np.array([1, 2, 3, 2])
    weights = 1 + np.arange(360) % 3
    result = finished(brief(method, model, 4, contiguous=True, weights=weights, targets=targets))
    assert (np.bincount(result.labels, weights) <= 1.03 * 90 * targets).all()
    assert count_pieces(model.graph, result.labels) == 4 and not result.warnings


@every_method
def test_a_valid_start_is_never_made_worse_and_a_poor_one_is_improved(method):
    model, cells = grid(16, 40), np.arange(640)
    assert finished(brief(method, model, 2, imbalance=0, initial=cells % 40 // 20)).cut == 16
    ragged = (cells % 40 + 6 * (cells // 40 % 2) - 3 >= 20).astype(int)
    assert finished(brief(method, model, 2, initial=ragged)).cut < recount_cut(model.graph, ragged)


@every_method
def test_live_parameters_survive_their_extremes_in_mid_run(method):
    run = brief(method, grid(14, 14), 4)
    costly = ("effort", "generations", "iterations", "rounds", "cycles")
    for name, parameter in run.params.declared().items():
        before = getattr(run.params, name)
        for value in (parameter.low, parameter.high, before) if parameter.live and name not in costly else ():
            setattr(run.params, name, value)
            run.step(2)
            run.snapshot()
    assert_valid(finished(run), 0.03)
    assert run.changes
