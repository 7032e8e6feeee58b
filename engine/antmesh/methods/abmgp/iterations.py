"""The iterations of a round: lines 5 to 17 of the thesis's Figure 3.1."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import helper, inlined, kernel, lean
from antmesh.compiled.rng import Random, shuffle, uniform
from antmesh.graph.csr import Graph
from antmesh.graph.walk import natural
from antmesh.methods.abmgp.animats import activate
from antmesh.methods.abmgp.colonies import (
    BEST_CUT,
    BEST_EXCESS,
    CUT,
    FIGHTS,
    JOLTED,
    JOLTS,
    LAST_JOLT,
    PLATEAU_CUT,
    PLATEAU_LENGTH,
    Colonies,
    Rules,
    change_owner,
)

FULL_TIME = 0.95
"""The value of the time function before its inflexion."""
_MEMORY = 200
"""The iterations over which a colony remembers having been too small."""


class Round(NamedTuple):
    iterations: int
    total_edge_weight: int
    floors: Longs
    limits: Longs
    """The least and the most that each colony's territory may weigh."""
    best: Ints
    """The best partition recorded in this round."""
    held_clock: float = 0.0
    """Unless this is 0, time stands still at this value of i / σ."""


@kernel
def iterate(
    graph: Graph, colonies: Colonies, rules: Rules, this: Round, random: Random, first: int, last: int
) -> tuple[int, bool]:
    """Do the iterations from `first` + 1 to `last`, or stop after one that calls for rebalancing.

    Returns the last iteration done, and whether it called for that.
    """
    tally, births = colonies.tally, np.empty((2, len(colonies.sizes)))
    for iteration in range(first + 1, last + 1):
        clock = clock_at(this, iteration)
        time = time_value(rules, clock)
        update_desirability(colonies)
        remember_shortfalls(colonies)
        distribute_animats(colonies, rules, random, births)
        if tally[PLATEAU_LENGTH] < rules.plateau_length or rules.jolt_rate == 0:
            activate(graph, colonies, rules, random, rules.activation * time, clock, iteration % 2 == 0)
            evaporate(colonies, rules)
        else:
            jolt(graph, colonies, rules, random)
            tally[LAST_JOLT] = iteration
        follow_plateau(tally, rules.plateau_width * this.total_edge_weight)
        if uniform(random) < (1 - time) * rules.rebalancing:
            return iteration, True
        record_if_good(colonies, this)
    return last, False


@inlined
def clock_at(this: Round, iteration: int) -> float:
    return this.held_clock or iteration / this.iterations


@inlined
def time_value(rules: Rules, clock: float) -> float:
    """t(i), where `clock` is i / σ."""
    decline = max(clock - rules.inflexion, 0.0) / max(rules.standstill - rules.inflexion, 1e-9)
    return max(FULL_TIME - decline, 0.0)


@lean
def update_desirability(colonies: Colonies) -> None:
    for vertex in range(len(colonies.animats)):
        colonies.desirability[vertex] = colonies.pheromone[vertex] / colonies.animats[vertex]


@lean
def remember_shortfalls(colonies: Colonies) -> None:
    for colony in range(len(colonies.sizes)):
        shortfall = 1 - colonies.sizes[colony] / colonies.targets[colony]
        colonies.shortfalls[colony] += (shortfall - colonies.shortfalls[colony]) / _MEMORY


@lean
def distribute_animats(colonies: Colonies, rules: Rules, random: Random, scratch: Floats) -> None:
    """Bring each colony back to its number: births fall on its vertices in proportion to pheromone.

    They are dealt in one sweep, at even steps of pheromone from a random start. A colony that has too
    many, because `ants` was lowered, loses those that are not alone on a vertex in the same way.
    """
    owners, animats = colonies.owners, colonies.animats
    rates, due = scratch[0], scratch[1]
    for colony in range(len(rates)):
        rates[colony], due[colony] = 0.0, np.floor(rules.ants * colonies.founders[colony] + 0.5)
    for vertex in range(len(animats)):
        colony = natural(owners[vertex])
        rates[colony] += colonies.pheromone[vertex]
        due[colony] -= animats[vertex]
    for colony in range(len(rates)):
        rates[colony], due[colony] = due[colony] / rates[colony], uniform(random)
    for vertex in range(len(animats)):
        colony = natural(owners[vertex])
        owed = due[colony] + rates[colony] * colonies.pheromone[vertex]
        born = max(int(np.floor(owed)), 1 - animats[vertex])
        due[colony] = owed - born
        animats[vertex] += born
        colonies.ready[vertex] = animats[vertex]


@lean
def evaporate(colonies: Colonies, rules: Rules) -> None:
    kept, least = 1 - rules.evaporation, rules.pheromone_min
    for vertex in range(len(colonies.pheromone)):
        colonies.pheromone[vertex] = max(colonies.pheromone[vertex] * kept, least)
    for place in range(len(colonies.rival_pheromone)):
        colonies.rival_pheromone[place] = max(colonies.rival_pheromone[place] * kept, least)


@helper
def follow_plateau(tally: Longs, width: float) -> None:
    """Count the iterations for which the cut has stayed within a window of this width."""
    if abs(tally[CUT] - tally[PLATEAU_CUT]) <= width / 2:
        tally[PLATEAU_LENGTH] += 1
    else:
        tally[PLATEAU_CUT], tally[PLATEAU_LENGTH] = tally[CUT], 0


@lean
def jolt(graph: Graph, colonies: Colonies, rules: Rules, random: Random) -> None:
    """Pick each vertex with the jolt rate, pair them at random, and swap the owners of each pair."""
    owners, animats, picked, count = colonies.owners, colonies.animats, colonies.jolted, 0
    for vertex in range(len(animats)):
        if uniform(random) < rules.jolt_rate:
            picked[count] = vertex
            count += 1
    shuffle(random, picked[:count])
    # Those before `paired` are swapped. Those from there on are waiting, and all of one colony.
    paired = 0
    for index in range(count):
        waiting, vertex = picked[paired], picked[index]
        if owners[waiting] != owners[vertex]:
            colony, crowd, other_crowd = owners[vertex], animats[vertex], animats[waiting]
            change_owner(graph, colonies, vertex, owners[waiting], rules.pheromone_min)
            change_owner(graph, colonies, waiting, colony, rules.pheromone_min)
            animats[vertex], animats[waiting] = other_crowd, crowd
            picked[index], picked[paired + 1] = picked[paired + 1], vertex
            paired += 2
    tally = colonies.tally
    tally[JOLTS] += 1
    tally[JOLTED], tally[PLATEAU_LENGTH], tally[FIGHTS] = paired, 0, 0


@lean
def record_if_good(colonies: Colonies, this: Round) -> None:
    """Keep the partition if it is nearer to balance than the round's best, or as near and cuts less."""
    tally, excess = colonies.tally, 0
    for colony, size in enumerate(colonies.sizes):
        excess += max(size - this.limits[colony], this.floors[colony] - size, 0)
    if excess < tally[BEST_EXCESS] or (excess == tally[BEST_EXCESS] and tally[CUT] < tally[BEST_CUT]):
        tally[BEST_EXCESS], tally[BEST_CUT] = excess, tally[CUT]
        for vertex in range(len(this.best)):
            this.best[vertex] = colonies.owners[vertex]
