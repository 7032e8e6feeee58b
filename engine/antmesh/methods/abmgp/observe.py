"""Reading a battle for a picture."""

from copy import deepcopy
from functools import partial

import numpy as np

from antmesh.arrays import Ints
from antmesh.methods.abmgp.animats import FOES, weigh_foes, win_probability
from antmesh.methods.abmgp.battle import Battle
from antmesh.methods.abmgp.colonies import FIGHTS, JOLTED, Colonies, Rules
from antmesh.methods.abmgp.habitat import Habitat
from antmesh.methods.abmgp.iterations import clock_at, time_value
from antmesh.methods.abmgp.scene import AbmgpScene, FightOdds
from antmesh.runs.gauges import Gauge

FIGHTS_WON = Gauge("fights won", "The share of the attacks that kill a defender.")
BEFORE_KL = Gauge("cut before KL", "The best cut of the last round, as the animats left it.", ",.0f")
AFTER_KL = Gauge("cut after KL", "The same partition's cut once Kernighan-Lin has polished it.", ",.0f")
AT_THE_FRONT = Gauge("animats at the front", "The share of the active animats that have a hostile neighbour.")


def share_at_the_front(colonies: Colonies) -> float:
    on_border = (colonies.friendly < colonies.degrees)[: len(colonies.animats)]
    return float(colonies.animats[on_border].sum() / colonies.animats.sum())


def scene_of(battle: Battle, rules: Rules, round_number: int, jolts: int) -> AbmgpScene:
    habitat, colonies = battle.habitat, deepcopy(battle.colonies)
    vertices, count, tally = habitat.vertices, len(habitat.places), colonies.tally
    pheromone, animats = np.full(count, rules.pheromone_min), np.ones(count, np.int32)
    contested = np.zeros(count, np.bool_)
    pheromone[vertices], animats[vertices], contested[vertices] = colonies.pheromone, colonies.animats, True
    attackers, targets, outcomes = colonies.fights[: tally[FIGHTS]].T
    return AbmgpScene(
        pheromone=pheromone,
        animats=animats,
        contested=contested,
        attackers=vertices[attackers],
        targets=vertices[targets],
        outcomes=outcomes,
        jolted=vertices[colonies.jolted[: tally[JOLTED]]],
        since_jolt=battle.since_jolt,
        jolts=jolts,
        round=round_number,
        iteration=battle.iteration,
        iterations=battle.round.iterations,
        activity=rules.activation * time_value(rules, clock_at(battle.round, battle.iteration)),
        fight_odds=partial(fight_odds, habitat, colonies, rules),
    )


def fight_odds(
    habitat: Habitat, colonies: Colonies, rules: Rules, vertex: int, alpha: float, beta: float
) -> FightOdds:
    """The odds of an animat on a vertex of the level, from the kernels that decide its fights."""
    graph, place, inhabited = habitat.graph, int(habitat.places[vertex]), len(colonies.animats)
    if place >= inhabited:
        nobody: Ints = np.empty(0, np.int32)
        return FightOdds(0.0, nobody, np.empty(0), np.empty(0), nobody)
    colonies = colonies._replace(desirability=colonies.pheromone / colonies.animats)
    weigh_foes(graph, colonies, rules._replace(alpha=float(alpha), beta=float(beta)), place)
    neighbours = graph.neighbours[graph.starts[place] : graph.starts[place + 1]]
    hostile = (neighbours < inhabited) & (colonies.owners[neighbours] != colonies.owners[place])
    foes, weights = (
        neighbours[hostile],
        np.diff(colonies.choices[FOES, : len(neighbours)], prepend=0)[hostile],
    )
    may_attack = len(foes) > 0 and colonies.animats[place] > 1
    return FightOdds(
        attack=float(1 - colonies.friendly[place] / colonies.degrees[place]) if may_attack else 0.0,
        targets=habitat.vertices[foes],
        choices=weights / weights.sum(),
        wins=np.array([win_probability(graph, colonies, rules, place, foe) for foe in foes.tolist()]),
        defenders=colonies.animats[foes],
    )
