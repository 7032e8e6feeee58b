"""A partition of one graph under its terms, and what can be done to it in place."""

from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph
from antmesh.multilevel.priced.leaps import NO_MIXTURES, leap, mixtures
from antmesh.multilevel.priced.ledger import open_ledger
from antmesh.multilevel.priced.market import Market, trade
from antmesh.multilevel.priced.search import search_by_ledger
from antmesh.multilevel.terms import Terms
from antmesh.refine.annealing import Cooling, melting_point
from antmesh.refine.borders import CUT, survey
from antmesh.refine.heap import new_heap
from antmesh.refine.search import Search

DRAINING = Cooling(sweeps=60, hot=0.4, cold=0.2, soft=0.03, stiff=3.0)
LEAPS, EVENINGS = 6, 3
"""Each further round of leaps begins with this many more passes that even out the mixtures."""
VOLUME_HEAT = 0.8


class Books:
    """Every vertex must have a part, and pinned ones their own. With `keep_whole` only leaps split a part."""

    def __init__(self, graph: Graph, terms: Terms, labels: Ints, keep_whole: bool) -> None:
        self.graph, self.terms, self._keep_whole = graph, terms, keep_whole
        self._open(labels)
        volume, cut = self.ledger.volume, self.borders.totals[CUT]
        self._edge_worth = float(VOLUME_HEAT * volume / cut) if volume and cut else 1.0
        """The volume that goes with a unit of cut, since heat and climb are measured in edges."""

    def _open(self, labels: Ints) -> None:
        self.borders = survey(self.graph, labels, len(self.terms.limits))
        self.ledger = open_ledger(self.terms, labels, self._keep_whole)

    @property
    def balanced(self) -> bool:
        return bool(self.ledger.excess.max() <= 0)

    def anneal(self, cooling: Cooling, random: Random) -> Iterator[int]:
        """Yields the moves offered in each slice. Parts may end a little overweight."""
        return self._trade(cooling, np.zeros(self.terms.limits.shape), cooling.sweeps, random)

    def drain(self, random: Random, slowness: int = 1) -> Iterator[int]:
        """Balance by moves across borders, as far as that goes. It pauses, counting no ticks."""
        if self.balanced:
            return
        excess, units = self.ledger.excess, self.ledger.units
        margins = np.broadcast_to(np.clip(-0.5 * excess.mean(axis=0), 0, 0.5 / units), excess.shape).copy()
        soft = min(DRAINING.soft, 1 / float((excess * units).max()))
        cooling = DRAINING._replace(
            soft=soft, sweeps=slowness * DRAINING.sweeps, stiff=DRAINING.stiff / slowness
        )
        for _ in self._trade(cooling, margins, 1, random):
            yield 0

    def leap(self) -> Iterator[int]:
        """Balance by moves to any part, as far as that goes. It pauses, counting no ticks."""
        if self.balanced:
            return
        labels, heap, least = self.borders.labels, new_heap(self.graph.vertex_count), np.inf
        for attempt in range(LEAPS):
            for _ in range(EVENINGS * attempt):
                leap(self.graph, self.borders, self.ledger, mixtures(self.terms, self.ledger), heap)
            leap(self.graph, self.borders, self.ledger, NO_MIXTURES, heap)
            if self.balanced:
                return
            if self._excess() < least:
                best, least = labels.copy(), self._excess()
            yield 0
        labels[:] = best
        self._open(labels)

    def _excess(self) -> int:
        return int((self.ledger.excess.clip(0) @ self.terms.scales).sum())

    def search_from(self, search: Search, seeds: Ints, patience: int, climb: float) -> None:
        search_by_ledger(
            self.graph, self.borders, self.ledger, search, seeds, patience, climb * self._edge_worth
        )

    def _trade(self, cooling: Cooling, margins: np.ndarray, fewest: int, random: Random) -> Iterator[int]:
        melting = float(melting_point(self.graph)) * self._edge_worth
        market, sweep = Market(np.zeros_like(margins), margins, melting, fewest), 0
        while sweep < cooling.sweeps:
            sweep, offers = trade(self.graph, self.borders, self.ledger, market, cooling, sweep, random)
            yield offers
