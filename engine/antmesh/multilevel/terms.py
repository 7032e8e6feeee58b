"""What is asked of a partition beyond a low cut and one balanced weight, in a form that can be coarsened."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from antmesh.arrays import Bools, Ints, Longs
from antmesh.graph.csr import Graph, to_matrix
from antmesh.graph.loads import sum_rows
from antmesh.graph.metrics import cut_weight

PINNED = np.inf


class Nets(NamedTuple):
    """Sets of vertices, each of which costs its weight for every part that it spans beyond the first.

    With a net for each vertex and its neighbours, that is the communication volume.
    """

    members: sparse.csr_array
    """A row for each vertex and a column for each net."""
    weights: Longs

    @classmethod
    def of_volume(cls, graph: Graph) -> "Nets":
        members = to_matrix(graph).astype(np.bool_) + sparse.eye_array(graph.vertex_count, dtype=np.bool_)
        return cls(members.tocsr(), np.ones(graph.vertex_count, np.int64))

    def spans(self, labels: Ints) -> int:
        parts = _gathering(labels, int(labels.max()) + 1) @ self.members
        return int(self.weights[parts.indices].sum() - self.weights[np.unique(parts.indices)].sum())

    def merged(self, parents: Ints, count: int) -> "Nets":
        """Nets within one merged vertex are dropped, and those with the same members become one."""
        members = _gathering(parents, count) @ self.members
        spanning = np.flatnonzero(np.bincount(members.indices, minlength=len(self.weights)) > 1)
        tags = np.random.default_rng(0).integers(2**63, size=count)
        digests = (members.T @ tags)[spanning]
        _, firsts, kinds = np.unique(digests, return_index=True, return_inverse=True)
        weights = np.bincount(kinds, self.weights[spanning]).astype(np.int64)
        return Nets(members[:, spanning[firsts]], weights)


class Terms(NamedTuple):
    loads: Longs
    """A row for each vertex and a column for each kind of weight."""
    limits: Longs
    """The most of each load that each part may hold."""
    scales: Longs
    """Factors that bring the loads to about the same total, so that they can be added."""
    homes: Ints
    """The part that each vertex is pinned to or came from, or -1."""
    stays: np.ndarray
    """What it costs to have each vertex away from its home; PINNED if that is forbidden."""
    nets: Nets | None
    """If given, they are what is minimised in place of the cut."""

    @property
    def pinned(self) -> Bools:
        return self.stays == PINNED

    def blended(self, graph: Graph) -> tuple[Graph, Longs]:
        """The graph and the limits, with all the loads summed into one weight."""
        return graph._replace(vertex_weights=self.loads @ self.scales), self.limits @ self.scales

    def excess(self, labels: Ints) -> int:
        return self.overweight(sum_rows(self.loads, labels, len(self.limits)))

    def overweight(self, held: Longs) -> int:
        return int((np.maximum(held - self.limits, 0) @ self.scales).sum())

    def cost(self, graph: Graph, labels: Ints) -> float:
        """The cut or the volume, plus the price of what has left its home."""
        spent = cut_weight(graph, labels) if self.nets is None else self.nets.spans(labels)
        return float(spent + self.stays[(labels != self.homes) & (self.homes >= 0)].sum())

    def merged(self, parents: Ints, count: int) -> "Terms":
        """The terms for merged vertices. Where members differ in their homes, the dearest home counts."""
        homes, stays = np.full(count, -1, np.int32), np.zeros(count)
        if self.stays.any():
            homes[parents] = self.homes
            if (homes[parents] != self.homes).any():
                ties = sparse.csr_array((self.stays, (parents, self.homes + 1)))
                homes = (ties.argmax(axis=1) - 1).astype(np.int32)
            stays = np.bincount(parents, np.where(homes[parents] == self.homes, self.stays, 0), count)
        nets = None if self.nets is None else self.nets.merged(parents, count)
        return self._replace(loads=sum_rows(self.loads, parents, count), homes=homes, stays=stays, nets=nets)

    def within(self, vertices: Ints, parts: Ints) -> "Terms":
        """The terms for the vertices of some parts, both numbered from 0 in the order given."""
        numbers = np.full(len(self.limits) + 1, -1, np.int32)
        numbers[parts] = np.arange(len(parts))
        homes = numbers[self.homes[vertices]]
        stays = np.where(homes < 0, 0, self.stays[vertices])
        nets = None if self.nets is None else self.nets._replace(members=self.nets.members[vertices])
        return Terms(self.loads[vertices], self.limits[parts], self.scales, homes, stays, nets)


def scales_of(loads: Longs) -> Longs:
    totals = np.maximum(loads.sum(axis=0), 1)
    return np.rint(totals.max() / totals).astype(np.int64)


def _gathering(groups: Ints, count: int) -> sparse.csr_array:
    """The matrix that joins rows by group."""
    rows = np.arange(len(groups) + 1, dtype=np.int32)
    return sparse.csc_array((np.ones(len(groups), np.bool_), groups, rows), (count, len(groups))).tocsr()
