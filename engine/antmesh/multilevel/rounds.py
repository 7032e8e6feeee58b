"""One round of FM searches, in slices that can be watched and in ranges of parts that threads can share."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.threads import side_by_side
from antmesh.graph.csr import Graph
from antmesh.refine.fm import Parts
from antmesh.refine.front import Front
from antmesh.refine.search import Search, new_search

ROUND_TICKS = 4
SLICE_SEEDS = 2000
SHARED_EDGES = 400_000
RANGE_SEEDS = 1500
"""On a level with that many edges, a round is split into ranges of parts with at least this many seeds."""
MOST_RANGES = 8

Searcher = Callable[[Search, Ints], None]
Pace = Callable[[], int]
"""The most ticks that the next slice may take."""


def in_slices(
    searcher: Searcher, search: Search, seeds: Ints, pace: Pace, fewest: int = ROUND_TICKS
) -> Iterator[int]:
    ticks, done = max(fewest, len(seeds) // SLICE_SEEDS), 0
    while done < ticks:
        step = min(pace(), ticks - done, max(1, SLICE_SEEDS * ticks // max(1, len(seeds))))
        searcher(search, seeds[len(seeds) * done // ticks : len(seeds) * (done + step) // ticks])
        done += step
        yield step


def in_ranges(
    graph: Graph,
    front: Front,
    searcher: Callable[[Front, Parts, Search, Ints], None],
    search: Search,
    seeds: Ints,
    pace: Pace,
    threads: int,
) -> Iterator[int]:
    """Search within ranges of parts, then across the seams between two ranges, and so on up to all parts.

    Recursive bisection numbers the parts, so most borders lie within a range. The ranges do not depend on
    `threads`, and so neither do the labels.
    """
    k = len(front.sizes)
    most = min(MOST_RANGES, k // 2, len(seeds) // RANGE_SEEDS) if len(graph.neighbours) > SHARED_EDGES else 1
    count = 1 << max(1, most).bit_length() - 1
    while count > 1:
        ranges, owners = list(pairwise(k * index // count for index in range(count + 1))), front.labels[seeds]
        shares = [seeds[(low <= owners) & (owners < high)] for low, high in ranges]
        # Threads that shared the parts' weights would fight over the same lines of the processor's cache.
        fronts = [front._replace(excess=front.excess.copy(), sizes=front.sizes.copy()) for _ in ranges]
        jobs = [
            in_slices(partial(searcher, own, parts), new_search(search.marks, k), share, pace, 1)
            for own, parts, share in zip(fronts, ranges, shares, strict=True)
        ]
        yield from side_by_side(jobs, threads)
        for own, (low, high) in zip(fronts, ranges, strict=True):
            front.excess[low:high], front.sizes[low:high] = own.excess[low:high], own.sizes[low:high]
        seeds, count = np.concatenate([share[share >= 0] for share in shares]), count // 2
    yield from in_slices(partial(searcher, front, (0, k)), search, seeds, pace)
