"""How MACO's ants move, and their trails."""

import numpy as np
import pytest

from antmesh.methods.maco.observe import observe
from antmesh.methods.maco.walking import EVAPORATION_STEPS
from antmesh.methods.maco.world import CARRYING, FORAGING
from support.colonies import active_ants, cell_at, settled
from support.graphs import grid

EAST, NORTH, WEST, SOUTH = range(4)


def halves(**params):
    """Two nests, at (10, 10) and (31, 10)."""
    return settled(grid(8, 8).graph, np.arange(64) // 32, 2, spacing=21, **params)


def turns_from(colonies, column, row, heading, rounds=150):
    """The shares of colony 0's ants that go forward, left and right, and the scene before they do."""
    ants, counts = active_ants(colonies), np.zeros(4)
    for _ in range(rounds):
        ants["column"], ants["row"], ants["heading"], ants["stamina"] = column, row, heading, 100
        ants["quarry"], ants["scent_column"], ants["scent_row"] = 0, 29, 18
        scene = observe(colonies)
        colonies.advance(1)
        counts += np.bincount((ants["heading"][::2] - heading) % 4, minlength=4)
    assert counts[2] == 0, "an ant turned round"
    return counts[[0, 1, 3]] / counts.sum(), scene


@pytest.mark.parametrize(("alpha", "beta"), [(1, 1), (0, 0), (2, 0), (0, 2), (0.5, 1.5)])
def test_turn_frequencies_follow_trail_and_appeal(alpha, beta):
    colonies = halves(alpha=alpha, beta=beta, ants=64, evaporation=0)
    trails = np.array([2.0, 3.0, 7.0])
    colonies.habitat.trails[0, [cell_at(colonies, *place) for place in [(17, 10), (16, 11), (16, 9)]]] = (
        trails
    )
    shares, scene = turns_from(colonies, 16, 10, EAST)
    appeals = np.array([1, 1, 0.88])  # The scent lies to the north-east, so a right turn leads astray.
    expected = trails**alpha * appeals**beta
    assert shares == pytest.approx(expected / expected.sum(), abs=0.02)
    assert scene.move_odds(alpha, beta)[0] == pytest.approx(expected / expected.sum())


def test_at_the_edge_an_ant_turns_left_or_right_evenly():
    colonies = halves(ants=64, evaporation=0)
    colonies.habitat.trails[0, cell_at(colonies, 4, 0)] = 50
    assert turns_from(colonies, 5, 0, SOUTH)[0] == pytest.approx([0, 0.5, 0.5], abs=0.02)


def test_an_ant_walks_straight_to_food_ahead():
    colonies = halves(ants=64, daring=1.5)
    cells = np.flatnonzero(colonies.world.food.best_rank[0])
    row, column = divmod(cells.min(), colonies.state["columns"])
    assert turns_from(colonies, column, row - 1, NORTH, rounds=1)[0][0] == 1


def test_a_carrier_goes_home_by_a_shortest_way_and_marks_it():
    colonies = halves(ants=1, evaporation=0)
    ant = active_ants(colonies)[0]
    ant["column"], ant["row"], ant["state"], ant["deposit"] = 17, 14, CARRYING, 10
    walked = []
    for _ in range(7 + 4):
        walked.append(cell_at(colonies, ant["column"], ant["row"]))
        colonies.advance(1)
    assert (ant["column"], ant["row"]) == (10, 10)
    assert sorted(walked) == np.flatnonzero(colonies.habitat.trails[0] > 1).tolist()
    assert colonies.habitat.trails[0, walked] == pytest.approx(10.9)
    colonies.advance(1)
    assert ant["state"] == FORAGING


def test_trails_evaporate_and_are_restored_below_the_floor():
    colonies = halves(ants=1, evaporation=0.25, trail_floor=0.6, deposit=0)
    colonies.habitat.trails[:, :3] = 40, 0.9, 0.7
    colonies.advance(EVAPORATION_STEPS)
    assert colonies.habitat.trails[:, :4] == pytest.approx(np.tile([30, 0.675, 1, 0.75], (16, 1)))


def test_trails_grow_on_the_way_between_rival_nests():
    colonies = settled(grid(30, 30).graph, np.arange(900) // 450, 2, daring=1)
    colonies.advance(1500)
    scene = observe(colonies)
    (west, row), (east, _) = scene.nests
    assert scene.trails[0, row - 1 : row + 2, west + 1 : east - 2].max(axis=0).min() > 20
    assert scene.trails[0, :, : west - 1].max() <= 1
