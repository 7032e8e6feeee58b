"""A partition's figures: in total, for each part, and for each interface between two parts."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.loads import load_table, load_targets, sum_rows
from antmesh.graph.metrics import imbalance_of
from antmesh.graph.model import Model, element_parts
from antmesh.mesh import owners
from antmesh.report.layers import crossings, piece_owners
from antmesh.report.partition import Partition

Columns = dict[str, Longs]

MEANINGS = {
    "vertices": "How many graph vertices: elements, or nodes for the nodal graph.",
    "weight": "The sum of the vertices' weights.",
    "cut": "The weight of the edges between different parts.",
    "imbalance": "How far the fullest part is above its target, rounded up to a whole weight.",
    "balance": "The heaviest part's weight over the mean weight, as METIS prints it.",
    "volume": "Communication volume: each vertex counts once for every other part beside it.",
    "border": "How many vertices have a neighbour in another part.",
    "shared_nodes": "How many mesh nodes belong to elements of more than one part.",
    "neighbours": "How many other parts a part touches.",
    "max_neighbours": "The most other parts that any one part touches.",
    "interfaces": "How many pairs of parts touch.",
    "edges": "How many graph edges cross an interface.",
    "pieces": "How many connected pieces; one for each part is the least.",
    "strays": "How many pieces there are beyond the first of each part.",
    "empty_parts": "How many parts have no vertex.",
    "lightest": "The weight of the lightest part.",
    "pinned": "How many vertices are pinned to a part.",
    "misplaced": "How many pinned vertices are in another part.",
    "groups": "How many groups are to stay together.",
    "split_groups": "How many groups lie in several parts.",
    "moved": "The weight that is in another part than at the start.",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Figures(Partition):
    shared_nodes: int | None
    """None for a graph without a mesh."""
    parts: Columns
    """A table with a row for each part."""
    interfaces: Columns
    """A table with a row for each pair of parts that touch, heaviest first."""

    @property
    def cut(self) -> int:
        return int(self.interfaces["cut"].sum())

    @property
    def volume(self) -> int:
        return int(self.parts["volume"].sum())

    @property
    def border(self) -> int:
        return int(self.parts["border"].sum())

    @property
    def pieces(self) -> int:
        return int(self.parts["pieces"].sum())

    @property
    def strays(self) -> int:
        return self.pieces - int(np.count_nonzero(self.parts["vertices"]))

    def totals(self) -> dict[str, Any]:
        weights = self.parts["weight"]
        return {
            "cut": self.cut,
            "imbalance": self.imbalance,
            "balance": float(weights.max() / weights.mean()) if weights.any() else 1.0,
            "volume": self.volume,
            "border": self.border,
            "shared_nodes": self.shared_nodes,
            "max_neighbours": int(self.parts["neighbours"].max()),
            "interfaces": len(self.interfaces["cut"]),
            "pieces": self.pieces,
            "strays": self.strays,
            "empty_parts": int(np.count_nonzero(self.parts["vertices"] == 0)),
            "lightest": int(weights.min()),
            **self.demands,
        }

    def matrix(self) -> Longs:
        """The cut between each two parts, k by k."""
        half = np.zeros((self.k, self.k), np.int64)
        half[self.interfaces["first"], self.interfaces["second"]] = self.interfaces["cut"]
        return half + half.T


def measure(model: Model, labels: Ints, k: int | None = None, targets: ArrayLike | None = None) -> Figures:
    """The figures of labels that are known to fit the model. Vertices labelled -1 count for nothing."""
    graph, k = model.graph, max(k or 1, int(labels.max()) + 1)
    vertices, edges = crossings(graph, labels)
    interfaces = _interfaces(graph, labels, k, vertices, edges)
    ends = np.append(interfaces["first"], interfaces["second"])
    messages = owners.distinct(vertices.astype(np.int64) * k + labels[graph.neighbours[edges]])
    table = load_table(graph, model.loads)
    loads = sum_rows(table, labels, k)
    parts = {
        "part": np.arange(k),
        "vertices": _tally(labels, k),
        "weight": loads[:, 0],
        **{f"weight_{column + 1}": loads[:, column] for column in range(1, loads.shape[1])},
        "cut": _tally(ends, k, np.tile(interfaces["cut"], 2)),
        "volume": _tally(labels[messages // k], k),
        "border": _tally(labels[owners.distinct(vertices)], k),
    }
    shared = None
    if model.mesh is not None:
        shared, parts["shared_nodes"] = owners.shared_nodes(model.mesh, element_parts(model, labels), k)
    parts |= {"neighbours": _tally(ends, k), "pieces": _tally(piece_owners(graph, labels)[1], k)}
    imbalance = imbalance_of(loads, load_targets(table, k, targets))
    return Figures(
        model=model,
        labels=labels,
        k=k,
        imbalance=imbalance,
        shared_nodes=shared,
        parts=parts,
        interfaces=interfaces,
    )


def figures_of(partition: Partition) -> Figures:
    if isinstance(partition, Figures):
        return partition
    figures = measure(partition.model, partition.labels, partition.k)
    # Only the partition knows the targets that it was asked to meet.
    return replace(
        figures, imbalance=partition.imbalance, warnings=partition.warnings, demands=partition.demands
    )


def _interfaces(graph: Graph, labels: Ints, k: int, vertices: Ints, edges: Ints) -> Columns:
    first, second = labels[vertices].astype(np.int64), labels[graph.neighbours[edges]]
    once = first < second
    pairs, places, counts = np.unique((first * k + second)[once], return_inverse=True, return_counts=True)
    cuts = _tally(places, len(pairs), graph.edge_weights[edges[once]])
    order = np.argsort(-cuts, kind="stable")
    return {
        "first": pairs[order] // k,
        "second": pairs[order] % k,
        "cut": cuts[order],
        "edges": counts[order],
    }


def _tally(bins: np.ndarray, count: int, weights: np.ndarray | None = None) -> Longs:
    """The size or weight of each bin, leaving out bin -1."""
    return np.bincount(bins + 1, weights, count + 1)[1:].astype(np.int64)
