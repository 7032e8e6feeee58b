"""On a geometric map a nest sits in its part, and follows it."""

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, lean
from antmesh.compiled.rng import Random, below
from antmesh.graph.walk import natural
from antmesh.methods.maco.world import NOBODY, Record, Records, World

_ROUNDS_A_MOVE = 16
"""A nest moves far slower than its ants, so that they find it and its roads stay of use."""
_SITES_COMPARED = 6
"""Enough to keep new nests apart, and few enough that each gathering starts differently."""


@helper
def geometric(world: World) -> bool:
    return len(world.food.cells) > 0


@helper
def count_in(world: World, nest: Record, vertex: int, sign: int) -> None:
    """Add a piece to a nest's tallies, or take it off them."""
    nest.weight += sign * world.food.graph.vertex_weights[vertex]
    nest.pieces += sign
    if geometric(world):
        row, column = divmod(natural(world.food.cells[vertex]), natural(world.state[0].columns))
        nest.column_sum += sign * column
        nest.row_sum += sign * row


@helper
def _off_centre(world: World, nest: Record, vertex: int) -> float:
    row, column = divmod(natural(world.food.cells[vertex]), natural(world.state[0].columns))
    return (column - nest.column_sum / nest.pieces) ** 2 + (row - nest.row_sum / nest.pieces) ** 2


@helper
def _consider_site(world: World, vertex: int) -> None:
    """A part's centre may lie in a hole or in another part, so the site is its piece nearest to that."""
    owner = world.food.owners[vertex]
    if owner == NOBODY:
        return
    nest = world.habitat.nests[owner]
    lost = nest.site == NOBODY or world.food.owners[nest.site] != owner
    if lost or _off_centre(world, nest, vertex) < _off_centre(world, nest, nest.site):
        nest.site = vertex


@helper
def find_sites(world: World) -> None:
    for vertex in range(len(world.food.cells)):
        _consider_site(world, vertex)


def central_cells(cells: Ints, owners: Ints, k: int, columns: int) -> Ints:
    """The cell of each part's site, or -1 for an empty part."""
    sizes = np.maximum(np.bincount(owners, minlength=k), 1)
    apart = sum(
        (axis - (np.bincount(owners, axis, k) / sizes)[owners]) ** 2 for axis in divmod(cells, columns)
    )
    nearest, sites = np.full(k, np.inf), np.full(k, NOBODY, np.int32)
    np.minimum.at(nearest, owners, apart)
    chosen = apart == nearest[owners]
    sites[owners[chosen]] = cells[chosen]
    return sites


@helper
def follow_parts(world: World) -> None:
    """Now and then, look for better sites among a few pieces, and move each nest a cell towards its own."""
    state, nests, cells = world.state[0], world.habitat.nests, world.food.cells
    if not geometric(world) or state.rounds % _ROUNDS_A_MOVE:
        return
    for _ in range(_ROUNDS_A_MOVE * len(nests)):
        _consider_site(world, below(world.random, len(cells)))
    for colony in range(len(nests)):
        nest = nests[colony]
        if nest.site != NOBODY:
            row, column = divmod(cells[nest.site], state.columns)
            nest.column += int(column > nest.column) - int(column < nest.column)
            nest.row += int(row > nest.row) - int(row < nest.row)


@lean
def scatter_nests(nests: Records, cells: Ints, columns: int, random: Random) -> None:
    """Put each nest on a random piece: of a few, the furthest from the nests before it."""
    for colony in range(len(nests)):
        furthest = -1
        for _ in range(_SITES_COMPARED):
            row, column = divmod(cells[below(random, len(cells))], columns)
            nearest = 2**62
            for other in range(colony):
                nearest = min(nearest, (nests[other].column - column) ** 2 + (nests[other].row - row) ** 2)
            if nearest > furthest:
                furthest, nests[colony].column, nests[colony].row = nearest, column, row
