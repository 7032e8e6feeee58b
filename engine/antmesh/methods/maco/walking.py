"""How ants move, and the trails they lay."""

import numpy as np

from antmesh.arrays import Floats
from antmesh.compiled.jit import helper
from antmesh.compiled.rng import below, uniform
from antmesh.graph.walk import natural
from antmesh.methods.maco.nests import geometric
from antmesh.methods.maco.world import EVEN_RANK, NOBODY, RANKS, Record, World

EVAPORATION_STEPS = 32
"""About one round trip. Fading every cell at every step would cost more than the ants do."""
FULL_TRAIL = 100.0
"""Trails saturate here, so that an ant still leaves the strongest road now and then."""
ROAD = 5.0
"""For the gauge: a trail this strong was laid by a carrier, and has not yet faded."""
SCENT_RANGE = 3
"""Within this many cells a scent is sharp. Beyond, it only hints, and the trails must show the way."""
WRONG_WAY, ASTRAY, RIGHT_WAY = range(3)
_BEARING_APPEALS = 0.05, 0.88, 1
"""A sharp scent outweighs most trails. A hint only breaks ties, or trails would have nothing to show."""
_FOOD_APPEAL, _APPEAL_A_RANK, _RANKS_THAT_APPEAL = 20, 1.5, 4.0
"""Food next door is as strong as a sharp scent, and better gains more so, up to about one edge."""

# A power for every move would cost more than the rest of the step, so τ^α is looked up by the
# leading bits of τ: 64 entries an octave from 1/16 to 128, each within 0.8% of τ.
_DROPPED_BITS = 17
_FIRST_ENTRY = int(np.float32(1 / 16).view(np.int32)) >> _DROPPED_BITS
_ENTRIES = np.arange(_FIRST_ENTRY, _FIRST_ENTRY + 11 * 64, dtype=np.int32)
TABULATED_TRAILS = ((_ENTRIES << _DROPPED_BITS) | 1 << _DROPPED_BITS - 1).view(np.float32).astype(float)


def appeals() -> Floats:
    """η by [`bearing` of the move, best rank on offer in the cell]."""
    food = _FOOD_APPEAL * _APPEAL_A_RANK ** np.minimum(np.arange(RANKS) - EVEN_RANK, _RANKS_THAT_APPEAL)
    food[0] = 0
    return np.outer(_BEARING_APPEALS, 1 + food)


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
    """How well a move agrees with the scent that the ant follows.

    Under the random mapping all food lies far off, so turning back towards the nest is wrong too. On a
    geometric map that rule would send ants past the near borders, and stretch the parts.
    """
    nest, (across, up) = world.habitat.nests[natural(ant.colony)], offset(heading)
    scent_across, scent_up = ant.scent_column - ant.column, ant.scent_row - ant.row
    scented = ant.quarry != NOBODY
    nearer = scented & (across * scent_across + up * scent_up > 0)
    sharp = scented & ((abs(scent_across) + abs(scent_up) <= SCENT_RANGE) | (world.state[0].loose > 0))
    outwards = across * (ant.column - nest.column) + up * (ant.row - nest.row) >= 0
    return RIGHT_WAY * nearer if sharp else (outwards | geometric(world)) * (ASTRAY + nearer)


@helper
def pull(world: World, ant: Record, heading: int) -> float:
    """τ^α · η^β of the next cell in a heading."""
    habitat, cell = world.habitat, cell_towards(world.state[0], ant, heading)
    if cell == NOBODY:
        return 0.0
    trail = np.float32(habitat.trails[natural(ant.lane), natural(cell)])
    entry = (int(trail.view(np.int32)) >> _DROPPED_BITS) - _FIRST_ENTRY
    rank = natural(world.food.best_rank[natural(ant.colony), natural(cell)])
    return (
        habitat.trail_pull[natural(entry)] * habitat.appeal_pull[natural(bearing(world, ant, heading)), rank]
    )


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
    state, trails, lane = world.state[0], world.habitat.trails, natural(ant.lane)
    across_trail = trails[lane, natural(cell_towards(state, ant, across))] * abs(column - ant.column)
    up_trail = trails[lane, natural(cell_towards(state, ant, up))] * abs(row - ant.row)
    move(ant, across if across_trail > up_trail else up)


@helper
def move_to_nest(world: World, ant: Record) -> None:
    """Step homewards, marking the cell behind. A trail takes less the fuller it is."""
    nest, trails = world.habitat.nests[natural(ant.colony)], world.habitat.trails
    here = natural(ant.lane), natural(ant.row * world.state[0].columns + ant.column)
    trails[here] += min(1.0, ant.deposit / FULL_TRAIL) * (FULL_TRAIL - trails[here])
    move_towards(world, ant, nest.column, nest.row)


@helper
def evaporate_pheromone(world: World) -> None:
    """Fade the lanes whose turn it is, and restore the cells that fall below the floor."""
    state, trails = world.state[0], world.habitat.trails
    kept, floor = np.float32(1 - state.evaporation), np.float32(state.trail_floor)
    for lane in range(state.rounds % EVAPORATION_STEPS, len(trails), EVAPORATION_STEPS):
        for cell in range(trails.shape[1]):
            trail = trails[natural(lane), cell] * kept
            trails[natural(lane), cell] = trail if trail >= floor else np.float32(1)
