"""What a picture of the MACO habitat needs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Bools, Floats, Ints

HEADINGS = ((1, 0), (0, 1), (-1, 0), (0, -1))
"""The (column, row) step of each heading. Rows count upwards, so the next heading is a left turn."""


@dataclass(frozen=True, eq=False)
class MacoScene:
    """The grid is indexed [row, column]; places are (column, row) pairs.

    Until the ants are let out there are none, and no food.
    """

    nests: Ints
    """The place of each colony's nest."""
    trails: NDArray[np.float32]
    """Pheromone [colony, row, column], in multiples of its initial value: the strongest of its lanes."""
    food: Ints
    """How many pieces of food each cell offers."""
    food_owners: Ints
    """A colony that owns food in each cell, or -1 where it is nobody's."""
    ant_places: Ints
    ant_colonies: Ints
    """Ants are listed colony by colony, the same number of each."""
    ant_headings: Ints
    ant_loads: Ints
    """How many pieces of food each ant carries."""
    ant_calling: Bools
    """Whether it stands by heavy food and calls for help."""
    ant_helping: Bools
    """Whether it is answering a call, or helping to carry."""
    help_radius: int
    ant_states: tuple[str, ...]
    """Names for the numbers in `ant_activities`."""
    ant_activities: Ints
    """The branch of the paper's main loop that each ant will take next."""
    move_trails: Floats
    """τ of each ant's [forward, left, right] cell."""
    move_appeals: Floats
    """η of those cells; 0 off the grid."""
    vertex_places: NDArray[np.float32] | None
    """Where each vertex of the original graph lies, if the map is geometric. Cell (0, 0) covers 0 to 1."""
    node_places: NDArray[np.float32] | None
    """The same for each of a mesh's points. Every scene of a run shares these two arrays."""
    map_note: str
    """Why the map is warped, or random though a geometric one was asked for; else empty."""

    def move_odds(self, alpha: float, beta: float) -> Floats:
        """The probability that each ant, if it is foraging, goes [forward, left, right]."""
        weights = np.where(self.move_appeals > 0, self.move_trails**alpha * self.move_appeals**beta, 0)
        facing_edge = self.move_appeals[:, 0] == 0
        weights[facing_edge] = self.move_appeals[facing_edge] > 0
        return weights / weights.sum(axis=1, keepdims=True)
