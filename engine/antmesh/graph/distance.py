"""How alike two partitions of one graph are, whatever numbers their parts carry."""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from antmesh.arrays import Ints

_MOST_DENSE_PARTS = 256


def match_parts(labels: Ints, reference: Ints, k: int) -> Ints:
    """The part of `reference` for each part of `labels`, one to one, that leaves most vertices in place.

    Both hold parts below k. Vertices that either leaves without a part (-1) are not counted.
    """
    if min(labels.min(), reference.min()) < 0:
        owned = (labels >= 0) & (reference >= 0)
        labels, reference = labels[owned], reference[owned]
    if k <= _MOST_DENSE_PARTS:
        shared = np.bincount(labels * k + reference, minlength=k * k).reshape(k, k)
        return linear_sum_assignment(shared, maximize=True)[1].astype(np.int32)
    return _match_many_parts(labels, reference, k)


def renumbered(labels: Ints, reference: Ints, k: int) -> Ints:
    """The same partition, its parts numbered to agree with `reference` on as many vertices as can be."""
    return np.append(match_parts(labels, reference, k), np.int32(-1)).take(labels)


def distance(first: Ints, second: Ints, k: int) -> int:
    """The set-theoretic distance: the fewest vertices that must move to turn one into the other."""
    return int(np.count_nonzero(renumbered(first, second, k) != second))


def _match_many_parts(labels: Ints, reference: Ints, k: int) -> Ints:
    """Few pairs of parts overlap, so match on those; a spare column for each part lets it stay single."""
    shared = sparse.csr_array((np.ones(len(labels)), (labels, reference)), (k, k))
    shared.data += 1  # Every match scores one more than its overlap, as a stored 0 would be no edge.
    choices = sparse.hstack([shared, sparse.eye_array(k)], format="csr")
    partners = min_weight_full_bipartite_matching(choices, maximize=True)[1].astype(np.int32)
    single = partners >= k
    partners[single] = np.setdiff1d(np.arange(k), partners)
    return partners
