"""What a picture of the animats needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from antmesh.arrays import Bools, Floats, Ints

LOST, KILLED, CAPTURED = range(3)
"""How an attack ends: the attacker loses, kills one defender, or kills the last and moves in."""


class FightOdds(NamedTuple):
    """What one animat faces when it is next activated."""

    attack: float
    """The probability that it attacks; 0 when it is alone on its vertex, or has no hostile neighbour."""
    targets: Ints
    """The hostile neighbours of its vertex."""
    choices: Floats
    """The probability that an attack goes to each target."""
    wins: Floats
    """The probability of winning there, π_win."""
    defenders: Ints
    """How many wins it takes to capture each target."""


@dataclass(frozen=True, eq=False)
class AbmgpScene:
    """Vertices are those of the present level: `snapshot.clusters` gives the one of each element.

    The animats on a vertex belong to its owner in `snapshot.level_labels`.
    """

    pheromone: Floats
    """The owner's pheromone on each vertex: 1 at least, and about 20 on a well-held one."""
    animats: Ints
    """How many animats stand on each vertex; never 0."""
    contested: Bools
    """Where animats are active. Far from the borders of a fine level, one idles on each vertex."""
    attackers: Ints
    """The vertex that each attack of the last iteration came from (the first few thousand)."""
    targets: Ints
    outcomes: Ints
    """LOST, KILLED or CAPTURED."""
    jolted: Ints
    """The vertices whose owners the last jolt of this round swapped."""
    since_jolt: int
    """Iterations since that jolt, to fade it by; 0 when the last iteration was the jolt."""
    jolts: int
    """How many jolts the run has had."""
    round: int
    """The round on this level, from 1."""
    iteration: int
    iterations: int
    activity: float
    """The probability that an animat is activated in this iteration, π · t(i)."""
    fight_odds: Callable[[int, float, float], FightOdds]
    """`fight_odds(vertex, alpha, beta)` for an animat on that vertex, at the time of this scene."""
