"""First partitions of the coarsest level, for terms of which recursive bisection knows nothing."""

from collections.abc import Iterator

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.rng import Random
from antmesh.multilevel.bisection import bisect
from antmesh.multilevel.coarsen import Hierarchy
from antmesh.multilevel.filling import adopt_orphans
from antmesh.multilevel.terms import Terms


def starts(
    hierarchy: Hierarchy, homes: Ints, terms: Terms, bisected: Ints, tries: int, random: Random
) -> Iterator[Ints]:
    """Labels that may be neither complete nor balanced. `homes` are level 0's, and `terms` the top's."""
    graph = hierarchy.graphs[-1]
    if terms.stays.any():
        yield _renumbered(terms, bisected)
        grown = homes.copy()
        adopt_orphans(hierarchy.graphs[0], grown)
        for level in range(1, len(hierarchy.graphs)):
            grown = hierarchy.lift(level, grown)
        yield grown
    else:
        yield bisected.copy()
    kinds = terms.loads.shape[1]
    if kinds > 1 and len(terms.limits) == 2:
        # Halving one load alone leads the border through the places where that load lies.
        shares = terms.limits[0] / terms.limits.sum(axis=0).clip(1)
        for kind in np.arange(max(tries, kinds)) % kinds:
            yield bisect(
                graph._replace(vertex_weights=terms.loads[:, kind] + 0), shares[kind], 0.0, 1, random
            )


def _renumbered(terms: Terms, labels: Ints) -> Ints:
    """The same parts, numbered so that the most stays at home. Only parts of one size swap numbers."""
    from scipy.optimize import linear_sum_assignment

    k, housed, pinned = len(terms.limits), terms.homes >= 0, terms.pinned
    worth = np.where(pinned, 1 + terms.stays[~pinned].max(initial=0), terms.stays)[housed]
    kept = (
        np.bincount(labels[housed] * k + terms.homes[housed], worth, k * k).astype(np.float64).reshape(k, k)
    )
    kept[terms.limits[:, :1] != terms.limits[:, 0]] = -np.inf
    return linear_sum_assignment(kept, maximize=True)[1].astype(np.int32)[labels]
