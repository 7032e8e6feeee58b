"""What is asked of a method, checked once so that kernels can trust it."""

import math
from dataclasses import dataclass, replace
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from antmesh.arrays import Ints, Longs
from antmesh.errors import InputError
from antmesh.graph.csr import Graph
from antmesh.graph.metrics import part_targets
from antmesh.limits import MAX_PARTS

MAX_THREADS = 256
MAX_IMBALANCE = 10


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
) -> Problem:
    """The problem, or an error that names the setting that is out of range."""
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
    shares = part_targets(int(graph.vertex_weights.sum()), k, targets)
    return Problem(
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
    )


def part_limits(targets: Longs, imbalance: float) -> Longs:
    return np.floor((1 + imbalance) * targets + 1e-9).astype(np.int64)


def _whole(name: str, given: object, low: int, high: int, reason: str = "") -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or not low <= int(given) <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high:,}{reason}, not {given!r}.")
    return int(given)
