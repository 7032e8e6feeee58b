"""What every method promises of every result."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import antmesh
from antmesh.graph import generators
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
    for name, parameter in run.params.offered().items():
        before = getattr(run.params, name)
        for value in (parameter.low, parameter.high, before) if parameter.live and name not in costly else ():
            setattr(run.params, name, value)
            run.step(2)
            run.snapshot()
    assert_valid(finished(run), 0.03)
    assert run.changes


def played(run, ticks, slices=None):
    until = run.ticks + ticks
    while run.ticks < until and not run.done:
        run.step(min(slices or ticks, until - run.ticks))
    return run


def state(run):
    snapshot = run.snapshot()
    return snapshot.ticks, snapshot.labels.tolist(), snapshot.readings, run.params.as_dict(), run.changes[:]


def first_slider(run):
    return next(each for each in run.params.declared().values() if each.live and each.primary)


ROAMERS = [method for method in METHODS if run_class(method).can_be_endless]
every_roamer = pytest.mark.parametrize("method", ROAMERS)
MODES = [(method, {}) for method in METHODS]
MODES += [(method, {mode: True}) for method in ROAMERS for mode in ("endless", "sandbox")]


@pytest.mark.parametrize(("method", "mode"), MODES, ids=str)
def test_a_twin_stays_identical_until_it_is_changed_and_never_touches_the_original(method, mode):
    def begun():
        run = played(brief(method, generators.grid(24, 24), 4, **mode), 1)
        run.apply(slider.name, slider.high)
        played(run, 1).apply(slider.name, slider.default)
        if "endless" in mode:
            run.reweigh(1 + np.arange(576) // 200)
        return played(run, 70 if mode else 1)

    slider = first_slider(brief(method, grid(4, 4), 2))
    run, alone = begun(), begun()
    twin, changed = run.branch(), run.branch()
    assert not run.done and state(twin) == state(run)
    changed.apply(slider.name, slider.high)
    if mode:
        changed.reweigh(np.arange(576)) if "endless" in mode else changed.apply("paint", (0, 0.2))
    for ticks in 2, 150:
        played(changed, ticks)
        assert state(played(twin, ticks, 7)) == state(played(run, ticks)) == state(played(alone, ticks))
    assert (twin.result().labels == run.result().labels).all()
    assert changed.changes[:2] == run.changes != changed.changes


@every_method
def test_every_gauge_is_read_and_every_reading_has_a_gauge(method):
    run, names = brief(method, grid(24, 24), 4), set()
    while not run.done:
        names.update(played(run, 1 + run.expected_ticks // 50).snapshot().readings)
    assert names == {gauge.name for gauge in run.gauges}


@pytest.mark.parametrize("method", [method for method in METHODS if run_class(method).parameters.published])
def test_the_published_preset_gives_a_valid_partition(method):
    kind = run_class(method)
    brevity = {name: value for name, value in kind.warm_up_params.items() if name != "multilevel"}
    result = antmesh.partition(random_weighted(120, 300, seed=1), 4, method, preset="published", **brevity)
    assert_valid(result, 0.03)
    assert result.params.items() >= (kind.parameters.published | brevity).items()


@pytest.mark.parametrize("method", ["multilevel", "supercolony"])
def test_a_method_without_a_paper_has_no_preset(method):
    with pytest.raises(antmesh.InputError, match="no paper"):
        antmesh.start(grid(4, 4), 2, method, preset="published")


@every_roamer
@settings(max_examples=25)
@given(model=awkward_graphs(), parts=st.integers(1, 12), seed=st.integers(0, 9), published=st.booleans())
def test_an_endless_result_is_valid_for_the_present_weights(method, model, parts, seed, published):
    count, random = model.graph.vertex_count, np.random.default_rng(seed)
    k, preset = min(parts, count), run_class(method).parameters.published if published else {}
    run = played(
        antmesh.start(model, k, method, endless=True, **run_class(method).warm_up_params | preset), 4 * seed
    )
    for ticks in 0, 40, 3:
        weights = random.integers(1, 6, count) * (random.random(count) < 0.9)
        weights[0] = 1
        run.reweigh(weights)
        result, limit = played(run, ticks).result(), math.floor(1.03 * -(-int(weights.sum()) // k) + 1e-9)
        assert not run.done and sorted(set(result.labels.tolist())) == list(range(k))
        assert result.cut == recount_cut(model.graph, result.labels)
        assert result.part_weights.tolist() == np.bincount(result.labels, weights).tolist()
        assert result.balanced == (result.part_weights.max() <= limit)
        assert result.balanced or k * (limit - weights.max() + 1) < weights.sum()


@every_roamer
def test_an_endless_result_keeps_its_targets_and_stays_in_one_piece(method):
    model, targets, weights = grid(18, 20), np.array([1, 2, 3, 2]), 1 + np.arange(360) // 120
    run = played(brief(method, model, 4, endless=True, contiguous=True, targets=targets), 100)
    run.reweigh(weights)
    labels = played(run, 100).result().labels
    assert (np.bincount(labels, weights) <= 1.03 * 90 * targets).all()
    assert count_pieces(model.graph, labels) == 4


@every_roamer
@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([1] * 35, "35"),
        ([-1] + [1] * 35, "from 0"),
        ([math.nan] + [1] * 35, "nan"),
        ([math.inf] + [1] * 35, "inf"),
        ([0] * 36, "every weight is 0"),
        ("no-such-field", "no-such-field"),
        (None, "weights"),
    ],
)
def test_bad_weights_are_refused_and_the_run_goes_on_as_it_was(method, weights, cause):
    run = played(brief(method, grid(6, 6), 2, endless=True, initial=np.arange(36) // 18), 5)
    twin = run.branch()
    with pytest.raises(antmesh.InputError, match=cause):
        run.reweigh(weights)
    assert state(played(run, 20)) == state(played(twin, 20))


@every_method
def test_only_an_endless_run_takes_new_weights(method):
    with pytest.raises(antmesh.InputError, match="endless=True"):
        brief(method, grid(4, 4), 2).reweigh(np.ones(16))


@pytest.mark.parametrize("mode", ["endless", "sandbox"])
@pytest.mark.parametrize("method", [method for method in METHODS if method not in ("maco", "abmgp")])
def test_a_method_that_cannot_be_endless_refuses_by_name(method, mode):
    with pytest.raises(antmesh.InputError, match=f"^{method} cannot .* maco or abmgp"):
        antmesh.start(grid(4, 4), 2, method, **{mode: True})
