"""Scent, the part of η that reaches beyond the next cell."""

import math

from antmesh.compiled.jit import helper
from antmesh.compiled.rng import below, uniform
from antmesh.graph.walk import natural
from antmesh.methods.maco.lifting import lane_of, loose_weight, raid_weight
from antmesh.methods.maco.world import NOBODY, Record, World

_CELLS_SMELLED = 6
"""Enough to find a rival that is too full, and few enough that ants do not all choose alike."""
_FADING = 2.0
"""The η of distant food falls by e to this power for each edge that it weighs: a lighter piece stands out."""


@helper
def _follow_scent(world: World, ant: Record, vertex: int) -> None:
    cell, columns = world.food.pieces[vertex].cell, world.state[0].columns
    ant.quarry, ant.scent_row, ant.scent_column = vertex, cell // columns, cell % columns


@helper
def smell_loose_food(world: World, ant: Record) -> None:
    """Pick the next loose piece that touches the colony's territory or, failing that, any."""
    food, nest = world.food, world.habitat.nests[ant.colony]
    ant.quarry = NOBODY
    while nest.first_lead != NOBODY:
        vertex, nest.first_lead = food.graph.neighbours[nest.first_lead], food.leads[nest.first_lead]
        if food.owners[vertex] == NOBODY:
            _follow_scent(world, ant, vertex)
            return
    vertex = below(world.random, len(food.owners))
    if food.owners[vertex] == NOBODY and loose_weight(world, vertex, ant.colony) <= 1:
        _follow_scent(world, ant, vertex)


@helper
def smell_rival_food(world: World, ant: Record) -> None:
    """Of a few cells that offer the colony food, pick one with odds η^β, and the trail that way."""
    food, state, colony = world.food, world.state[0], natural(ant.colony)
    soonest, sources, ant.quarry = math.inf, world.habitat.nests[colony].sources, NOBODY
    for _ in range(min(_CELLS_SMELLED, 2 * sources)):
        cell = natural(food.sources[colony, natural(below(world.random, sources))])
        shelf, rank = natural(food.shelf_of[colony, cell]), natural(food.best_rank[colony, cell])
        weight = raid_weight(world, natural(food.buckets[shelf, rank]), colony)
        if weight == math.inf:
            continue
        # A race of exponential clocks, in logarithms, draws with those odds and cannot overflow.
        time = (
            math.log(-math.log(1 - uniform(world.random))) + state.beta * _FADING * weight / state.gain_unit
        )
        if time < soonest:
            soonest, ant.quarry = time, food.buckets[shelf, rank]
    if ant.quarry != NOBODY:
        _follow_scent(world, ant, ant.quarry)
        ant.lane = lane_of(world, colony, ant.quarry)
        ant.stamina += abs(ant.scent_column - ant.column) + abs(ant.scent_row - ant.row)
