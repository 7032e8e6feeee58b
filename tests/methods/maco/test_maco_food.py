"""How MACO's food is offered, lifted, carried and dropped."""

import numpy as np
import pytest

from antmesh.graph.csr import to_matrix
from antmesh.methods.maco.layout import larder_offsets
from antmesh.methods.maco.observe import observe
from antmesh.methods.maco.world import CARRYING, FORAGING, HELPING, NOBODY
from support.colonies import active_ants, carried, settled
from support.graphs import grid, random_weighted, recount_cut


def stripes(k=4, **params):
    return settled(grid(24, 24).graph, np.arange(576) * k // 576, k, **params)


def send_to(colonies, vertex):
    """Put the first ant of the piece's rival on its cell, and hold the other ants still."""
    piece, ants = colonies.world.food.pieces[vertex], active_ants(colonies)
    ant = ants[piece["rival"]]
    ants["state"], ant["state"], ant["stamina"] = HELPING, FORAGING, 100
    ant["row"], ant["column"] = divmod(piece["cell"], colonies.state["columns"])
    return ant


def islanded(**params):
    """Two halves of a grid, with vertex 100 an island of the second in the first."""
    owners = np.arange(576) // 288
    owners[100] = 1
    return settled(grid(24, 24).graph, owners, 2, **params)


@pytest.mark.parametrize("seed", range(3))
def test_the_books_agree_with_a_recount_while_ants_come_and_go(seed):
    graph = random_weighted(150, 400, seed).graph
    colonies = settled(graph, np.arange(150) % 5, 5, daring=1, load=3, tabu=6)
    food = colonies.world.food
    for ants in (12, 3, 20, 1):
        colonies.params.ants = ants
        colonies.advance(150)
        ties = to_matrix(graph) @ np.eye(5)[food.owners]
        own = ties[np.arange(150), food.owners]
        ties[np.arange(150), food.owners] = 0
        assert (food.pieces["own"] == own).all() and (food.pieces["link"] == ties.max(axis=1)).all()
        assert colonies.state["cut"] == recount_cut(graph, food.owners)
        assert (colonies.habitat.nests["weight"] == np.bincount(food.owners, graph.vertex_weights)).all()
        offered, tabu = food.pieces["rank"] > 0, food.pieces["tabu"] > 0
        assert (offered == (ties.any(axis=1) & ~tabu)).all()
        assert tabu[carried(colonies)].all() and tabu.sum() == len(carried(colonies)) + 6
        assert active_ants(colonies)["load"].max() <= 3
        best = np.zeros_like(food.best_rank)
        np.maximum.at(
            best, (food.pieces["rival"][offered], food.pieces["cell"][offered]), food.pieces["rank"][offered]
        )
        assert (best == food.best_rank).all()
    assert colonies.state["lifts"] > 200


def test_food_lies_round_its_owners_nest_and_cells_do_not_overflow():
    colonies = stripes(cell_capacity=12, daring=1)
    colonies.advance(500)
    food, nests = colonies.world.food, colonies.habitat.nests
    offered = food.pieces["rank"] > 0
    rows, columns = np.divmod(food.pieces["cell"][offered], colonies.state["columns"])
    homes = nests[food.owners[offered]]
    assert np.maximum(abs(rows - homes["row"]), abs(columns - homes["column"])).max() == 2
    assert 0 < food.stock.max() <= 12


def test_the_larder_runs_clockwise():
    offsets = larder_offsets(9)
    following = np.roll(offsets, -1, axis=0)
    assert len(offsets) == 24
    assert (offsets[:, 0] * following[:, 1] - offsets[:, 1] * following[:, 0] <= 0).all()


def test_a_raider_takes_the_best_gain_in_a_cell_and_marks_a_richer_trail():
    colonies = islanded(daring=0, load=1, deposit=2)
    before, ant = colonies.state["cut"], send_to(colonies, 100)
    colonies.advance(1)
    assert carried(colonies) == [100] and ant["state"] == CARRYING
    assert colonies.state["cut"] == before - 4
    assert ant["deposit"] == pytest.approx(2 * (1 + 4))


def test_a_full_nest_lifts_nothing():
    colonies = islanded(overfill=0)
    colonies.habitat.nests["limit"][0] = 280
    send_to(colonies, 100)
    colonies.advance(1)
    assert colonies.state["lifts"] == 0


def test_heavy_food_is_lifted_only_by_daring_raiders_who_never_call_for_help():
    timid, daring = stripes(daring=0), stripes(daring=1)
    for colonies in (timid, daring):
        colonies.advance(300)
        assert colonies.state["calls"] == 0
    assert timid.state["lifts"] == 0 < daring.state["lifts"]


def test_the_best_state_of_a_level_is_kept():
    colonies = stripes(daring=1.5)
    graph, first = colonies.world.food.graph, colonies.state["cut"]
    colonies.advance(1000)
    assert recount_cut(graph, colonies.best_owners()) <= first < colonies.state["cut"]


def test_loose_food_is_scattered_then_gathered_with_help():
    colonies = settled(grid(12, 12).graph, np.full(144, NOBODY), 4, strength=0.3)
    scene = observe(colonies)
    assert scene.food.sum() == 144 and np.count_nonzero(scene.food) > 100
    called = helped = False
    while colonies.gathering:
        colonies.advance(1)
        scene = observe(colonies)
        called, helped = called or scene.ant_calling.any(), helped or scene.ant_helping.any()
    assert called and helped
    assert colonies.world.food.owners.min() == 0


def test_a_piece_too_heavy_for_one_ant_is_lifted_when_a_helper_arrives():
    owners = np.full(144, NOBODY)
    owners[:12], owners[-12:] = 0, 1
    colonies = settled(grid(12, 12).graph, owners, 2, strength=0.4, ants=2, spacing=21)
    food, ants = colonies.world.food, active_ants(colonies)
    vertex = next(
        each
        for each in range(13, 23)
        if np.count_nonzero(food.pieces["cell"] == food.pieces["cell"][each]) == 1
    )
    ants["row"], ants["column"] = divmod(food.pieces["cell"][vertex], colonies.state["columns"])
    ants["state"][1:] = HELPING
    colonies.advance(1)
    assert observe(colonies).ant_calling[0] and food.owners[vertex] == NOBODY
    food.heaps[np.arange(len(food.heaps)) != food.pieces["cell"][vertex]] = NOBODY
    ants["state"][2], ants["stamina"][2] = FORAGING, 10
    colonies.advance(2)
    assert food.owners[vertex] == 0 and carried(colonies) == [vertex]
