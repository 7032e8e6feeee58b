"""Reading the scene and the gauges off the colonies' arrays."""

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Floats, Ints
from antmesh.compiled.jit import helper, kernel, lean
from antmesh.methods.maco import aco, walking
from antmesh.methods.maco.colonies import Colonies
from antmesh.methods.maco.scene import MacoScene
from antmesh.methods.maco.world import CALLING, CARRYING, FORAGING, HELPING, NOBODY, Record, World
from antmesh.runs.gauges import Gauge, Rate, Readings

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


GAUGES = _FOOD, _ROADS, _FOCUS = (
    Gauge("food brought home", "The pieces of food that reach a nest in 1,000 ant steps.", ".1f"),
    Gauge("ants on roads", "The share of searching ants that stand on a strong trail of their own."),
    Gauge(
        "trail focus",
        "The share of all pheromone that lies on the busiest cells: one road's length a colony.",
    ),
)


def readings(colonies: Colonies) -> Readings:
    state, trails = colonies.state, colonies.habitat.trails
    found: Readings = {
        _FOOD.name: Rate(1000 * int(state["delivered"]), int(state["all_steps"])),
        _ROADS.name: Rate(int(state["searches_on_roads"]), int(state["searches"])),
    }
    laid = np.sort(_pheromone_laid(trails, np.zeros(trails.shape[1])))
    if laid[-1]:
        found[_FOCUS.name] = float(laid[-len(colonies.limits) * colonies.params.spacing :].sum() / laid.sum())
    return found


@kernel
def _pheromone_laid(trails: NDArray[np.float32], laid: Floats) -> Floats:
    for lane in range(len(trails)):
        for cell in range(len(laid)):
            laid[cell] += max(0.0, trails[lane, cell] - 1.0)
    return laid


def observe(colonies: Colonies) -> MacoScene:
    habitat, state, shape = colonies.habitat, colonies.state, (colonies.map.rows, colonies.map.columns)
    k = len(habitat.nests)
    count = k * int(state["ants"])
    activities, trails, appeals = np.empty(count, np.int32), np.zeros((count, 3)), np.zeros((count, 3))
    food, owners = np.zeros(shape, np.int32), np.full(shape, NOBODY, np.int32)
    if count:
        _read_ants(colonies.world, walking.appeals(), activities, trails, appeals)
        _read_food(colonies.world, food.ravel(), owners.ravel())
    order = np.arange(count).reshape(-1, k).T.ravel()
    ants, activities = habitat.ants[order], activities[order]
    return MacoScene(
        nests=np.column_stack([habitat.nests["column"], habitat.nests["row"]]),
        trails=habitat.trails.reshape(k, -1, *shape).max(axis=1),
        food=food,
        food_owners=owners,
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
        vertex_places=colonies.map.vertex_places,
        node_places=colonies.map.node_places,
        map_note=colonies.map.note,
    )


@lean
def _read_ants(world: World, table: Floats, activities: Ints, trails: Floats, appeals: Floats) -> None:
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


@lean
def _read_food(world: World, amounts: Ints, owners: Ints) -> None:
    food = world.food
    for cell in range(len(amounts)):
        amounts[cell], vertex = food.stock[cell], food.heaps[cell]
        while vertex != NOBODY:
            amounts[cell] += 1
            vertex = food.pieces[vertex].next
    for colony in range(len(world.habitat.nests)):
        for cell in food.sources[colony, : world.habitat.nests[colony].sources]:
            owners[cell] = food.owners[
                food.buckets[food.shelf_of[colony, cell], food.best_rank[colony, cell]]
            ]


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
