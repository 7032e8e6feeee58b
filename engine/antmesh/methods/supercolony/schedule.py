"""Deciding which trials come next, and which colonies live."""

import math

from antmesh.compiled.rng import Random, below
from antmesh.methods.supercolony.parameters import SupercolonyParameters
from antmesh.methods.supercolony.partition import Partition, Rank
from antmesh.methods.supercolony.scene import KINDS
from antmesh.methods.supercolony.trial import Plan
from antmesh.runs.problem import Problem

RIVALRY_ENDS = 0.8
"""The run's progress when only one colony is left."""
COSTS = {"founding": 1.0, "recombining": 0.3, "reheating": 1.0}
FOUNDING_SWEEPS, FIRST_SWEEPS = 0.15, 0.2
"""Shares of `sweeps`: brief trials find a layout of the parts, and ever longer ones perfect its borders."""
USUAL_CYCLES = 100
"""A time limit of this many plain cycles leaves `sweeps` as it is."""
HURRIED_CYCLES = 3
"""With less time left than this many, a trial that anneals and merges might not finish."""


class Schedule:
    """Colonies are founded first. Then they take turns, while the weaker ones die out.

    They keep the numbers that they were founded with.
    """

    def __init__(self, problem: Problem, params: SupercolonyParameters, random: Random) -> None:
        self._problem, self._params, self._random = problem, params, random
        self.ranks: list[Rank] = []
        self.living: dict[int, Partition] = {}
        self._spent, self._turn = dict.fromkeys(KINDS, 0.0), 0
        # With few parts the layout decides the cut. With many, the layouts differ little and annealing pays.
        self._founding_ends = min(0.6, 1.6 / problem.k**0.7)
        self.founds = True
        """False while the run is to keep to its initial partition."""
        self.cycle_seconds = 0.0
        """How long a plain multilevel cycle takes."""

    @property
    def work(self) -> float:
        """What has been planned, in trials that anneal."""
        return sum(self._spent.values())

    def best_first(self) -> list[int]:
        return sorted(self.living, key=self.ranks.__getitem__)

    def adopt(self, colony: int, partition: Partition) -> int:
        """Found a colony (-1), or let one take a partition unless that is worse. Returns the fall in cut.

        A new colony's is measured from the best other.
        """
        before = self.ranks[colony] if colony >= 0 else min(self.ranks, default=partition.rank)
        if colony < 0:
            colony = len(self.ranks)
            self.ranks.append(partition.rank)
        if partition.rank > self.ranks[colony]:
            return 0
        self.living[colony], self.ranks[colony] = partition, partition.rank
        return max(0, round(before.cut - partition.rank.cut))

    def batch(self, width: int, progress: float, seconds_left: float) -> list[Plan]:
        """Trials of one kind and length, to be run side by side."""
        params, room = self._params, self._params.colonies - len(self.ranks)
        if seconds_left < HURRIED_CYCLES * self.cycle_seconds:
            return [self._hurried() for _ in range(width)]
        if self.founds and progress < self._founding_ends and room > 0:
            kind, width = "founding", min(width, room)
        else:
            for colony in self.best_first()[self._survivors(progress) :]:
                del self.living[colony]
            kind = self._neediest_kind()
        self._spent[kind] += width * COSTS[kind]
        sweeps = self._sweeps(FOUNDING_SWEEPS if kind == "founding" else FIRST_SWEEPS + progress)
        merges = params.recombination > 0
        return [Plan(kind, *self._parents(kind), sweeps, params.heat, merges) for _ in range(width)]

    def _hurried(self) -> Plan:
        """Plain cycles on the best colony, in turn with fresh ones if there never was time for more."""
        self._turn += 1
        fresh = self.founds and not self.work and self._turn % 2
        return Plan("founding") if fresh else Plan("reheating", self.best_first()[0])

    def _survivors(self, progress: float) -> int:
        """The number falls geometrically, to one for the last stretch of the run."""
        founded = min(len(self.ranks), self._params.colonies)
        return max(1, round(founded ** ((RIVALRY_ENDS - progress) / (RIVALRY_ENDS - self._founding_ends))))

    def _neediest_kind(self) -> str:
        crossing = self._params.recombination * (len(self.living) > 1)
        shares = {"reheating": self._params.reheating, "recombining": crossing}
        wanted = [kind for kind in shares if shares[kind]]
        otherwise = "founding" if self.founds else "reheating"
        return min(wanted, key=lambda kind: self._spent[kind] / shares[kind], default=otherwise)

    def _parents(self, kind: str) -> tuple[int, int]:
        """Colonies take turns. The child of two replaces the better."""
        if kind == "founding":
            return -1, -1
        living = self.best_first()
        place, self._turn = self._turn % len(living), self._turn + 1
        if kind == "reheating":
            return living[place], -1
        other = (place + 1 + below(self._random, len(living) - 1)) % len(living)
        return living[min(place, other)], living[max(place, other)]

    def _sweeps(self, share: float) -> int:
        """More time is split evenly between longer trials and more of them. Few parts need less annealing."""
        limit = self._problem.time_limit
        stretch = 1.0 if limit is None else math.sqrt(limit / self.cycle_seconds / USUAL_CYCLES)
        return math.ceil(self._params.sweeps * share * stretch * math.log2(min(self._problem.k, 64)) / 4)
