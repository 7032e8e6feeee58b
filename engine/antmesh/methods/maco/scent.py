"""Scent, the part of η that reaches beyond the next cell."""

from antmesh.jit import helper, lean
from antmesh.methods.maco.lifting import lane_of, loose_weight, raid_weight
from antmesh.methods.maco.world import NOBODY, Record, World
from antmesh.rng import below, uniform
import math


@helper
def follow_scent(state: Record, ant: Record, quarry: int, cell: int) -> None:
    ant.quarry, ant.scent_row, ant.scent_column = quarry, cell // state.columns, cell % state.columns


@helper
def smell_loose_food(world: World, ant: Record) -> None:
    """Pick the next loose piece that touches the colony's territory or, failing that, any."""
    food, nest = world.food, world.habitat.nests[ant.colony]
    ant.quarry = NOBODY
    while nest.first_lead != NOBODY:
        vertex, nest.first_lead = food.graph.neighbours[nest.first_lead], food.leads[nest.first_lead]
        if food.owners[vertex] == NOBODY:
            follow_scent(world.state[0], ant, vertex, food.pieces[vertex].cell)
            return
    vertex = below(world.random, len(food.owners))
    if food.owners[vertex] == NOBODY and loose_weight(world, vertex, ant.colony) <= 1:
        follow_scent(world.state[0], ant, vertex, food.pieces[vertex].cell)


@helper
def smell_rival_food(world: World, ant: Record) -> None:
    """Pick the rival's cell that smells best: that of the lightest food, give or take."""
    state, food = world.state[0], world.food
    lightest, chosen, sources = math.inf, NOBODY, world.habitat.nests[ant.colony].sources
    for _ in range(min(int(state.x[11]), 2 * sources)):
        cell = food.sources[ant.colony, below(world.random, sources)]
        vertex = food.buckets[food.shelf_of[ant.colony, cell], food.best_rank[ant.colony, cell]]
        weight = raid_weight(world, vertex, ant.colony)
        if weight < lightest:
            lightest, chosen, ant.lane = weight, cell, lane_of(world, ant.colony, food.owners[vertex])
    if chosen != NOBODY:
        follow_scent(state, ant, 0, chosen)
        ant.wait = -int(state.x[16] * (abs(ant.scent_column - ant.column) + abs(ant.scent_row - ant.row)))
