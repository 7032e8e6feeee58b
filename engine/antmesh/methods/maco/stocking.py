"""Mapping one level's vertices onto the grid as food."""

import numpy as np

from antmesh.jit import kernel
from antmesh.methods.maco.food import choose_rival, offer
from antmesh.methods.maco.world import NOBODY, World
from antmesh.rng import below


@kernel
def stock(world: World) -> int:
    """Scatter loose food at random, lay border vertices round their nests, and count the latter."""
    food, nests, state = world.food, world.habitat.nests, world.state[0]
    graph, border, count = food.graph, np.empty(len(food.pieces), np.int32), 0
    for vertex in range(len(food.pieces)):
        piece, owner = food.pieces[vertex], food.owners[vertex]
        total = own = 0
        for edge in range(graph.starts[vertex], graph.starts[vertex + 1]):
            total += graph.edge_weights[edge]
            own += graph.edge_weights[edge] * (food.owners[graph.neighbours[edge]] == owner)
        piece.total, piece.own, piece.best_owner = total, own, owner
        piece.rival = piece.stretch = piece.cell = NOBODY
        if owner == NOBODY:
            cell = below(world.random, len(food.heaps))
            piece.cell, piece.next, food.heaps[cell] = cell, food.heaps[cell], vertex
            piece.stretch = below(world.random, 256)
            state.loose += 1
            continue
        nests[owner].weight += graph.vertex_weights[vertex]
        nests[owner].pieces += 1
        if own < total:
            choose_rival(world, vertex)
            state.cut += total - own
            border[count] = vertex
            count += 1
    state.cut //= 2
    state.room_needed = state.x[4] * count // (len(nests) * state.arc)
    state.room = max(state.room_needed, state.cell_capacity)
    # Stretches of border are grown breadth first. All of a stretch belongs in one cell.
    stretch = np.empty(min(int(state.x[5]), 1 + count // (len(nests) * int(state.x[6]))), np.int32)
    for root in border[:count]:
        if food.pieces[root].stretch != NOBODY:
            continue
        food.pieces[root].stretch, stretch[0], size, done = below(world.random, 256), root, 1, 0
        while done < size:
            vertex = stretch[done]
            done += 1
            if food.pieces[vertex].link:
                offer(world, vertex, False)
            for edge in range(graph.starts[vertex], graph.starts[vertex + 1]):
                other = food.pieces[graph.neighbours[edge]]
                if other.link and other.stretch == NOBODY and size < len(stretch):
                    other.stretch, stretch[size] = food.pieces[root].stretch, graph.neighbours[edge]
                    size += 1
    return count
