"""Several weights, pins, groups, volume and migration: recounted, and against known optima."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import antmesh
from antmesh.compiled import rng
from antmesh.graph.csr import edge_sources, from_edges
from antmesh.graph.pieces import count_pieces
from antmesh.methods import METHODS
from antmesh.multilevel.priced.books import Books
from antmesh.refine.annealing import Cooling
from antmesh.refine.search import begin_round, first_marks, new_search
from antmesh.runs.demands import HONOURED_BY
from antmesh.runs.problem import pose
from support.graphs import grid, random_weighted, recount_cut

BRIEF = {
    "multilevel": {},
    "supercolony": {"effort": 3, "sweeps": 40},
    "maco": {"effort": 10, "tries": 1},
    "abmgp": {"multilevel": True, "rounds": 1, "iterations": 40},
}
core_methods = pytest.mark.parametrize("method", HONOURED_BY["migration"])
ROWS, COLUMNS = np.divmod(np.arange(16 * 24), 24)


def solve(method, model, k, **asked):
    return antmesh.partition(model, k, method, **BRIEF[method], **asked)


def volume(graph, labels):
    pairs = zip(edge_sources(graph).tolist(), labels[graph.neighbours].tolist(), strict=True)
    return len({(vertex, part) for vertex, part in pairs if labels[vertex] != part})


def assert_honoured(labels, fixed, together):
    assert ((labels == fixed) | (fixed < 0)).all()
    assert all(len(set(labels[together == group])) == 1 for group in set(together) - {-1})


@pytest.mark.parametrize("method", METHODS)
def test_what_a_method_cannot_honour_it_refuses_by_name(method):
    marks = np.where(np.arange(16) < 2, 0, -1)
    for name, asked in {
        "several weights": {"weights": np.ones((16, 2))},
        "fixed": {"fixed": marks},
        "together": {"together": marks},
        "objective volume": {"objective": "volume"},
        "migration": {"migration": 1, "initial": np.arange(16) % 2},
    }.items():
        if method not in HONOURED_BY[name]:
            with pytest.raises(antmesh.InputError, match=f"{method} cannot honour {name}. Choose multilevel"):
                antmesh.start(grid(4, 4), 2, method, **asked)


@core_methods
def test_a_second_weight_turns_the_cut(method):
    loads = np.column_stack([np.ones(384), COLUMNS < 6])
    result = solve(method, grid(16, 24), 2, weights=loads)
    assert np.bincount(result.labels, loads[:, 1]).max() <= 49 and 24 <= result.cut <= 30
    assert result.balanced and result.part_weights.tolist() == np.bincount(result.labels).tolist()


@core_methods
def test_volume_is_not_the_cut(method):
    """Light edges make the long way across the lowest cut. The short way sends least."""
    across, down = np.flatnonzero(COLUMNS < 23), np.flatnonzero(ROWS < 15)
    weights = np.append(np.full(len(across), 9), np.ones(len(down)))
    model = antmesh.Model("grid", from_edges(384, [*across, *down], [*across + 1, *down + 24], weights))
    assert volume(model.graph, solve(method, model, 2).labels) >= 48
    result = solve(method, model, 2, objective="volume")
    assert volume(model.graph, result.labels) == 32
    assert result.cut == recount_cut(model.graph, result.labels)


@core_methods
def test_the_price_of_migration_decides_what_moves(method):
    model, halves = grid(16, 24), (ROWS >= 8).astype(int)
    assert (solve(method, model, 2, initial=halves, migration=1).labels == halves).all()
    assert solve(method, model, 2, initial=halves, migration=0.001).cut < 20
    result = solve(method, model, 2, initial=(COLUMNS >= 9).astype(int), migration=1, imbalance=0)
    assert (result.labels == (COLUMNS >= 12)).all()


def test_a_scene_survives_the_dearest_migration():
    asked = {"weights": np.full(384, 10**9), "initial": (COLUMNS > 2).astype(int), "migration": 1e9}
    run = antmesh.start(grid(16, 24), 2, **asked, **BRIEF["supercolony"])
    while not run.done:
        run.step()
    assert run.snapshot().scene.colony_cuts.min() > 0 and run.result().balanced


@core_methods
def test_all_demands_are_met_together(method):
    model, targets, old = grid(16, 24), np.array([1, 2, 1]), np.digitize(COLUMNS, [8, 16])
    loads = np.column_stack([1 + COLUMNS % 2, 1 + 2 * (ROWS < 4)])
    fixed, together = np.full((2, 384), -1)
    fixed[[0, 23 * 16, 383]], together[(ROWS == 8) & (COLUMNS > 3) & (COLUMNS < 10)] = (2, 1, 0), 7
    asked = {"weights": loads, "fixed": fixed, "together": together, "initial": old, "targets": targets}
    run = antmesh.start(
        model, 3, method, objective="volume", migration=0.05, contiguous=True, **asked, **BRIEF[method]
    )
    while not run.done:
        run.step(5)
        snapshot = run.snapshot()
        assert snapshot.cut == recount_cut(model.graph, snapshot.labels)
    labels = run.result().labels
    held = np.column_stack([np.bincount(labels, load) for load in loads.T])
    assert (held <= 1.03 * np.outer(targets / 4, loads.sum(axis=0))).all()
    assert (snapshot.part_loads == held).all()
    assert_honoured(labels, fixed, together)
    assert count_pieces(model.graph, labels) == 3 and not run.result().warnings
    again = solve(method, model, 3, objective="volume", migration=0.05, contiguous=True, **asked)
    assert (again.labels == labels).all()


@core_methods
@pytest.mark.parametrize("name", ["fixed", "together"])
def test_a_contiguous_part_reaches_all_that_it_must_hold(method, name):
    marks = np.full(384, -1)
    marks[[0, 383]] = 0
    result = solve(method, grid(16, 24), 4, contiguous=True, **{name: marks})
    assert result.labels[0] == result.labels[383] and not result.warnings
    assert count_pieces(result.model.graph, result.labels) == 4


@pytest.mark.parametrize("method", HONOURED_BY["fixed"])
def test_pins_and_groups_shape_the_partition(method):
    fixed = np.where(COLUMNS % 23 == 0, COLUMNS == 0, -1)
    together = np.where((COLUMNS > 9) & (COLUMNS < 14) & (ROWS // 2 == 4), 0, -1)
    run = antmesh.start(grid(16, 24), 2, method, fixed=fixed, together=together, **BRIEF[method])
    while not run.done:
        run.step(500)
        assert len(set(run.snapshot().labels[together == 0])) == 1
    assert_honoured(run.result().labels, fixed, together)
    assert run.result().balanced and run.result().cut <= 24


@pytest.mark.parametrize("method", HONOURED_BY["fixed"])
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), count=st.integers(2, 200), parts=st.integers(1, 9))
def test_any_demands_are_honoured_or_refused(method, seed, count, parts):
    random, k = np.random.default_rng(seed), min(parts, count)
    model = random_weighted(count, int(count * random.choice([0.4, 3])), seed, random.choice([1, 5]))
    fixed, together = (
        np.where(random.random(count) < random.choice([0, 0.05, 0.3]), random.integers(end, size=count), -1)
        for end in (k, count // 4 + 1)
    )
    asked = {"imbalance": random.choice([0, 0.1]), "contiguous": random.random() < 0.3}
    loads = model.graph.vertex_weights[:, None]
    if method in HONOURED_BY["migration"]:
        loads = np.column_stack([loads, 1 + random.integers(3, size=(count, random.integers(3)))])
        asked |= {"objective": random.choice(["cut", "volume"]), "migration": random.choice([0, 0.5])}
        asked["initial"] = np.arange(count) % k if asked["migration"] else None
    try:
        result = solve(method, model, k, weights=loads, fixed=fixed, together=together, **asked)
    except antmesh.InputError as error:
        assert "vert" in str(error)
        return
    assert_honoured(result.labels, fixed, together)
    assert set(result.labels) == set(range(k)) and result.cut == recount_cut(model.graph, result.labels)
    limits = np.floor((1 + asked["imbalance"]) * np.ceil(loads.sum(axis=0) / k) + 1e-9)
    fits = all(
        np.bincount(result.labels, load).max() <= most for load, most in zip(loads.T, limits, strict=True)
    )
    assert result.balanced == fits == ("Not balanced" not in "".join(result.warnings))


@pytest.mark.parametrize("method", ["maco", "abmgp"])
def test_pins_and_groups_hold_at_every_moment_of_a_sandbox(method):
    fixed = np.where(COLUMNS % 23 == 0, COLUMNS == 0, -1)
    together = np.where(COLUMNS // 4 == 3, ROWS // 4, -1)
    run = antmesh.start(grid(16, 24), 3, method, sandbox=True, fixed=fixed, together=together)
    first = run.snapshot().labels
    for step in range(40):
        if step == 20:
            run.apply("scramble", (0, 0.5))
        run.step(20)
        assert_honoured(run.snapshot().labels, fixed, together)
    assert (run.branch().snapshot().labels != first).any()
    assert_honoured(run.result().labels, fixed, together)


@core_methods
def test_very_light_parts_are_filled(method):
    assert solve(method, grid(11, 27), 64).part_weights.min() >= 3


@core_methods
def test_a_start_that_mending_ruins_does_not_hold_the_search_back(method):
    rows, columns = np.divmod(np.arange(64), 8)
    checkerboard = 2 * (rows % 2) + columns % 2
    assert solve(method, grid(8, 8), 4, initial=checkerboard, contiguous=True).cut == 16


def test_the_books_agree_with_a_recount_and_fm_never_loses():
    graph, old = random_weighted(150, 400, 1).graph, (np.arange(150) % 5).astype(np.int32)
    terms = pose(graph, 5, imbalance=0.2, initial=old, objective="volume", migration=0.25).terms
    labels, random, search = old.copy(), rng.seeded(1), new_search(first_marks(150), 5)
    books = Books(graph, terms, labels, False)
    assert sum(books.anneal(Cooling(20, 3.0, 2.0), random)) and (labels != old).any()
    before = terms.cost(graph, labels)
    books.search_from(search, begin_round(books.borders.link_counts, search, random), 25, 1.0)
    assert (
        before
        > terms.cost(graph, labels)
        == volume(graph, labels) + graph.vertex_weights[labels != old].sum() / 4
    )
    spans = books.ledger.spans
    assert (spans.records[np.unique(spans.nets)] - 1).sum() == volume(graph, labels)
    assert (books.ledger.excess + terms.limits).ravel().tolist() == np.bincount(
        labels, graph.vertex_weights
    ).tolist()


def test_leaps_compile_before_a_clock_starts():
    code = (
        "from antmesh.multilevel.priced import leaps, warming\n"
        "warming.compile_prices()\n"
        "assert leaps.leap.signatures"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
