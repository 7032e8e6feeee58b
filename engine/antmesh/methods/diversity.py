"""The gauge that the population methods share."""

from collections.abc import Sequence
from operator import is_

import numpy as np

from antmesh.arrays import Ints
from antmesh.graph.distance import distance
from antmesh.runs.gauges import Gauge, Readings

DIVERSITY = Gauge(
    "diversity", "The share of the vertices on which the others differ from the best, on average."
)


class Diversity:
    """Measures again only when the members have changed, so their labels must not change in place."""

    def __init__(self, k: int) -> None:
        self._k, self._share = k, 0.0
        self._members: Sequence[Ints] = ()

    def reading(self, best_first: Sequence[Ints]) -> Readings:
        if len(best_first) < 2:
            return {}
        if len(best_first) != len(self._members) or not all(map(is_, best_first, self._members)):
            best, *others = self._members = best_first
            self._share = float(np.mean([distance(other, best, self._k) for other in others])) / len(best)
        return {DIVERSITY.name: self._share}
