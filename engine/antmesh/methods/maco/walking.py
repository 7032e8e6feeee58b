"""How ants move, and the trails they lay."""

import numpy as np

from antmesh.arrays import Floats
from antmesh.graph.walk import natural
from antmesh.jit import helper, lean
from antmesh.methods.maco.world import EVEN_RANK, NOBODY, RANKS, Record, World
from antmesh.rng import below, uniform

EVAPORATION_STEPS = 16
FULL_TRAIL = 64.0
INWARD_APPEAL = 0.2

# A power for every move would cost more than the rest of the step, so τ^α is looked up by the
# leading bits of τ: 64 entries an octave from 1/16 to 128, each within 0.8% of τ.
_DROPPED_BITS = 17
_FIRST_ENTRY = int(np.float32(1 / 16).view(np.int32)) >> _DROPPED_BITS
_ENTRIES = np.arange(_FIRST_ENTRY, _FIRST_ENTRY + 11 * 64, dtype=np.int32)
TABULATED_TRAILS = ((_ENTRIES << _DROPPED_BITS) | 1 << _DROPPED_BITS - 1).view(np.float32).astype(float)


def appeals(X) -> Floats:
    """η by [`bearing` of the move, best rank on offer]."""
    food = X["food"] * X["steep"] ** np.minimum(np.arange(RANKS) - EVEN_RANK, 4.0)
    food[0] = 0
    return np.array([X["inward"], 1, X["astray"], 1, X["astray2"], 1])[:, None] * (1 + food)


@helper
def offset(heading: int) -> tuple[int, int]:
    """The (column, row) step of a heading: east, north, west, south."""
    sign = 1 - (heading & 2)
    return sign * (1 - (heading & 1)), sign * (heading & 1)


@helper
def cell_towards(state: Record, ant: Record, heading: int) -> int:
    """The next cell in a heading, or NOBODY off the grid."""
    across, up = offset(heading)
    column, row = ant.column + across, ant.row + up
    return row * state.columns + column if 0 <= column < state.columns and 0 <= row < state.rows else NOBODY


@helper
def move(ant: Record, heading: int) -> None:
    across, up = offset(heading)
    ant.column += across
    ant.row += up
    ant.heading = heading & 3


@helper
def bearing(world: World, ant: Record, heading: int) -> int:
    """0 for a move towards the nest, 1 away from it; on a scent, 2 away from it and 3 towards it."""
    nest, (across, up) = world.habitat.nests[natural(ant.colony)], offset(heading)
    outwards = int(across * (ant.column - nest.column) + up * (ant.row - nest.row) >= 0)
    nearer = int(across * (ant.scent_column - ant.column) + up * (ant.scent_row - ant.row) > 0)
    near = abs(ant.scent_column - ant.column) + abs(ant.scent_row - ant.row) <= world.state[0].x[15] or world.state[0].loose > 0
    return outwards if ant.quarry == NOBODY else 4 + nearer if near else 2 + nearer if outwards else 0


@helper
def pull(world: World, ant: Record, heading: int) -> float:
    """τ^α · η^β of the next cell in a heading."""
    habitat, cell = world.habitat, cell_towards(world.state[0], ant, heading)
    if cell == NOBODY:
        return 0.0
    at = natural(ant.colony), natural(cell)
    trail = habitat.trail_pull[natural((habitat.trail_bits[natural(ant.lane), natural(cell)] >> _DROPPED_BITS) - _FIRST_ENTRY)]
    return trail * habitat.appeal_pull[natural(bearing(world, ant, heading)), natural(world.food.best_rank[at])]


@helper
def follow_strongest_forward_pheromone(world: World, ant: Record) -> None:
    """Go forward, left or right with odds τ^α · η^β; at the grid's edge, left or right evenly."""
    forward = pull(world, ant, ant.heading)
    left, right = pull(world, ant, ant.heading + 1), pull(world, ant, ant.heading + 3)
    if forward == 0:
        left, right = 1.0 * (left > 0), 1.0 * (right > 0)
    draw = uniform(world.random) * (forward + left + right)
    move(ant, ant.heading + int(draw >= forward) + 2 * int(draw >= forward + left))


@helper
def move_to_away_pheromone(world: World, ant: Record) -> None:
    """Leave the nest in any of the four headings, with odds τ^α · η^β."""
    east, north = pull(world, ant, 0), pull(world, ant, 1)
    west, south = pull(world, ant, 2), pull(world, ant, 3)
    draw = uniform(world.random) * (east + north + west + south)
    move(ant, int(draw >= east) + int(draw >= east + north) + int(draw >= east + north + west))


@helper
def move_at_random(world: World, ant: Record) -> None:
    heading = ant.heading + 3 + below(world.random, 3)
    while cell_towards(world.state[0], ant, heading) == NOBODY:
        heading = ant.heading + 3 + below(world.random, 3)
    move(ant, heading)


@helper
def move_towards(world: World, ant: Record, column: int, row: int) -> None:
    """Take a shortest way. Where there are two, the stronger trail wins, so that trails merge."""
    across, up = 2 * int(column < ant.column), 1 + 2 * int(row < ant.row)
    if column == ant.column or row == ant.row:
        move(ant, up if column == ant.column else across)
        return
    state, trails = world.state[0], world.habitat.trails
    across_trail = trails[ant.lane, cell_towards(state, ant, across)] * abs(column - ant.column)
    up_trail = trails[ant.lane, cell_towards(state, ant, up)] * abs(row - ant.row)
    move(ant, across if across_trail > up_trail else up)


@helper
def move_to_nest(world: World, ant: Record) -> None:
    """Step homewards, marking the cell behind. A trail takes less the fuller it is."""
    nest, trails = world.habitat.nests[natural(ant.colony)], world.habitat.trails
    cell = ant.row * world.state[0].columns + ant.column
    trails[ant.lane, cell] += min(1.0, ant.deposit / world.state[0].x[14]) * (world.state[0].x[14] - trails[ant.lane, cell])
    move_towards(world, ant, nest.column, nest.row)


@helper
def evaporate_pheromone(world: World) -> None:
    state, trails = world.state[0], world.habitat.trails
    kept, floor = np.float32(1 - state.evaporation), np.float32(state.trail_floor)
    for colony in range(trails.shape[0]):
        for cell in range(trails.shape[1]):
            trail = trails[colony, cell] * kept
            trails[colony, cell] = trail if trail >= floor else np.float32(1)
