"""What is asked of a method, checked once so that kernels can trust it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from antmesh.arrays import Ints, Longs
from antmesh.errors import InputError
from antmesh.graph.csr import Graph
from antmesh.graph.loads import load_table, load_targets, sum_rows
from antmesh.graph.metrics import part_targets
from antmesh.graph.quotient import quotient
from antmesh.limits import MAX_PARTS
from antmesh.multilevel.coarsen import Hierarchy
from antmesh.multilevel.terms import PINNED, Terms, nets_of, scales_of
from antmesh.runs.demands import OBJECTIVES, Namer, check_conflicts, clusters_of

MAX_THREADS = 256
MAX_IMBALANCE = 10
MAX_MIGRATION = 1e9


@dataclass(frozen=True, eq=False)
class Problem:
    graph: Graph
    k: int
    imbalance: float
    targets: Longs
    """Each part's share of the total weight, rounded up."""
    limits: Longs
    """The most that each part may weigh."""
    seed: int
    time_limit: float | None
    threads: int
    contiguous: bool
    initial: Ints | None
    """Labels below k to start from. They need not be balanced."""
    endless: bool = False
    sizes: ArrayLike | None = None
    """The parts' relative sizes, as they were asked for."""
    loads: Longs | None = None
    """With several weights, a column for each. `targets` and `limits` are those of the first."""
    fixed: Ints | None = None
    together: Ints | None = None
    """With `fixed`, -1 for a vertex that is free, and None if all are."""
    objective: str = "cut"
    migration: float = 0.0

    @property
    def demands(self) -> list[str]:
        """What is asked that not every method can honour."""
        asked = {
            "several weights": self.loads is not None,
            "fixed": self.fixed is not None,
            "together": self.together is not None,
            "objective volume": self.objective == "volume",
            "migration": self.migration > 0,
        }
        return [name for name in asked if asked[name]]

    @cached_property
    def load_targets(self) -> Longs:
        """A row for each part and a column for each weight, as in `load_limits`."""
        return self.targets[:, None] if self.loads is None else load_targets(self.loads, self.k, self.sizes)

    @cached_property
    def load_limits(self) -> Longs:
        return part_limits(self.load_targets, self.imbalance)

    @cached_property
    def terms(self) -> Terms | None:
        """All the demands but the groups, or None if there are none."""
        if self.demands in ([], ["together"]):
            return None
        graph, loads = self.graph, load_table(self.graph, self.loads)
        homes = np.full(graph.vertex_count, -1, np.int32)
        stays = self.migration * graph.vertex_weights.astype(np.float64)
        if self.initial is not None and self.migration:
            homes[:] = self.initial
        if self.fixed is not None:
            homes, stays = (
                np.where(self.fixed < 0, homes, self.fixed),
                np.where(self.fixed < 0, stays, PINNED),
            )
        nets = nets_of(graph) if self.objective == "volume" else None
        return Terms(np.ascontiguousarray(loads), self.load_limits, scales_of(loads), homes, stays, nets)

    @cached_property
    def clusters(self) -> Ints | None:
        """With groups, the vertex of `core` that each vertex is merged into."""
        return None if self.together is None else clusters_of(self.together)

    @property
    def core(self) -> "Problem":
        """The problem that methods search: each group is one vertex, so that nothing can split it."""
        return self if self.together is None and self.objective == "cut" else self._reduced

    @cached_property
    def _reduced(self) -> "Problem":
        graph, terms = self.graph, self.terms
        if self.objective == "volume":  # It takes no heed of edge weights, so they would only mislead.
            graph = graph._replace(edge_weights=np.ones_like(graph.edge_weights))
        if self.clusters is not None:
            count = int(self.clusters.max()) + 1
            graph, terms = quotient(graph, self.clusters, count), terms and terms.merged(self.clusters, count)
        core = replace(
            self,
            graph=graph,
            initial=None if self.initial is None else self.gathered(self.initial),
            loads=terms.loads if terms and self.loads is not None else None,
            fixed=np.where(terms.pinned, terms.homes, -1) if terms and self.fixed is not None else None,
            together=None,
        )
        vars(core)["terms"] = terms  # Volume and migration are still counted on the vertices that were given.
        return core

    @property
    def is_trivial(self) -> bool:
        """Whether there is nothing to search for: one part, a vertex a part, or no vertex free to move."""
        core = self.core
        return self.k in (1, core.graph.vertex_count) or (core.fixed is not None and core.fixed.min() >= 0)

    def hierarchy(self, keep: Ints | None = None) -> Hierarchy:
        """Levels to be built on `core`, which carry its pins. `keep` is for the vertices that were given."""
        core = self.core
        return Hierarchy(core.graph, keep if keep is None else self.gathered(keep), self.clusters, core.fixed)

    def part_loads(self, labels: Ints) -> Longs:
        return sum_rows(load_table(self.graph, self.loads), labels, self.k)

    def gathered(self, labels: Ints) -> Ints:
        """A copy of the labels, for the vertices of `core`. A group takes one member's."""
        if self.clusters is None:
            return labels.copy()
        gathered = np.empty(int(self.clusters.max()) + 1, np.int32)
        gathered[self.clusters] = labels
        return gathered

    def spread(self, labels: Ints) -> Ints:
        """Labels of `core`, for the vertices that were given."""
        return labels if self.clusters is None else labels.take(self.clusters)

    def reweighed(self, weights: Longs) -> "Problem":
        targets = part_targets(int(weights.sum()), self.k, self.sizes)
        graph = self.graph._replace(vertex_weights=weights)
        return replace(self, graph=graph, targets=targets, limits=part_limits(targets, self.imbalance))


def pose(
    graph: Graph,
    k: int,
    *,
    imbalance: float = 0.03,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int = 1,
    contiguous: bool = False,
    targets: ArrayLike | None = None,
    initial: Ints | None = None,
    endless: bool = False,
    loads: Longs | None = None,
    fixed: Ints | None = None,
    together: Ints | None = None,
    objective: str = "cut",
    migration: float | None = None,
    named: Namer = lambda vertices: f"the vertices at {vertices[:5].tolist()}",
) -> Problem:
    """The problem, or an error that names the setting that is out of range, or the vertices in conflict."""
    most = min(graph.vertex_count, MAX_PARTS)
    reason = "the limit" if most == MAX_PARTS else "the number of graph vertices"
    k = _whole("k", k, 1, most, f" ({reason})")
    if not isinstance(imbalance, Real) or not 0 <= imbalance <= MAX_IMBALANCE:
        raise InputError(f"imbalance must be from 0 to {MAX_IMBALANCE} (0.03 allows 3%), not {imbalance!r}.")
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < time_limit < math.inf):
        raise InputError(f"The time limit must be a number of seconds above 0, not {time_limit!r}.")
    if endless and time_limit is not None:
        raise InputError("An endless run has no time limit. Leave one of the two out.")
    if initial is not None and initial.max() >= k:
        parts = initial.max() + 1
        raise InputError(f"The initial partition has {parts} parts, but k is {k}. Set k to {parts}.")
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise InputError(f"objective must be {' or '.join(OBJECTIVES)}, not {objective!r}.")
    if migration is not None and not (isinstance(migration, Real) and 0 <= migration <= MAX_MIGRATION):
        raise InputError(f"migration must be a price from 0 to {MAX_MIGRATION:g}, not {migration!r}.")
    if migration and initial is None:
        raise InputError("migration is the price of leaving the initial partition. Give that as initial.")
    shares = part_targets(int(graph.vertex_weights.sum()), k, targets)
    problem = Problem(
        graph=graph,
        k=k,
        imbalance=float(imbalance),
        targets=shares,
        limits=part_limits(shares, imbalance),
        seed=_whole("seed", seed, 0, 2**63 - 1),
        time_limit=None if time_limit is None else float(time_limit),
        threads=_whole("threads", threads, 1, MAX_THREADS),
        contiguous=bool(contiguous),
        initial=initial,
        endless=bool(endless),
        sizes=None if targets is None else np.array(targets, np.float64),
        loads=loads,
        fixed=None if fixed is None or fixed.max() < 0 else fixed,
        together=None if together is None or together.max() < 0 else together,
        objective=objective,
        migration=float(migration or 0),
    )
    if problem.fixed is not None or problem.together is not None:
        check_conflicts(load_table(graph, loads), problem.load_limits, problem.fixed, problem.clusters, named)
    return problem


def part_limits(targets: Longs, imbalance: float) -> Longs:
    return np.floor((1 + imbalance) * targets + 1e-9).astype(np.int64)


def _whole(name: str, given: object, low: int, high: int, reason: str = "") -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or not low <= int(given) <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high:,}{reason}, not {given!r}.")
    return int(given)
