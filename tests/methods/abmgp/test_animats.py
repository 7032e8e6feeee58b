"""The rules of one animat, and of one iteration."""

from copy import deepcopy

import numpy as np
import pytest

from antmesh.compiled.rng import seeded
from antmesh.graph.csr import from_edges
from antmesh.methods.abmgp.animats import activate, win_probability
from antmesh.methods.abmgp.battle import Battle, Bounds
from antmesh.methods.abmgp.colonies import (
    ACTIVATIONS,
    CUT,
    FIGHTS,
    JOLTED,
    JOLTS,
    RIVALS,
    found_colonies,
)
from antmesh.methods.abmgp.habitat import whole_habitat
from antmesh.methods.abmgp.iterations import (
    distribute_animats,
    evaporate,
    iterate,
    jolt,
    time_value,
    update_desirability,
)
from antmesh.methods.abmgp.observe import fight_odds
from antmesh.methods.abmgp.parameters import AbmgpParameters
from antmesh.methods.abmgp.scene import CAPTURED, KILLED, LOST
from antmesh.runs.problem import pose
from support.graphs import grid, random_weighted, recount_cut

THESIS = AbmgpParameters(pose(grid(2, 2).graph, 2), {}).rules()


def settled(graph, owners, targets=None):
    owners = np.array(owners, np.int32)
    targets = np.bincount(owners) if targets is None else np.array(targets)
    return found_colonies(graph, len(owners), owners, targets, 1.0)


def battle_on(graph, k, iterations, rules=THESIS):
    problem, labels = pose(graph, k), np.arange(graph.vertex_count, dtype=np.int32) % k
    battle = Battle(
        whole_habitat(graph, labels), Bounds(problem.limits * 0, problem.limits), problem.targets, rules
    )
    battle.begin_round(iterations)
    return battle


def outpost():
    """Vertex 0 has two animats, friends 1 and 2, and foes 3 and 4. Vertex 5 is a friend behind foe 4."""
    graph = from_edges(7, [0, 0, 0, 0, 3, 4, 1], [1, 2, 3, 4, 6, 5, 6])
    colonies = settled(graph, [0, 0, 0, 1, 1, 0, 1])
    colonies.animats[[0, 3]], colonies.ready[0] = 2, 1
    colonies.pheromone[:5] = 8, 2, 6, 6, 5
    colonies.rivals[3 * RIVALS], colonies.rival_pheromone[3 * RIVALS] = 0, 3
    update_desirability(colonies)
    return graph, colonies


def activations_of_the_outpost(rules, trials=3000):
    graph, start = outpost()
    random, colonies = seeded(1), deepcopy(start)
    for _ in range(trials):
        for array, original in zip(colonies, start, strict=True):
            array[:] = original
        activate(graph, colonies, rules, random, 1.0, 0.5, True)
        yield colonies


def test_the_defaults_are_those_of_the_thesis():
    assert THESIS == (1, 0, 0.08, 1.8, 0.9, 0.65, 1.15, 1, 500, 0.2, 20, 0.025, 0.05, 0.9, 2, 0, 0)


@pytest.mark.parametrize(("clock", "value"), [(0.0, 0.95), (0.65, 0.95), (0.9, 0.45), (1.0, 0.25), (2.0, 0)])
def test_time_is_level_until_the_inflexion_and_then_falls(clock, value):
    assert time_value(THESIS, clock) == pytest.approx(value)


def test_crowding_lowers_desirability():
    assert outpost()[1].desirability[:5].tolist() == [4, 2, 6, 3, 5]


def test_the_better_marked_vertex_and_the_smaller_colony_are_favoured():
    graph, colonies = outpost()
    assert win_probability(graph, colonies, THESIS, 0, 3) == pytest.approx(0.5 + (4 - 3) / (4 + 3))
    colonies.targets[:] = 3.5
    assert win_probability(graph, colonies, THESIS, 0, 3) == pytest.approx(0.5 + 1 / 7 + 2 * (3 - 4) / 7)
    colonies.desirability[0] = 500
    assert win_probability(graph, colonies, THESIS, 0, 3) == 1
    assert win_probability(graph, colonies, THESIS, 3, 0) == 0


@pytest.mark.parametrize(("alpha", "beta"), [(1.0, 0.0), (0.0, 0.0), (2.0, 2.0)])
def test_choices_follow_desirability_and_ownership(alpha, beta):
    moves, attacks, wins = np.zeros((3, 5))
    for colonies in activations_of_the_outpost(THESIS._replace(alpha=alpha, beta=beta)):
        moves[1:3] += colonies.animats[1:3] - 1
        for _, target, outcome in colonies.fights[: colonies.tally[FIGHTS]]:
            attacks[target] += 1
            wins[target] += outcome != LOST
    friends = np.array([2, 6]) ** alpha * np.array([0.5, 1]) ** beta
    foes = np.array([3, 1]) ** alpha * np.array([0.5, 1]) ** beta
    assert attacks.sum() / 3000 == pytest.approx(0.5, abs=0.03)
    assert moves.sum() / 3000 == pytest.approx(0.5 * THESIS.mobility, abs=0.03)
    assert moves[1:3] / moves.sum() == pytest.approx(friends / friends.sum(), abs=0.05)
    assert attacks[3:] / attacks.sum() == pytest.approx(foes / foes.sum(), abs=0.04)

    graph, colonies = outpost()
    odds = fight_odds(whole_habitat(graph, colonies.owners), colonies, THESIS, 0, alpha, beta)
    assert (odds.attack, odds.targets.tolist(), odds.defenders.tolist()) == (0.5, [3, 4], [2, 1])
    assert odds.choices == pytest.approx(foes / foes.sum())
    assert odds.wins == pytest.approx(wins[3:] / attacks[3:], abs=0.07)


def test_a_win_kills_one_defender_and_only_the_last_loses_the_vertex():
    seen = set()
    for colonies in activations_of_the_outpost(THESIS, 200):
        unit = 0.5 * 0.5
        assert colonies.pheromone[0] == 8 + unit
        _, target, outcome = colonies.fights[0] if colonies.tally[FIGHTS] else (0, 0, None)
        seen.add(outcome)
        if outcome == LOST:
            assert colonies.animats[:5].tolist() == [2, 1, 1, 2, 1]
        elif outcome == KILLED:
            assert (target, colonies.owners[3], colonies.animats[3], colonies.animats[0]) == (3, 1, 1, 2)
            assert colonies.rival_pheromone[3 * RIVALS] == 3 + 2 * unit
        elif outcome == CAPTURED:
            assert (target, colonies.owners[4], colonies.animats[4], colonies.animats[0]) == (4, 0, 1, 1)
            assert colonies.pheromone[4] == 1 + 3 * unit
    assert seen == {None, LOST, KILLED, CAPTURED}


def test_lone_animats_mark_their_vertices_but_never_leave_them():
    graph, owners = grid(40, 40).graph, np.arange(1600) // 800
    colonies = settled(graph, owners)
    colonies.ready[:] = 1
    activate(graph, colonies, THESIS, seeded(1), 0.3, 1.0, True)
    assert (
        colonies.tally[ACTIVATIONS]
        == np.count_nonzero(colonies.pheromone > 1)
        == pytest.approx(480, rel=0.12)
    )
    assert (colonies.animats == 1).all()
    assert np.array_equal(colonies.owners, owners)


def test_pheromone_stays_between_its_least_and_its_most():
    graph, colonies = outpost()
    evaporate(colonies, THESIS._replace(evaporation=0.6))
    assert colonies.pheromone[:5] == pytest.approx([3.2, 1, 2.4, 2.4, 2])
    assert colonies.rival_pheromone[3 * RIVALS] == pytest.approx(1.2)
    activate(graph, colonies, THESIS._replace(pheromone_max=3.3), seeded(1), 1.0, 1.0, True)
    assert colonies.pheromone[0] == 3.3


def test_births_restore_each_colony_and_follow_its_pheromone():
    colonies, random, born = settled(grid(2, 5).graph, [0] * 5 + [1] * 5), seeded(1), np.zeros(10)
    colonies.pheromone[:] = 1, 1, 2, 6, 10, 1, 1, 1, 1, 1
    for _ in range(1000):
        colonies.animats[:] = 1
        distribute_animats(colonies, THESIS, random, np.empty((2, 2)))
        assert np.bincount(colonies.owners, colonies.animats).tolist() == [9, 9]
        born += colonies.animats - 1
    assert born / 1000 == pytest.approx([0.2, 0.2, 0.4, 1.2, 2] + [0.8] * 5, abs=0.06)


def test_the_colonies_follow_the_number_of_ants_up_and_down():
    battle, random = battle_on(grid(12, 12).graph, 3, 100), seeded(1)
    for ants in (4.0, 1.25):
        for _ in range(10):
            battle.advance(THESIS._replace(ants=ants, activation=0.0, rebalancing=0.0), random, 1)
        assert battle.colonies.animats.sum() == pytest.approx(144 * ants, abs=3)


def test_a_jolt_swaps_the_owners_of_pairs():
    graph, before = grid(40, 50).graph, np.arange(2000) // 500
    colonies = settled(graph, before)
    jolt(graph, colonies, THESIS, seeded(1))
    swapped = colonies.jolted[: colonies.tally[JOLTED]]
    assert sorted(swapped) == np.flatnonzero(colonies.owners != before).tolist()
    assert len(swapped) == pytest.approx(100, rel=0.25)
    assert np.array_equal(colonies.owners[swapped[::2]], before[swapped[1::2]])
    assert np.bincount(colonies.owners).tolist() == [500] * 4


def test_a_jolt_takes_the_place_of_activation_after_a_plateau():
    rules = THESIS._replace(ants=1.0, rebalancing=0.0)
    battle, random, jolts = battle_on(grid(10, 10).graph, 4, 100), seeded(1), []
    for _ in range(22):
        battle.advance(rules, random, 1)
        jolts.append(battle.take_counts())
    assert [counts["jolts"] for counts in jolts] == [0] * 21 + [1]
    assert jolts[-1]["activations"] == 0 < jolts[-2]["activations"]
    assert battle.colonies.tally[JOLTS] == battle.since_jolt == 0


def test_rebalancing_is_called_for_more_often_as_time_falls():
    battle, random, calls, done = battle_on(grid(4, 4).graph, 2, 20_000), seeded(1), [], 0
    while done < 20_000:
        done, due = iterate(battle.habitat.graph, battle.colonies, THESIS, battle.round, random, done, 20_000)
        calls += [done] * due
    early, _, late = np.histogram(calls, [0, 13_000, 18_000, 20_000])[0]
    assert early / 13_000 == pytest.approx(0.05 * 0.2, rel=0.25)
    assert late / 2000 == pytest.approx(0.65 * 0.2, rel=0.2)


@pytest.mark.parametrize("seed", range(3))
def test_no_vertex_is_ever_left_without_an_animat_and_the_books_balance(seed):
    graph = random_weighted(80, 150, seed).graph
    battle, random = battle_on(graph, 6, 200), seeded(seed)
    colonies, balanced_cuts = battle.colonies, []
    while battle.iteration < 200:
        battle.advance(THESIS._replace(beta=float(seed), plateau_width=0.2), random, 1)
        assert colonies.animats.min() >= 1
        assert colonies.tally[CUT] == recount_cut(graph, colonies.owners)
        assert np.array_equal(colonies.sizes, np.bincount(colonies.owners, graph.vertex_weights, 6))
        if (colonies.sizes <= battle.bounds.limits).all():
            balanced_cuts.append(colonies.tally[CUT])
    assert battle.take_counts()["jolts"] > 0
    assert battle.bounds.rank(graph, battle.round.best) <= (0, min(balanced_cuts))


def test_flanks_count_by_their_backing_and_hunger_by_the_remembered_shortfall():
    """Target 0 has attackers 1 and 2, backed fully and by half, and defender 3, backed by half."""
    graph = from_edges(6, [0, 0, 0, 1, 2, 2, 3, 3], [1, 2, 3, 4, 4, 5, 4, 5])
    colonies = settled(graph, [1, 0, 0, 1, 0, 1])
    flanked = win_probability(graph, colonies, THESIS._replace(flanking=0.6), 1, 0)
    assert flanked == pytest.approx(0.5 + 0.6 * (1 + 0.5 - 0.5) / 3)
    colonies.shortfalls[:] = -0.01, 0.02
    assert win_probability(graph, colonies, THESIS._replace(hunger=10.0), 1, 0) == pytest.approx(0.2)
