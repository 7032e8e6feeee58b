"""Balancing by trades: neighbours swap two border vertices, and so pass on the difference in weight.

That is how a part gains or sheds less than any of its vertices weighs, without leaving stray pieces.
"""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.rng import seeded
from antmesh.graph.csr import Graph
from antmesh.refine.borders import Borders, move
from antmesh.refine.pair_fm import interfaces

CANDIDATES = 60
"""How many vertices on each side of a border are tried."""
MOST_TRADES = 12

Offer = tuple[float, int, int, int]
"""A price, the neighbouring part, and the vertices that go and come; -1 for none."""


def shed_by_trades(graph: Graph, borders: Borders, limits: Longs) -> None:
    """From the outside in, each part settles its weight with neighbours that have not yet settled theirs."""
    frontiers: list[dict[int, Ints]] = [{} for _ in limits]
    vertices, starts, pairs = interfaces(graph, borders, seeded(0))
    for group, pair in enumerate(pairs.tolist()):
        first, second = divmod(pair, len(limits))
        frontiers[first][second] = frontiers[second][first] = vertices[starts[group] : starts[group + 1]]
    spare = int((limits - borders.weights).sum()) // len(limits)
    for part in reversed(_breadth_first(frontiers)):
        for _ in range(MOST_TRADES):
            excess = int(borders.weights[part] - limits[part])
            if -spare <= excess <= 0 or not _trade(graph, borders, part, frontiers[part], excess, spare):
                break
        for other in frontiers[part]:
            del frontiers[other][part]


def _breadth_first(frontiers: list[dict[int, Ints]]) -> list[int]:
    order: dict[int, None] = {}
    for root in range(len(frontiers)):
        queue = [] if root in order else [root]
        order[root] = None
        for part in queue:
            queue += [other for other in frontiers[part] if other not in order]
            order.update(dict.fromkeys(frontiers[part]))
    return list(order)


def _trade(
    graph: Graph, borders: Borders, part: int, frontiers: dict[int, Ints], excess: int, spare: int
) -> bool:
    """Make the cheapest trade that brings the part nearer to its weight; False if there is none."""
    offers = [
        _best_offer(graph, borders, part, other, frontiers[other], excess, spare) for other in frontiers
    ]
    price, other, going, coming = min(offers, default=(np.inf, 0, 0, 0))
    for vertex, target in ((going, other), (coming, part)) if price < np.inf else ():
        if vertex >= 0:
            move(graph, borders, vertex, target)
    return price < np.inf


def _best_offer(
    graph: Graph, borders: Borders, part: int, other: int, frontier: Ints, excess: int, spare: int
) -> Offer:
    going, shed, going_loss = _movable(graph, borders, frontier, part, other)
    coming, taken, coming_loss = _movable(graph, borders, frontier, other, part)
    left = excess - np.subtract.outer(shed, taken)
    misses, miss = np.maximum(left, -spare - left).clip(0), max(excess, -spare - excess)
    # A trade that leaves more to settle is charged for about one more trade.
    further = (1 + borders.inner[frontier].mean()) * ((misses > 0) + 2 * misses / miss)
    prices = np.where(misses < miss, np.add.outer(going_loss, coming_loss) + further, np.inf)
    row, column = np.unravel_index(np.argmin(prices), prices.shape)
    return float(prices[row, column]), other, int(going[row]), int(coming[column])


def _movable(
    graph: Graph, borders: Borders, frontier: Ints, source: int, target: int
) -> tuple[Longs, Longs, Longs]:
    """Vertices of `source` first linked to `target`, their weights and their losses; then no vertex."""
    vertices = frontier[(borders.labels[frontier] == source) & (borders.link_counts[frontier] > 0)]
    vertices = vertices[borders.link_parts[graph.starts[vertices]] == target]
    vertices = vertices[: min(CANDIDATES, borders.sizes[source] - 1)]
    losses = borders.inner[vertices] - borders.link_weights[graph.starts[vertices]]
    return np.append(vertices, -1), np.append(graph.vertex_weights[vertices], 0), np.append(losses, 0)
