"""Each lesson is run as its buttons run it, and what its text claims is checked."""

from itertools import combinations

import numpy as np

from antmesh_app.session import pace
from antmesh_app.session.state import TabState
from antmesh_app.tabs.lessons.catalogue import LESSONS
from support.graphs import recount_cut
from support.tab_state import finish, settle, step


def started(name):
    state = TabState(tab="Lessons")
    LESSONS[name].start(state)
    assert (state.tab, state.playing, state.lesson) == ("Live", True, LESSONS[name])
    state.pause()
    return settle(state)


def tried(state):
    state.lesson.try_it(state)
    assert state.playing
    state.pause()
    return settle(state)


def watch(state, steps):
    """A snapshot for each hundredth of the run."""
    state.speed = pace.FLAT_OUT
    return [step(state).snapshot for _ in range(steps)]


def raid(state, steps):
    while state.snapshot.level == state.snapshot.levels - 1 or state.snapshot.phase != "raiding":
        watch(state, 1)
    return watch(state, steps)


def test_the_dual_graph_links_neighbours_and_more_parts_cut_more():
    state = finish(started("dual graph"))
    (block,), labels = state.model.mesh.blocks, state.snapshot.labels
    triangles = list(enumerate(map(set, block.corners.tolist())))
    links = [(a, b) for (a, these), (b, those) in combinations(triangles, 2) if len(these & those) == 2]
    assert (state.model.graph.vertex_count, state.model.graph.edge_count) == (len(triangles), len(links))
    two_parts = state.snapshot.cut
    assert two_parts == sum(labels[a] != labels[b] for a, b in links)
    assert finish(tried(state)).snapshot.cut > two_parts
    assert len(state.snapshot.part_weights) == 4


def test_without_alpha_and_beta_moves_are_equally_likely_and_less_food_comes_home():
    guided, blind = started("alpha and beta"), started("alpha and beta")
    raid(guided, 1), raid(blind, 1)
    tried(blind)
    lifts = []
    for state in (guided, blind):
        before, ticks = state.result().counts["lifts"], state.run.ticks
        scene = watch(state, 15)[-1].scene
        lifts.append((state.result().counts["lifts"] - before) / (state.run.ticks - ticks))
        odds = scene.move_odds(state.values["alpha"], state.values["beta"])[scene.move_appeals.all(axis=1)]
        assert np.allclose(odds, 1 / 3) == (state is blind)
    assert lifts[1] < 0.8 * lifts[0]


def test_trails_fade_until_evaporation_stops_and_then_pile_up():
    state = started("evaporation")
    fading = np.array([snapshot.scene.trails for snapshot in raid(state, 10)])
    assert (np.diff(fading, axis=0) > 1).any()
    assert (np.diff(fading, axis=0) < -1).any()
    piling = np.array([snapshot.scene.trails for snapshot in watch(tried(state), 50)])
    assert (np.diff(piling, axis=0) >= 0).all()
    assert (piling[-1] > 2).sum() > 1.5 * (fading > 2).sum() / len(fading)


def test_levels_shrink_the_clusters_and_beat_one_level():
    state = finish(started("multilevel"))
    raids = [frame for frame in state.playback.driver.history.frames if frame.phase == "raiding"]
    sizes = [len(frame.level_labels) for frame in raids]
    assert sizes == sorted(sizes)
    assert sizes[0] * 10 < sizes[-1]
    with_levels = state.snapshot.cut
    assert with_levels < raids[0].cut
    assert finish(tried(state)).snapshot.cut > 1.1 * with_levels
    assert state.snapshot.levels == 1


def test_imbalance_buys_a_lower_cut():
    state = finish(started("balance"))
    level = state.snapshot
    assert np.ptp(level.part_weights) < len(level.part_weights)
    loose = finish(tried(state)).snapshot
    assert loose.cut < 0.95 * level.cut
    assert loose.imbalance > 0.1


def test_confetti_becomes_territories_and_jolts_make_the_cut_jump():
    state = started("jolts")
    state.speed = pace.SLOWEST
    shots = [step(state).snapshot for _ in range(250)]
    cuts, jolts = np.array([[shot.cut, shot.scene.jolts] for shot in shots]).T
    assert cuts[0] > 0.3 * state.model.graph.edge_count > 4 * cuts.min()
    assert cuts[-1] == recount_cut(state.model.graph, shots[-1].labels)
    jolted = np.flatnonzero(np.diff(jolts[:-20])) + 1
    assert len(jolted) >= 2
    for at in jolted:
        assert len(shots[at].scene.jolted)
        assert cuts[at] > 1.5 * max(cuts[at - 1], cuts[at : at + 20].min())
    tried(state)
    calm = np.array([step(state).snapshot.cut for _ in range(120)])
    assert np.diff(calm).max() < 0.5 * np.diff(cuts)[jolted - 1].min()


def test_choosing_another_method_ends_the_lesson():
    state = started("dual graph")
    state.configure(method="multilevel")
    assert settle(state).lesson is None
