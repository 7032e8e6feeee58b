"""What one animat does when it is activated: Figure 3.2 of the thesis."""

from antmesh.compiled.jit import helper, inlined, lean
from antmesh.compiled.rng import Random, uniform
from antmesh.graph.csr import Graph
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.methods.abmgp.colonies import (
    ACTIVATIONS,
    ATTACKS,
    CAPTURES,
    FIGHTS,
    RECORDED_FIGHTS,
    WINS,
    Colonies,
    Rules,
    change_owner,
    rival_pheromone,
    rival_place,
)
from antmesh.methods.abmgp.scene import CAPTURED, KILLED, LOST

FRIENDS, FOES = 0, 1

_MOST_SURVEYED = 64
"""The neighbours of a hub are sampled, or each of them would pay for counting all the others."""


@lean
def activate(
    graph: Graph, colonies: Colonies, rules: Rules, random: Random, activity: float, clock: float, up: bool
) -> None:
    """Activate every vertex's animats, each with probability `activity`; `clock` is i / σ.

    The vertices are swept `up` or down in turn, so that no direction is favoured.
    """
    inhabited, activations = len(colonies.animats), 0
    colonies.tally[FIGHTS] = 0
    for step in range(inhabited):
        vertex = natural(step if up else inhabited - 1 - step)
        if colonies.degrees[vertex] == 0:
            continue
        friendliness = colonies.friendly[vertex] / colonies.degrees[vertex]
        unit = friendliness * clock
        weighed_friends = weighed_foes = False
        for _ in range(colonies.ready[vertex]):
            draw = uniform(random)
            if draw >= activity:
                continue
            activations += 1
            colonies.pheromone[vertex] = min(colonies.pheromone[vertex] + unit, rules.pheromone_max)
            if colonies.animats[vertex] == 1:
                continue  # The last animat on a vertex idles, so that the vertex stays colonized.
            # What is left of the draw is still uniform, so it also decides what the animat does.
            if draw >= activity * friendliness:
                if not weighed_foes:
                    weigh_foes(graph, colonies, rules, vertex)
                weighed_foes = not attack(graph, colonies, rules, random, vertex, unit)
                weighed_friends &= weighed_foes
            elif draw < activity * friendliness * rules.mobility:
                if not weighed_friends:
                    weigh_friends(graph, colonies, rules, vertex)
                weighed_friends = True
                move(graph, colonies, random, vertex)
    colonies.tally[ACTIVATIONS] += activations


@helper
def move(graph: Graph, colonies: Colonies, random: Random, vertex: int) -> None:
    destination = choose(graph, colonies, random, vertex, FRIENDS)
    if destination >= 0:
        colonies.animats[vertex] -= 1
        colonies.animats[destination] += 1


@helper
def attack(graph: Graph, colonies: Colonies, rules: Rules, random: Random, vertex: int, unit: float) -> bool:
    """Attack a hostile neighbour, and say whether it was captured."""
    target, colony = choose(graph, colonies, random, vertex, FOES), colonies.owners[vertex]
    if target < 0:
        return False
    outcome = LOST
    colonies.tally[ATTACKS] += 1
    if uniform(random) < win_probability(graph, colonies, rules, vertex, target):
        colonies.tally[WINS] += 1
        outcome = CAPTURED if colonies.animats[target] == 1 else KILLED
        colonies.animats[target] -= 1
        place = rival_place(colonies, target, colony, rules.pheromone_min)
        laid = (3 if outcome == CAPTURED else 2) * unit
        colonies.rival_pheromone[place] = min(colonies.rival_pheromone[place] + laid, rules.pheromone_max)
    if outcome == CAPTURED:
        colonies.animats[vertex] -= 1
        change_owner(graph, colonies, target, colony, rules.pheromone_min)
        colonies.tally[CAPTURES] += 1
    fight = colonies.tally[FIGHTS]
    if fight < RECORDED_FIGHTS:
        colonies.fights[fight, 0], colonies.fights[fight, 1] = vertex, target
        colonies.fights[fight, 2] = outcome
        colonies.tally[FIGHTS] += 1
    return outcome == CAPTURED


@inlined
def win_probability(graph: Graph, colonies: Colonies, rules: Rules, vertex: int, target: int) -> float:
    """π_win: the better-marked vertex has the advantage, and so has the smaller colony.

    Hunger and flanking are not the thesis's. They keep the balance and the borders of an endless run.
    """
    ours, theirs = colonies.desirability[vertex], colonies.desirability[target]
    colony, foe = colonies.owners[vertex], colonies.owners[target]
    if colonies.spare[foe] <= 0:
        return 0.0
    our_size = colonies.sizes[colony] * colonies.targets[foe]
    their_size = colonies.sizes[foe] * colonies.targets[colony]
    by_desirability = (ours - theirs) / (ours + theirs)
    by_size = rules.underdog * (their_size - our_size) / max(our_size + their_size, 1.0)
    chance = 0.5 + by_desirability + by_size
    chance += rules.hunger * (colonies.shortfalls[colony] - colonies.shortfalls[foe])
    if rules.flanking != 0:
        chance += rules.flanking * _flanks(graph, colonies, target, colony)
    return min(max(chance, 0.0), 1.0)


@helper
def _flanks(graph: Graph, colonies: Colonies, target: int, colony: int) -> float:
    """The attacker's share of the target's neighbours, less the defender's.

    Each counts as far as its other neighbours are friends. That tells a bulge in a border from one of
    the steps that a straight border has too, which a count of the neighbours alone cannot.
    """
    owners, first, last = colonies.owners, graph.starts[target], graph.starts[target + 1]
    lead = total = 0.0
    for edge in range(first, last, 1 + (last - first - 1) // _MOST_SURVEYED):
        other, weight = graph.neighbours[edge], graph.edge_weights[edge]
        defends, attacks = owners[other] == owners[target], owners[other] == colony
        backing = (colonies.friendly[other] - weight * defends) / max(colonies.degrees[other] - weight, 1)
        lead += backing * (weight * attacks - weight * defends)
        total += weight
    return lead / total


@helper
def weigh_friends(graph: Graph, colonies: Colonies, rules: Rules, vertex: int) -> None:
    first, total = natural(graph.starts[vertex]), 0.0
    for edge in edges_of(graph, vertex):
        other = end_of(graph, edge)
        if other < len(colonies.animats) and colonies.owners[other] == colonies.owners[vertex]:
            appeal = _power(colonies.desirability[other], rules.alpha)
            if rules.beta != 0:
                appeal *= _power(colonies.friendly[other] / colonies.degrees[other], rules.beta)
            total += graph.edge_weights[edge] * appeal
        colonies.choices[FRIENDS, edge - first] = total


@lean
def weigh_foes(graph: Graph, colonies: Colonies, rules: Rules, vertex: int) -> None:
    first, colony, total = graph.starts[vertex], colonies.owners[vertex], 0.0
    for edge in edges_of(graph, vertex):
        other, weight = end_of(graph, edge), graph.edge_weights[edge]
        if other < len(colonies.animats) and colonies.owners[other] != colony:
            appeal = _power(rival_pheromone(colonies, other, colony, rules.pheromone_min), rules.alpha)
            if rules.beta != 0:
                share = max(_owned_share(graph, colonies, other, colony), weight / colonies.degrees[other])
                appeal *= _power(share, rules.beta)
            total += weight * appeal
        colonies.choices[FOES, edge - first] = total


@helper
def choose(graph: Graph, colonies: Colonies, random: Random, vertex: int, side: int) -> int:
    """A neighbour drawn by the odds just weighed, or -1 if that side has none."""
    first = graph.starts[vertex]
    low, count = 0, graph.starts[vertex + 1] - first
    total = colonies.choices[side, count - 1]
    if total == 0:
        return -1
    drawn = uniform(random) * total
    while count > 1:
        half = count >> 1
        low += half * (colonies.choices[side, natural(low + half - 1)] <= drawn)
        count -= half
    return end_of(graph, first + low)


@helper
def _owned_share(graph: Graph, colonies: Colonies, vertex: int, colony: int) -> float:
    first, last = graph.starts[vertex], graph.starts[vertex + 1]
    owned = total = 0
    for edge in range(first, last, 1 + (last - first - 1) // _MOST_SURVEYED):
        total += graph.edge_weights[edge]
        owned += graph.edge_weights[edge] * (colonies.owners[graph.neighbours[edge]] == colony)
    return owned / total


@helper
def _power(base: float, exponent: float) -> float:
    return base if exponent == 1 else base**exponent
