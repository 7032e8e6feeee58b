"""The basic ACO algorithm: the main loop of the paper's Figure 3."""

from antmesh.compiled.jit import helper, lean
from antmesh.graph.walk import natural
from antmesh.methods.maco import walking
from antmesh.methods.maco.food import drop_food, rank_of
from antmesh.methods.maco.lifting import LIFTED, NEST_FULL, gather, gathered, raid
from antmesh.methods.maco.nests import follow_parts
from antmesh.methods.maco.scent import smell_loose_food, smell_rival_food
from antmesh.methods.maco.walking import cell_towards
from antmesh.methods.maco.world import CALLING, FORAGING, GOING_HOME, HELPING, NOBODY, Record, World

_NOTICED_HEAT, _NOTICED_EDGES = 3, 4.0
"""Ants walk past food that is lifted under one time in twenty; while nests are too full, past less of it."""


@helper
def has_food(world: World, ant: Record, cell: int) -> bool:
    """Whether a cell holds loose food or, once that is gone, a rival's that a raider might lift."""
    food, state = world.food, world.state[0]
    if cell == NOBODY:
        return False
    if state.loose:
        return food.heaps[natural(cell)] != NOBODY
    return food.best_rank[natural(ant.colony), natural(cell)] >= state.lightest_rank


@helper
def in_nest_locus(world: World, ant: Record) -> bool:
    nest = world.habitat.nests[natural(ant.colony)]
    return ant.column == nest.column and ant.row == nest.row


@helper
def help_signal(world: World, ant: Record) -> bool:
    caller = world.habitat.nests[natural(ant.colony)].caller
    if caller == NOBODY:
        return False
    other = world.habitat.ants[caller]
    return abs(other.column - ant.column) + abs(other.row - ant.row) <= world.state[0].help_radius


@helper
def move_to_help(world: World, ant: Record) -> None:
    caller = world.habitat.ants[world.habitat.nests[natural(ant.colony)].caller]
    if caller.column == ant.column and caller.row == ant.row:
        ant.state = HELPING
        caller.team += 1
    else:
        walking.move_towards(world, ant, caller.column, caller.row)


@helper
def wait_for_help(world: World, ant: Record, number: int) -> None:
    """Try again with the team so far. If it lifts the piece, all of it carries the piece home."""
    ants, nests = world.habitat.ants, world.habitat.nests
    ant.stamina -= 1
    lifted = gather(world, ant, number, ant.row * world.state[0].columns + ant.column) == LIFTED
    if not lifted and ant.stamina > 0:
        return
    nests[natural(ant.colony)].caller, ant.team = NOBODY, 1
    for index in range(ant.colony, len(nests) * world.state[0].ants, len(nests)):
        if ants[index].state == HELPING:
            ants[index].state = GOING_HOME if lifted else FORAGING
            ants[index].deposit = ant.deposit if lifted else 0
    if not lifted:
        ant.state = FORAGING
        walking.move_at_random(world, ant)


@helper
def pick_up_food(world: World, ant: Record, number: int, cell: int) -> bool:
    """Whether that used up the ant's step. If not, the food was too heavy and it moves on."""
    outcome = gather(world, ant, number, cell) if world.state[0].loose else raid(world, ant, cell)
    if outcome == NEST_FULL:
        walking.move_at_random(world, ant)
    return outcome == NEST_FULL or ant.state != FORAGING


@helper
def forage(world: World, ant: Record, number: int) -> None:
    state = world.state[0]
    cell = natural(ant.row * state.columns + ant.column)
    ant.stamina -= 1
    state.searches += 1
    state.searches_on_roads += world.habitat.trails[natural(ant.lane), cell] >= walking.ROAD
    if state.loose and (ant.quarry == NOBODY or world.food.owners[ant.quarry] != NOBODY):
        smell_loose_food(world, ant)
    if has_food(world, ant, cell) and pick_up_food(world, ant, number, cell):
        return
    if ant.stamina < 0 and (not state.loose or ant.quarry == NOBODY):
        ant.state = GOING_HOME
    elif has_food(world, ant, cell_towards(state, ant, ant.heading)):
        walking.move(ant, ant.heading)
    elif in_nest_locus(world, ant):
        walking.move_to_away_pheromone(world, ant)
    elif help_signal(world, ant):
        move_to_help(world, ant)
    else:
        walking.follow_strongest_forward_pheromone(world, ant)


@helper
def come_home(world: World, ant: Record) -> None:
    """Drop the load, and start a new round of foraging."""
    drop_food(world, ant)
    ant.state, ant.stamina, ant.deposit = FORAGING, world.state[0].stamina, 0
    if not world.state[0].loose:
        smell_rival_food(world, ant)


@lean
def cool(world: World) -> None:
    """As a level goes on, raiders dare less, and nests overfill less."""
    state, nests = world.state[0], world.habitat.nests
    left = max(0.0, 1 - state.steps / state.budget)
    state.temperature = 1e-9 + state.gain_unit * state.heat * state.daring * left
    first_slack = max(state.last_slack, state.overfill * nests[0].limit)
    state.slack = state.last_slack * (first_slack / state.last_slack) ** left
    heaviest = _NOTICED_HEAT * state.temperature + state.gain_unit * min(
        _NOTICED_EDGES, state.excess / state.slack
    )
    state.lightest_rank = rank_of(state, -int(heaviest))
    state.room = max(state.room_needed, state.cell_capacity)


@lean
def run_ants(world: World, rounds: int) -> int:
    """Step every ant `rounds` times, or until the gathering or the level ends. Return the rounds."""
    state, ants = world.state[0], world.habitat.ants
    active, gathering = state.ants * len(world.habitat.nests), state.loose > 0
    for done in range(rounds):
        if gathered(state) if gathering else state.steps >= state.budget:
            return done
        for number in range(active):
            ant = ants[number]
            if ant.state == FORAGING:
                forage(world, ant, number)
            elif ant.state == CALLING:
                wait_for_help(world, ant, number)
            elif ant.state == HELPING:
                continue
            elif in_nest_locus(world, ant):
                come_home(world, ant)
            else:
                walking.move_to_nest(world, ant)
        state.rounds += 1
        state.all_steps += active
        state.steps += 0 if gathering else active
        walking.evaporate_pheromone(world)
        follow_parts(world)
        if state.rounds % 4 == 0:
            cool(world)
    return rounds
