"""The configuration: who owns each vertex, the animats on it, and its pheromone."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Ints, Longs
from antmesh.compiled.jit import helper, lean
from antmesh.graph.csr import Graph

RIVALS = 3
"""A vertex keeps the pheromone of its owner and of this many other colonies, the strongest."""

RECORDED_FIGHTS = 4096

CUT, FIGHTS, ACTIVATIONS, ATTACKS, WINS, CAPTURES, JOLTS, JOLTED, LAST_JOLT = range(9)
PLATEAU_CUT, PLATEAU_LENGTH, BEST_CUT, BEST_EXCESS = range(9, 13)
"""The places in `Colonies.tally`."""


class Rules(NamedTuple):
    """The parameters, as kernels read them."""

    alpha: float
    beta: float
    evaporation: float
    ants: float
    activation: float
    inflexion: float
    standstill: float
    pheromone_min: float
    pheromone_max: float
    rebalancing: float
    plateau_length: float
    plateau_width: float
    jolt_rate: float
    mobility: float
    underdog: float
    flanking: float
    hunger: float


class Colonies(NamedTuple):
    """Animats live on the first `len(animats)` vertices of the graph. Any further ones are anchors."""

    owners: Ints
    animats: Ints
    ready: Ints
    """The animats that stood on each vertex as the iteration began, so that none acts twice."""
    pheromone: Floats
    """The owner's."""
    rivals: Ints
    rival_pheromone: Floats
    """RIVALS places for each vertex. A colony that has none has the least amount there."""
    desirability: Floats
    """For the owner."""
    friendly: Ints
    """The weight of each vertex's edges to its own colony, v_col."""
    degrees: Ints
    """The weight of all its edges, v_total."""
    sizes: Longs
    targets: Floats
    shortfalls: Floats
    """How far each colony has lately been below its target, as a share of it."""
    founders: Longs
    """The vertices that each colony began with. It keeps `ants` animats for each."""
    spare: Longs
    """How many more vertices each colony can lose in fights."""
    choices: Floats
    """Room for the running odds of one vertex's destinations: friends in row 0, foes in row 1."""
    fights: Ints
    """The attacker, target and outcome of this iteration's attacks."""
    jolted: Ints
    tally: Longs


def found_colonies(graph: Graph, inhabited: int, labels: Ints, targets: Longs, least: float) -> Colonies:
    """One animat on each inhabited vertex. The others are born in the first iteration."""
    k = len(targets)
    colonies = Colonies(
        owners=labels.copy(),
        animats=np.ones(inhabited, np.int32),
        ready=np.zeros(inhabited, np.int32),
        pheromone=np.full(inhabited, least),
        rivals=np.full(inhabited * RIVALS, -1, np.int32),
        rival_pheromone=np.full(inhabited * RIVALS, least),
        desirability=np.full(inhabited, least),
        friendly=np.zeros(len(labels), np.int32),
        degrees=np.zeros(len(labels), np.int32),
        sizes=np.zeros(k, np.int64),
        targets=np.maximum(targets, 1.0),
        shortfalls=np.zeros(k),
        founders=np.bincount(labels[:inhabited], minlength=k).astype(np.int64),
        spare=np.full(k, 2 * len(labels)),
        choices=np.zeros((2, np.diff(graph.starts).max())),
        fights=np.zeros((RECORDED_FIGHTS, 3), np.int32),
        jolted=np.zeros(inhabited, np.int32),
        tally=np.zeros(BEST_EXCESS + 1, np.int64),
    )
    _survey(graph, colonies)
    return colonies


@lean
def _survey(graph: Graph, colonies: Colonies) -> None:
    owners, crossing = colonies.owners, 0
    for vertex in range(len(owners)):
        colonies.sizes[owners[vertex]] += graph.vertex_weights[vertex]
        for edge in range(graph.starts[vertex], graph.starts[vertex + 1]):
            colonies.degrees[vertex] += graph.edge_weights[edge]
            if owners[graph.neighbours[edge]] == owners[vertex]:
                colonies.friendly[vertex] += graph.edge_weights[edge]
        crossing += colonies.degrees[vertex] - colonies.friendly[vertex]
    colonies.tally[CUT] = crossing // 2


@helper
def rival_pheromone(colonies: Colonies, vertex: int, colony: int, least: float) -> float:
    """The pheromone of a colony on a vertex that it does not own."""
    for place in range(vertex * RIVALS, (vertex + 1) * RIVALS):
        if colonies.rivals[place] == colony:
            return colonies.rival_pheromone[place]
    return least


@helper
def rival_place(colonies: Colonies, vertex: int, colony: int, least: float) -> int:
    """Where that pheromone is kept. A newcomer takes the place of the faintest rival."""
    faintest = vertex * RIVALS
    for place in range(vertex * RIVALS, (vertex + 1) * RIVALS):
        if colonies.rivals[place] == colony:
            return place
        if colonies.rival_pheromone[place] < colonies.rival_pheromone[faintest]:
            faintest = place
    colonies.rivals[faintest], colonies.rival_pheromone[faintest] = colony, least
    return faintest


@lean
def change_owner(graph: Graph, colonies: Colonies, vertex: int, colony: int, least: float) -> None:
    """Hand a vertex over. Its animats die, and one of the new owner's stands there."""
    owners, friendly, loser = colonies.owners, colonies.friendly, colonies.owners[vertex]
    friends = 0
    for edge in range(graph.starts[vertex], graph.starts[vertex + 1]):
        other, weight = graph.neighbours[edge], graph.edge_weights[edge]
        joined = weight * (owners[other] == colony)
        friendly[other] += joined - weight * (owners[other] == loser)
        friends += joined
    colonies.tally[CUT] += friendly[vertex] - friends
    colonies.sizes[loser] -= graph.vertex_weights[vertex]
    colonies.sizes[colony] += graph.vertex_weights[vertex]
    colonies.spare[loser] -= 1
    colonies.spare[colony] += 1
    owners[vertex], friendly[vertex] = colony, friends
    if vertex < len(colonies.animats):
        place = rival_place(colonies, vertex, colony, least)
        laid = colonies.rival_pheromone[place]
        colonies.rivals[place], colonies.rival_pheromone[place] = loser, colonies.pheromone[vertex]
        colonies.pheromone[vertex] = colonies.desirability[vertex] = laid
        colonies.animats[vertex], colonies.ready[vertex] = 1, 0


@lean
def adopt(graph: Graph, colonies: Colonies, labels: Ints, least: float) -> None:
    """Hand over every vertex whose owner is not the one in `labels`."""
    for vertex in range(len(labels)):
        if labels[vertex] != colonies.owners[vertex]:
            change_owner(graph, colonies, vertex, labels[vertex], least)
