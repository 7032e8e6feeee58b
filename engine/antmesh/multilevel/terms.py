"""What is asked of a partition beyond a low cut and one balanced weight, in a form that can be coarsened."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from antmesh.arrays import Bools, Floats, Ints, Longs
from antmesh.graph.csr import Graph, to_matrix
from antmesh.graph.loads import sum_rows
from antmesh.graph.metrics import cut_weight

PINNED = np.inf


class Terms(NamedTuple):
    loads: Longs
    """A row for each vertex and a column for each kind of weight."""
    limits: Longs
    """The most of each load that each part may hold."""
    scales: Longs
    """Factors that bring the loads to about the same total, so that they can be added."""
    homes: Ints
    """The part that each vertex is pinned to or came from, or -1."""
    stays: Floats
    """What it costs to have each vertex away from its home; PINNED if that is forbidden."""
    nets: sparse.csr_array | None
    """The nets of each vertex, if the communication volume is minimised in place of the cut."""

    @property
    def pinned(self) -> Bools:
        return self.stays == PINNED

    def blended(self, graph: Graph) -> tuple[Graph, Longs]:
        """The graph and the limits, with all the loads summed into one weight."""
        return graph._replace(vertex_weights=self.loads @ self.scales), self.limits @ self.scales

    def typical_loads(self) -> Floats:
        """The root mean square of each load, over the vertices that have any."""
        loads = self.loads.astype(np.float64)
        return np.sqrt(
            np.einsum("ij,ij->j", loads, loads).clip(1) / np.einsum("ij->j", np.sign(loads)).clip(1)
        )

    def lent(self, leeway: float) -> "Terms":
        """The terms with room in each part for at least about `leeway` vertices."""
        totals = np.einsum("ij->j", self.loads)
        spare = (self.limits.sum(axis=0) - totals) / len(self.limits)
        return self._replace(
            limits=self.limits + (leeway * self.typical_loads() - spare).clip(0).astype(np.int64)
        )

    def apart(self, keep: Ints | None) -> Ints | None:
        """Numbers that differ wherever `keep`, the homes or the pins do: such vertices must not merge."""
        if not self.stays.any():
            return keep
        kinds = 2 * (self.homes + np.int64(1)) + self.pinned
        if keep is not None:
            kinds += keep * (kinds.max() + 1)
        return (kinds if kinds.max() < 2**31 else np.unique(kinds, return_inverse=True)[1]).astype(np.int32)

    def excess(self, labels: Ints) -> int:
        held = sum_rows(self.loads, labels, len(self.limits))
        return int((np.maximum(held - self.limits, 0) @ self.scales).sum())

    def cost(self, graph: Graph, labels: Ints) -> float:
        """The cut or the volume, plus the price of what has left its home."""
        if self.nets is None:
            spent = cut_weight(graph, labels)
        else:
            spans = _joined(self.nets, labels, len(self.limits)).indices
            spent = len(spans) - int(np.count_nonzero(np.bincount(spans)))
        return float(spent + self.stays[(labels != self.homes) & (self.homes >= 0)].sum())

    def merged(self, parents: Ints, count: int) -> "Terms":
        """The terms for merged vertices. Where members differ in their homes, the dearest home counts."""
        homes, stays = np.full(count, -1, np.int32), np.zeros(count)
        if self.stays.any():
            homes[parents] = self.homes
            if (homes[parents] != self.homes).any():
                ties = sparse.csr_array((self.stays, (parents, self.homes + 1)))
                homes = (ties.argmax(axis=1) - 1).astype(np.int32)
            stays = np.bincount(parents, np.where(homes[parents] == self.homes, self.stays, 0), count).astype(
                float
            )
        nets = None if self.nets is None else _joined(self.nets, parents, count)
        return self._replace(loads=sum_rows(self.loads, parents, count), homes=homes, stays=stays, nets=nets)

    def coarsened(self, graph: Graph, parents: Ints, count: int) -> "Terms | None":
        """The terms of the level above `graph`, where the cut stands in for the volume. None if no more."""
        terms = self
        if self.nets is not None:
            # On meshes of any kind, the cut is about a sixth of the degree times the volume.
            terms = self._replace(
                nets=None, stays=self.stays * max(0.1, graph.edge_weights.sum() / len(parents) / 6)
            )
        return terms.merged(parents, count) if self.stays.any() or self.loads.shape[1] > 1 else None

    def halved(self, vertices: Ints, share: float, slack: float) -> "Terms":
        """Only the loads of some vertices, with that share of each for the first of two parts."""
        loads, count = self.loads[vertices], len(vertices)
        limits = (np.outer([share, 1 - share], loads.sum(axis=0)) * (1 + slack)).astype(np.int64)
        return Terms(loads, limits, self.scales, np.full(count, -1, np.int32), np.zeros(count), None).lent(1)


def scales_of(loads: Longs) -> Longs:
    totals = np.maximum(loads.sum(axis=0), 1)
    return np.rint(totals.max() / totals).astype(np.int64)


def nets_of(graph: Graph) -> sparse.csr_array:
    """Each vertex makes a net with its neighbours, and is sent to all but one of the parts in that net."""
    return (to_matrix(graph).astype(np.bool_) + sparse.eye_array(graph.vertex_count, dtype=np.bool_)).tocsr()


def _joined(nets: sparse.csr_array, groups: Ints, count: int) -> sparse.csr_array:
    """The nets of each group of vertices."""
    ones, starts = np.ones(len(groups), np.bool_), np.arange(len(groups) + 1, dtype=np.int32)
    return sparse.csc_array((ones, groups, starts), (count, len(groups))).tocsr() @ nets
