"""Picking up food: loose pieces, with help if need be, and raids on other nests."""

import math

from antmesh.compiled.jit import helper, lean
from antmesh.compiled.rng import uniform
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.methods.maco.food import claim
from antmesh.methods.maco.nests import geometric
from antmesh.methods.maco.world import CALLING, CARRYING, NOBODY, Record, World

LIFTED, TOO_HEAVY, NEST_FULL = range(3)
LARGEST_TEAM = 3
"""The paper's "few ants". At the default strength they lift any piece that touches their territory."""
CALL_STEPS = 12
"""Time for an ant at the default `help_radius` to arrive, twice over."""
EVEN_ODDS = 0.9
"""The chance of lifting food that changes nothing. Below 1, so that not every ant undoes the last."""

_HARD_LIMIT = 1.6
"""A nest this many times its slack above its limit takes no more. As a level ends that is about a piece."""
_REFUSALS = 2
"""The best pieces come first, so after this many too heavy ones the next cell is the better bet."""
_RICHEST_HAUL = 4.0
"""Gains beyond this many edges mark a trail no more, so that one lucky haul does not draw every ant."""
_PIECES_WEIGHED = 16
"""Bounds the cost of a step when there is no coarsening, and heaps are deep."""
_HOPELESS = 12
"""At this many times the temperature, the odds of a lift are not worth a random number."""
_FULL_NEST_EASES = 0.9
"""Below 1, so that a nest that is just full also waits a little before it takes more."""
_FAMINE_TO_CROWD = 0.5
"""A colony with nothing looks this long for a first piece of its own, before it takes one beside a rival."""
_CROSSINGS_TO_GIVE_UP = 12
"""Time enough for scentless ants to come upon any piece that they could lift."""


@helper
def lane_of(world: World, colony: int, vertex: int) -> int:
    """The row of `trails` for trips to this piece: the colony has one for each direction."""
    habitat, state = world.habitat, world.state[0]
    if not geometric(world):
        facing = habitat.facing[colony, world.food.owners[vertex]]
        return colony * state.lanes + facing * state.lanes // habitat.larders.shape[1]
    row, column = divmod(natural(world.food.cells[vertex]), natural(state.columns))
    across, up = column - habitat.nests[colony].column, row - habitat.nests[colony].row
    octant = 4 * int(up < 0) + 2 * int(across < 0) + int(abs(across) < abs(up))
    return colony * state.lanes + octant * state.lanes // 8


@helper
def _load(world: World, ant: Record, vertex: int) -> None:
    claim(world, vertex, ant.colony)
    world.food.pieces[vertex].next, ant.cargo = ant.cargo, vertex
    ant.load += 1
    ant.chained += 1
    ant.state = CARRYING


@helper
def _strain(nest: Record, added: int) -> float:
    """The growth in the square of what a nest holds too much or too little."""
    before = max(0.0, nest.weight - nest.limit, nest.least - nest.weight)
    after = max(0.0, nest.weight + added - nest.limit, nest.least - nest.weight - added)
    return after * after - before * before


@helper
def raid_weight(world: World, vertex: int, colony: int) -> float:
    """The cut edges that a raid creates, plus the strain on both nests. Infinite for a full nest."""
    food, nests, state = world.food, world.habitat.nests, world.state[0]
    piece, size = food.pieces[vertex], food.graph.vertex_weights[vertex]
    home, victim = nests[colony], nests[natural(food.owners[vertex])]
    strain = _strain(home, size) + _strain(victim, -size)
    if victim.pieces == 1 or (strain > 0 and home.weight > home.limit + _HARD_LIMIT * state.slack):
        return math.inf
    return piece.own - piece.link + state.gain_unit * strain / (2 * state.slack * state.piece_weight)


@helper
def _best_attached(world: World, vertex: int, colony: int) -> int:
    """Of a piece's neighbours, the one of best gain that is on offer to the colony."""
    graph, best, best_rank = world.food.graph, NOBODY, 0
    for edge in edges_of(graph, vertex):
        other = world.food.pieces[end_of(graph, edge)]
        if other.rival == colony and other.rank > best_rank:
            best, best_rank = graph.neighbours[edge], other.rank
    return best


@helper
def raid(world: World, ant: Record, cell: int) -> int:
    """Lift the best-gain pieces in a rival's cell, until the load is full or they prove too heavy.

    On a geometric map a cell holds few pieces, so those that hang on a lifted one are tried first.
    """
    food, state, colony = world.food, world.state[0], natural(ant.colony)
    outcome, gained, refusals, attached = TOO_HEAVY, 0.0, 0, NOBODY
    while ant.load < state.load and refusals < _REFUSALS:
        if attached != NOBODY:
            vertex, attached = natural(attached), NOBODY
        elif food.best_rank[colony, cell]:
            shelf, rank = natural(food.shelf_of[colony, cell]), natural(food.best_rank[colony, cell])
            vertex = natural(food.buckets[shelf, rank])
            food.buckets[shelf, rank] = food.pieces[vertex].next  # If it stays, the next try takes another.
        else:
            break
        weight = raid_weight(world, vertex, colony)
        if weight == math.inf:
            outcome = NEST_FULL
            break
        if dares(world, weight):
            ant.lane = lane_of(world, colony, vertex)
            _load(world, ant, vertex)
            gained -= weight
            if geometric(world):
                attached = _best_attached(world, vertex, colony)
        else:
            refusals += 1
    if not ant.load:
        return outcome
    ant.deposit = state.deposit * (1 + min(_RICHEST_HAUL, max(0.0, gained) / state.gain_unit))
    return LIFTED


@helper
def dares(world: World, weight: float) -> bool:
    """The heavier the food and the later in the level, the less likely it is lifted."""
    if weight < 0:
        return True
    heaviness = weight / world.state[0].temperature
    return heaviness < _HOPELESS and uniform(world.random) < EVEN_ODDS * math.exp(-heaviness)


@helper
def loose_weight(world: World, vertex: int, colony: int) -> float:
    """The share of a loose piece's edges that are cut if this colony takes it.

    One that does not touch the colony would start a new territory: it is too heavy for any team,
    unless the colony has none yet, or has found nothing for long.
    """
    food, state = world.food, world.state[0]
    graph, own, taken = food.graph, 0, 0
    for edge in edges_of(graph, vertex):
        owner = food.owners[end_of(graph, edge)]
        own += graph.edge_weights[edge] * (owner == colony)
        taken += owner != NOBODY
    if own:
        return 1 - own / food.pieces[vertex].total
    nest = world.habitat.nests[colony]
    if nest.pieces == 0:
        return 0.0 if not taken or _famine(state, nest.fed_at) > _FAMINE_TO_CROWD else math.inf
    starving = _famine(state, nest.fed_at) * (1 - nest.weight / nest.limit) > state.emigration
    untouched = not taken and (food.pieces[vertex].total == 0 or starving)
    return 0.0 if untouched and nest.weight < nest.limit else math.inf


@helper
def _famine(state: Record, fed_at: int) -> float:
    """The time since `fed_at`, in multiples of the ants' patience."""
    return (state.rounds - fed_at) / state.patience


@lean
def gathered(state: Record) -> bool:
    """Whether the loose food is gone, or the ants have stopped finding it."""
    return state.loose == 0 or state.rounds - state.fed_at > _CROSSINGS_TO_GIVE_UP * (
        state.columns + state.rows
    )


@helper
def _take_from_heap(world: World, vertex: int) -> None:
    pieces, piece = world.food.pieces, world.food.pieces[vertex]
    if world.food.heaps[piece.cell] == vertex:
        world.food.heaps[piece.cell] = piece.next
    else:
        pieces[piece.previous].next = piece.next
    if piece.next != NOBODY:
        pieces[piece.next].previous = piece.previous


@helper
def gather(world: World, ant: Record, number: int, cell: int) -> int:
    """Lift the lightest loose piece in a cell, or call for help if a team could."""
    food, state, home = world.food, world.state[0], world.habitat.nests[ant.colony]
    # A full nest makes room if the others leave its neighbours lying; the fuller, the later.
    if home.weight >= home.limit and _famine(state, home.fed_at) < state.full_wait * (
        home.weight / home.limit - _FULL_NEST_EASES
    ):
        return NEST_FULL
    lightest, best, vertex = math.inf, NOBODY, food.heaps[cell]
    for look in range(_PIECES_WEIGHED + 1):
        if look == _PIECES_WEIGHED and vertex != NOBODY:
            # In a deep heap an ant weighs the top pieces, and the one whose scent it followed.
            quarry = ant.quarry
            here = quarry != NOBODY and food.owners[quarry] == NOBODY and food.pieces[quarry].cell == cell
            vertex = quarry if here else NOBODY
        if vertex == NOBODY:
            break
        weight = loose_weight(world, vertex, ant.colony)
        if weight < lightest:
            lightest, best = weight, vertex
        vertex = food.pieces[vertex].next
    strength = state.strength * (1 + _famine(state, home.fed_at))
    if lightest <= strength * ant.team:
        if home.weight < home.limit:  # A full nest's wait runs on.
            home.fed_at = state.rounds
        if not home.pieces:
            # The scents that its mates follow were for a first piece.
            for mate in range(ant.colony, len(world.habitat.ants), len(world.habitat.nests)):
                world.habitat.ants[mate].quarry = NOBODY
        _take_from_heap(world, best)
        _load(world, ant, best)
        ant.deposit = state.deposit * (1 - lightest)
        state.fed_at = state.rounds
        return LIFTED
    if lightest <= strength * LARGEST_TEAM and home.caller == NOBODY and state.help_radius:
        ant.state, ant.stamina, home.caller = CALLING, CALL_STEPS, number
        state.calls += 1
    return TOO_HEAVY
