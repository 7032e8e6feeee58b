"""MACO's parameters. The paper gives no values; these were measured (docs/methods/maco.md)."""

from collections.abc import Mapping
from typing import Any, ClassVar

from antmesh.limits import MAX_PARTS
from antmesh.methods.maco.world import MAX_LOAD, MAX_TABU
from antmesh.runs.parameters import Parameter, Parameters, if_endless
from antmesh.runs.problem import Problem

MAX_ANTS = 64
_SPACINGS = (9, 11), (25, 9), (64, 7), (256, 5), (MAX_PARTS, 3)
_ENDLESS_SPACINGS = (16, 16), (32, 13), (64, 9), *_SPACINGS[3:]


def _spacing(problem: Problem) -> int:
    """Many colonies live closer together, to keep the grid small. Roaming ones have room for roads."""
    return next(
        spacing
        for most, spacing in (_ENDLESS_SPACINGS if problem.endless else _SPACINGS)
        if problem.k <= most
    )


def _tries(problem: Problem) -> int:
    """With many parts, good and bad luck even out within one gathering."""
    return 3 if problem.k <= 64 else 1


def _lanes(problem: Problem) -> int:
    """With hundreds of colonies the nests are within scent of each other, and lanes would fill memory."""
    return 1 if problem.k > 256 else 4 if problem.endless else 8


class MacoParameters(Parameters):
    solve_only = frozenset({"effort", "tries", "cycles"})
    published: ClassVar[Mapping[str, Any]] = {
        "geometric": False,
        "plain_matching": True,
        "lanes": 1,
        "daring": 0.0,
        "overfill": 0.0,
        "tries": 1,
    }

    alpha = Parameter(1.0, 0, 5, "How strongly ants follow their colony's trails.", primary=True)
    beta = Parameter(3.0, 0, 5, "How strongly ants follow the scent of light food.", primary=True)
    evaporation = Parameter(0.3, 0, 1, "The share of a trail that fades every 32 ant steps.", primary=True)
    ants = Parameter(12, 1, MAX_ANTS, "How many ants each colony has.", primary=True)
    deposit = Parameter(50.0, 0, 100, "The pheromone that an ant lays on each cell as it carries food home.")
    trail_floor = Parameter(0.5, 0.1, 1, "A trail that fades below this is restored to its initial value, 1.")
    daring = Parameter(
        0.3,
        0,
        1.5,
        "How readily raiders lift food that worsens the cut, early in a level.",
        scaled=if_endless(0.2, 0.3),
    )
    overfill = Parameter(0.03, 0, 0.5, "How far a nest may exceed its capacity, early in a level.")
    load = Parameter(8, 1, MAX_LOAD, "The most pieces of food that an ant carries.", scaled=if_endless(2, 8))
    cell_capacity = Parameter(32, 1, 256, "The most pieces in a cell, unless the border needs more room.")
    tabu = Parameter(4, 0, MAX_TABU, "How many lately dropped pieces no ant may lift.")
    strength = Parameter(0.6, 0.25, 1, "The weight of loose food that one ant lifts without help.")
    help_radius = Parameter(5, 0, 20, "How many cells away a call for help is heard.")
    stamina = Parameter(
        15,
        1,
        200,
        "The steps, beyond the way there, that a raider keeps searching.",
        scaled=if_endless(4, 15),
    )
    effort = Parameter(120, 5, 2000, "The ant steps spent on a level for each piece on a border.")
    tries = Parameter(3, 1, 32, "How often the coarsest level is gathered afresh.", live=False, scaled=_tries)
    cycles = Parameter(1, 1, 100, "Passes through the levels; a time limit overrides it.", live=False)
    multilevel = Parameter(True, 0, 1, "Whether the graph is coarsened first.", live=False)
    coarsest = Parameter(12, 2, 200, "The vertices for each part at which coarsening stops.", live=False)
    plain_matching = Parameter(False, 0, 1, "Whether coarsening pairs neighbours at random.", live=False)
    geometric = Parameter(True, 0, 1, "Whether food lies where its element does, not at random.", live=False)
    lanes = Parameter(8, 1, 8, "How many trails a colony keeps, by direction.", live=False, scaled=_lanes)
    spacing = Parameter(11, 3, 21, "The distance between neighbouring nests.", live=False, scaled=_spacing)
