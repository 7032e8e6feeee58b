"""Scent, the part of η that reaches beyond the next cell."""

import math

from antmesh.compiled.jit import helper
from antmesh.compiled.rng import below
from antmesh.graph.walk import natural
from antmesh.methods.maco.lifting import lane_of, loose_weight, raid_weight
from antmesh.methods.maco.world import NOBODY, Record, World

_CELLS_SMELLED = 6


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
    """Pick the lightest food in a few of the cells that offer the colony any, and the trail that way."""
    food, colony = world.food, natural(ant.colony)
    lightest, sources, ant.quarry = math.inf, world.habitat.nests[colony].sources, NOBODY
    for _ in range(min(_CELLS_SMELLED, 2 * sources)):
        cell = natural(food.sources[colony, natural(below(world.random, sources))])
        shelf, rank = natural(food.shelf_of[colony, cell]), natural(food.best_rank[colony, cell])
        weight = raid_weight(world, natural(food.buckets[shelf, rank]), colony)
        if weight < lightest:
            lightest, ant.quarry = weight, food.buckets[shelf, rank]
    if ant.quarry != NOBODY:
        _follow_scent(world, ant, ant.quarry)
        ant.lane = lane_of(world, colony, ant.quarry)
        ant.stamina += 2 * (abs(ant.scent_column - ant.column) + abs(ant.scent_row - ant.row))
