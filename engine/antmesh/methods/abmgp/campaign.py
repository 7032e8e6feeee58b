"""The colonies of an endless run: one short battle after another, along the borders as they move."""

import numpy as np

from antmesh.arrays import Ints
from antmesh.methods.abmgp.battle import Battle, Bounds
from antmesh.methods.abmgp.colonies import PLATEAU_CUT, PLATEAU_LENGTH, RIVALS, Rules
from antmesh.methods.abmgp.habitat import border_habitat
from antmesh.runs.problem import Problem

_ITERATIONS = 14
"""Few enough that a border stays inside its band."""
_HELD_CLOCK = 0.65
"""Rounds would make the borders fray and calm in turn, so time stands at the thesis's inflexion."""


def next_battle(problem: Problem, labels: Ints, band: int, rules: Rules, last: Battle | None) -> Battle:
    """A battle round the present borders, in which no colony can lose its last vertex."""
    habitat = border_habitat(problem.graph, labels, problem.k, band, problem.fixed)
    battle = Battle(habitat, Bounds(np.zeros_like(problem.limits), problem.limits), problem.targets, rules)
    battle.begin_round(_ITERATIONS, _HELD_CLOCK)
    battle.colonies.spare[:] = np.bincount(habitat.labels, minlength=problem.k) - 1
    if last is not None:
        _inherit(battle, last)
    return battle


def _inherit(battle: Battle, last: Battle) -> None:
    """Animats and pheromone stay where the owner has. The hinterland is as well marked as the band was."""
    new, old, vertices = battle.colonies, last.colonies, battle.habitat.vertices
    places = last.habitat.places.take(vertices)
    held = old.owners.take(places) == new.owners[: len(vertices)]
    new.pheromone[held] = old.pheromone.mean()
    kept = np.flatnonzero(held & (places < len(old.animats)))
    places = places.take(kept)
    new.pheromone[kept], new.animats[kept] = old.pheromone.take(places), old.animats.take(places)
    new.rivals.reshape(-1, RIVALS)[kept] = old.rivals.reshape(-1, RIVALS).take(places, 0)
    new.rival_pheromone.reshape(-1, RIVALS)[kept] = old.rival_pheromone.reshape(-1, RIVALS).take(places, 0)
    new.shortfalls[:] = old.shortfalls
    new.tally[PLATEAU_CUT], new.tally[PLATEAU_LENGTH] = old.tally[PLATEAU_CUT], old.tally[PLATEAU_LENGTH]
