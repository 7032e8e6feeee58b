import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import antmesh
from antmesh.compiled import rng, threads
from antmesh.graph.csr import from_edges, to_matrix
from antmesh.graph.generators import random_geometric
from antmesh.graph.subgraph import subgraph
from antmesh.multilevel import contest, rounds
from antmesh.multilevel.cycle import Cycle, Effort
from antmesh.multilevel.polishing import refine
from antmesh.refine.borders import CUT, move, survey, tidy
from antmesh.refine.fm import search_from
from antmesh.refine.front import open_front
from antmesh.refine.search import begin_round, first_marks, new_search
from support.graphs import assert_valid, grid, random_weighted, recount_cut


def test_borders_agree_with_a_recount_after_many_moves():
    graph, random = random_weighted(60, 200, 1).graph, np.random.default_rng(1)
    borders = survey(graph, random.integers(5, size=60, dtype=np.int32), 5)
    for vertex in random.integers(60, size=500):
        move(graph, borders, vertex, (borders.labels[vertex] + random.integers(1, 5)) % 5)
    joined = to_matrix(graph) @ np.eye(5, dtype=int)[borders.labels]
    for vertex in range(60):
        links = slice(graph.starts[vertex], graph.starts[vertex] + borders.link_counts[vertex])
        known = np.bincount(borders.link_parts[links], borders.link_weights[links], 5)
        known[borders.labels[vertex]] += borders.inner[vertex]
        assert np.array_equal(known, joined[vertex])
    assert borders.totals[CUT] == recount_cut(graph, borders.labels)
    assert sorted(borders.border[: tidy(borders)]) == np.flatnonzero(borders.link_counts).tolist()


@pytest.mark.parametrize("parts", [(0, 6), (2, 5)])
def test_fm_keeps_its_front_true_and_leaves_other_parts_alone(parts):
    graph = random_weighted(300, 900, 1).graph
    given = np.arange(300, dtype=np.int32) % 6
    limits, search = np.full(6, graph.vertex_weights.sum() // 5), new_search(first_marks(300), 6)
    front = open_front(graph, given.copy(), limits)
    seeds = begin_round(front.outer, search, rng.seeded(1))
    search_from(graph, front, parts, search, seeds[np.isin(given[seeds], range(*parts))], 25, 1.0)
    assert front.cut == recount_cut(graph, front.labels) < recount_cut(graph, given)
    assert all(map(np.array_equal, front, open_front(graph, front.labels, limits)))
    changed = front.labels != given
    assert set(given[changed]) | set(front.labels[changed]) <= set(range(*parts))


def test_threads_do_not_change_the_labels(monkeypatch):
    monkeypatch.setattr(threads, "EDGES_A_THREAD", 2000)
    monkeypatch.setattr(threads, "SLICE_SECONDS", 0)
    monkeypatch.setattr(rounds, "SHARED_EDGES", 2000)
    monkeypatch.setattr(rounds, "RANGE_SEEDS", 20)
    monkeypatch.setattr(contest, "PART_COST", 10)
    alone, *shared = (antmesh.partition(grid(90, 90), 16, "multilevel", threads=count) for count in (1, 2, 5))
    assert_valid(alone, 0.03)
    assert alone.cut < 1.2 * 6 * 90  # Sixteen squares.
    assert all(np.array_equal(alone.labels, each.labels) for each in shared)


def test_rivals_lower_the_cut(monkeypatch):
    monkeypatch.setattr(contest, "PART_COST", 10)
    model = random_geometric(6000, 10)
    lone, best = (
        sum(antmesh.partition(model, 4, "multilevel", seed=seed, rivalry=share).cut for seed in range(12))
        for share in (0, 4)
    )
    assert best < 0.98 * lone


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_bodies_that_fit_the_parts_are_not_cut(k, seed):
    sides = [30, 28, 24, 21, 20, 17, 15, 14, 12, 11, 10, 9, 8, 8, 7, 6, 6, 5, 5, 4, 4, 3, 3, 2]
    bodies = sparse.block_diag([to_matrix(grid(side, side).graph) for side in sides])
    assert antmesh.partition(bodies, k, "multilevel", seed=seed).cut == 0


def test_a_subgraph_is_the_submatrix():
    graph, vertices = random_weighted(50, 200, 2).graph, np.arange(49, 0, -2, dtype=np.int32)
    small = subgraph(graph, vertices)
    assert np.array_equal(to_matrix(small).toarray(), to_matrix(graph).toarray()[np.ix_(vertices, vertices)])
    assert np.array_equal(small.vertex_weights, graph.vertex_weights[vertices])


@pytest.mark.parametrize("limit", [200, 220])
def test_fm_straightens_a_stepped_border(limit):
    rows, columns = np.divmod(np.arange(400), 40)
    labels = (columns >= np.where(rows < 5, 18, 22)).astype(np.int32)
    assert (
        refine(
            grid(10, 40).graph,
            labels,
            np.full(2, limit),
            rng.seeded(1),
            Effort(rounds=8, patience=50, climb=1.0),
        )
        == 10
    )


def test_the_cut_follows_light_edges():
    path = np.arange(299)
    graph = from_edges(300, path, path + 1, np.where(np.isin(path, [104, 194]), 1, 9))
    assert recount_cut(graph, Cycle(graph, np.full(3, 110), rng.seeded(1), Effort()).finish()) == 2


def test_cycles_improve_a_partition_and_refining_never_worsens_it():
    graph, limits, random = random_weighted(800, 2000, 3, heaviest=1).graph, np.full(4, 200), rng.seeded(1)
    labels = Cycle(graph, limits, random, Effort()).finish()
    cuts = [recount_cut(graph, labels)]
    for _ in range(8):
        labels = Cycle(graph, limits, random, Effort(), labels).finish()
        cuts.append(recount_cut(graph, labels))
    assert cuts[0] > cuts[-1] >= refine(graph, labels, limits, random) == recount_cut(graph, labels)


@pytest.mark.parametrize("imbalance", [0, 0.03])
def test_a_ring_of_cliques_is_cut_between_them(imbalance):
    result = antmesh.partition(nx.ring_of_cliques(48, 10), 6, "multilevel", imbalance=imbalance)
    assert_valid(result, imbalance)
    assert (result.labels.reshape(48, 10) == result.labels[::10, None]).all()
    assert result.cut <= 7


@pytest.mark.parametrize("k", [2, 3, 16, 700])
def test_hubs_are_balanced_exactly(k):
    assert_valid(antmesh.partition(nx.barabasi_albert_graph(1500, 2, 1), k, "multilevel", imbalance=0), 0)


def test_the_scene_shows_the_levels_and_the_moves_that_lowered_the_cut():
    run, scenes = antmesh.start(grid(50, 50), 4, "multilevel"), []
    while not run.done:
        run.step(1)
        scenes.append(run.snapshot().scene)
    last = scenes[-1]
    assert last.vertex_counts[0] == 2500 and (np.diff(last.vertex_counts) < 0).all()
    assert (last.cuts_after <= last.cuts_before).all() and last.cuts_after[0] == run.result().cut
    assert all(s.moved.any() for s in scenes if s.cuts_after[s.level] < s.cuts_before[s.level])
    assert any(scene.undone.any() for scene in scenes)
    assert np.array_equal(run.result().labels, antmesh.partition(grid(50, 50), 4, "multilevel").labels)


def test_rounds_act_on_a_running_cycle():
    run = antmesh.start(grid(50, 50), 4, "multilevel")
    run.step(1)
    run.params.rounds = 0
    while not run.done:
        run.step()
    scene = run.snapshot().scene
    assert np.array_equal(scene.cuts_before, scene.cuts_after)
