"""Reading the scene off the colonies' arrays."""

import numpy as np

from antmesh.arrays import Floats, Ints
from antmesh.compiled.jit import helper, lean
from antmesh.methods.maco import aco, walking
from antmesh.methods.maco.scene import MacoScene
from antmesh.methods.maco.world import CALLING, CARRYING, FORAGING, HELPING, NOBODY, Record, World

ACTIVITIES = (
    "following trails",
    "picking up food",
    "walking to food ahead",
    "leaving the nest",
    "answering a call",
    "calling for help",
    "helping to carry",
    "carrying food home",
    "dropping food",
    "going home empty",
)
_FOLLOWING, _PICKING, _AHEAD, _LEAVING, _ANSWERING, _CALLING, _HELPING, _CARRYING, _DROPPING, _EMPTY = range(
    10
)


def observe(world: World) -> MacoScene:
    habitat, state = world.habitat, world.state[0]
    k, count = len(habitat.nests), len(habitat.nests) * int(state["ants"])
    shape = int(state["rows"]), int(state["columns"])
    activities, trails, appeals = np.empty(count, np.int32), np.zeros((count, 3)), np.zeros((count, 3))
    food = world.food.stock.copy()
    _read(world, walking.appeals(), activities, trails, appeals, food)
    owners = np.full(len(food), NOBODY, np.int32)
    owners[habitat.larders] = np.where(world.food.stock[habitat.larders], np.arange(k)[:, None], NOBODY)
    order = np.arange(count).reshape(-1, k).T.ravel()
    ants, activities = habitat.ants[order], activities[order]
    return MacoScene(
        nests=np.column_stack([habitat.nests["column"], habitat.nests["row"]]),
        trails=habitat.trails.reshape(k, -1, *shape).max(axis=1),
        food=food.reshape(shape),
        food_owners=owners.reshape(shape),
        ant_places=np.column_stack([ants["column"], ants["row"]]),
        ant_colonies=ants["colony"].copy(),
        ant_headings=ants["heading"].copy(),
        ant_loads=ants["load"].copy(),
        ant_calling=activities == _CALLING,
        ant_helping=(activities == _ANSWERING) | (activities == _HELPING),
        help_radius=int(state["help_radius"]),
        ant_states=ACTIVITIES,
        ant_activities=activities,
        move_trails=trails[order],
        move_appeals=appeals[order],
    )


@lean
def _read(world: World, table: Floats, activities: Ints, trails: Floats, appeals: Floats, food: Ints) -> None:
    for number in range(len(activities)):
        ant = world.habitat.ants[number]
        activities[number] = _activity(world, ant)
        for turn in range(3):
            heading = ant.heading + (0, 1, 3)[turn]
            cell = walking.cell_towards(world.state[0], ant, heading)
            if cell != NOBODY:
                rank = world.food.best_rank[ant.colony, cell]
                trails[number, turn] = world.habitat.trails[ant.lane, cell]
                appeals[number, turn] = table[walking.bearing(world, ant, heading), rank]
    for cell in range(len(food)):
        vertex = world.food.heaps[cell]
        while vertex != NOBODY:
            food[cell] += 1
            vertex = world.food.pieces[vertex].next


@helper
def _activity(world: World, ant: Record) -> int:
    state = world.state[0]
    if ant.state == CALLING:
        return _CALLING
    if ant.state == CARRYING:
        return _DROPPING if aco.in_nest_locus(world, ant) else _CARRYING
    if ant.state != FORAGING:
        return _HELPING if ant.state == HELPING or ant.deposit > 0 else _EMPTY
    if aco.has_food(world, ant, ant.row * state.columns + ant.column):
        return _PICKING
    if aco.has_food(world, ant, walking.cell_towards(state, ant, ant.heading)):
        return _AHEAD
    if aco.in_nest_locus(world, ant):
        return _LEAVING
    return _ANSWERING if aco.help_signal(world, ant) else _FOLLOWING
