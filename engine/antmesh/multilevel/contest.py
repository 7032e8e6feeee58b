"""A cycle that tries several layouts of the parts on a coarse level, where that is cheap."""

from collections.abc import Iterator

from antmesh.compiled.rng import offshoot
from antmesh.compiled.threads import side_by_side
from antmesh.multilevel.cycle import Cycle
from antmesh.multilevel.packing import excess_of

SHRINKAGE = 10
"""The contest is held on the first level with this many times fewer edges."""
LARGE_VERTICES, LARGE_SHRINKAGE = 500_000, 4
"""A large graph can afford the same contest on a finer level, whose cuts foretell the final one better."""
EDGE_COST, PART_COST = 3, 40_000
"""A rival's work, in edges of the finest level."""
MOST_RIVALS = 15


class Contest(Cycle):
    rivalry = 1.2
    """The work that goes to rivals, as a share of the cycle's own. They hold contests in their turn."""

    def steps(self) -> Iterator[int]:
        rivals = []
        if self._fresh and not self.terms:
            edges = len(self.graph.neighbours)
            shrinkage = LARGE_SHRINKAGE if self.graph.vertex_count > LARGE_VERTICES else SHRINKAGE
            yield from self.coarsen(edges // shrinkage)
            rivals = self._rivals(self.rivalry * edges * SHRINKAGE / shrinkage)
        floor = self.level if rivals else 0
        unseen = [(0 for _ in rival.steps()) for rival in rivals]
        yield from side_by_side([self._round_trip(floor), *unseen], self._threads)
        if rivals:
            self.labels[:] = min((self, *rivals), key=self._rank).labels
            self._step_down()
            yield from self.descend()

    def _rank(self, cycle: Cycle) -> tuple[int, int]:
        return excess_of(self.graph, cycle.labels, self._level_limits()), cycle.cut

    def _rivals(self, work: float) -> list["Contest"]:
        cost = EDGE_COST * len(self.graph.neighbours) + PART_COST * len(self.limits)
        count = min(MOST_RIVALS, int(work / cost))
        count -= count > 1 and count % 2 == 0  # With this one, an even number shares out well.
        rivals = []
        for _ in range(count if self.level else 0):
            rival = Contest(
                self.graph,
                self._level_limits(),
                offshoot(self.random),
                self.effort,
                contiguous=self.contiguous,
                rough=True,
            )
            rival.cooling, rival.rivalry = self.cooling, self.rivalry
            rivals.append(rival)
        return rivals
