"""Mapping one level's vertices onto the grid as food."""

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, kernel
from antmesh.compiled.rng import below
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.methods.maco.food import choose_rival, offer
from antmesh.methods.maco.nests import count_in, find_sites, geometric
from antmesh.methods.maco.world import NOBODY, STRETCHES, World

_STRETCHES_A_COLONY, _LONGEST_STRETCH = 18, 24
"""Under the random mapping: nearly one stretch for each cell of a larder, and of a few loads at most."""


@kernel
def stock(world: World) -> int:
    """Lay out the loose food and the border vertices, and count the latter."""
    food, state, k = world.food, world.state[0], len(world.habitat.nests)
    border = np.empty(len(food.pieces), np.int32)
    count = _survey(world, border)
    find_sites(world)
    state.room_needed = 2 * count // (k * state.arc)
    state.room = max(state.room_needed, state.cell_capacity)
    stretch = np.empty(min(_LONGEST_STRETCH, 1 + count // (k * _STRETCHES_A_COLONY)), np.int32)
    for index in range(count):
        if food.pieces[border[index]].stretch == NOBODY:
            _offer_stretch(world, border[index], stretch)
    return count


@helper
def _survey(world: World, border: Ints) -> int:
    food, nests, state = world.food, world.habitat.nests, world.state[0]
    graph, count = food.graph, 0
    for vertex in range(len(food.pieces)):
        piece, owner = food.pieces[vertex], food.owners[vertex]
        total = own = 0
        for edge in edges_of(graph, vertex):
            total += graph.edge_weights[edge]
            own += graph.edge_weights[edge] * (food.owners[end_of(graph, edge)] == owner)
        piece.total, piece.own, piece.best_owner = total, own, owner
        piece.rival = piece.stretch = piece.cell = NOBODY
        if owner == NOBODY:
            piece.cell = food.cells[vertex] if geometric(world) else below(world.random, len(food.heaps))
            piece.stretch = below(world.random, STRETCHES)
            piece.next, food.heaps[piece.cell] = food.heaps[piece.cell], vertex
            if piece.next != NOBODY:
                food.pieces[piece.next].previous = vertex
            state.loose += 1
            continue
        count_in(world, nests[owner], vertex, 1)
        if own < total:
            choose_rival(world, vertex)
            state.cut += total - own
            border[count] = vertex
            count += 1
    state.cut //= 2
    return count


@helper
def _offer_stretch(world: World, root: int, stretch: Ints) -> None:
    """Grow a stretch of border breadth first. Its pieces belong in one cell of their nest's larder."""
    food = world.food
    food.pieces[root].stretch, stretch[0], size, done = below(world.random, STRETCHES), root, 1, 0
    while done < size:
        vertex = natural(stretch[done])
        done += 1
        if food.pieces[vertex].link and not food.pieces[vertex].tabu:
            offer(world, vertex, False)
        for edge in edges_of(food.graph, vertex):
            other = food.pieces[end_of(food.graph, edge)]
            if other.link and other.stretch == NOBODY and size < len(stretch):
                other.stretch, stretch[size] = food.pieces[root].stretch, end_of(food.graph, edge)
                size += 1
