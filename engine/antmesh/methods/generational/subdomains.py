"""The subdomain graph, and the sets of subdomains that crossover and mutation act on."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from antmesh.arrays import Bools, Ints, Longs
from antmesh.compiled.rng import Random, below, permutation
from antmesh.graph.csr import Graph, edge_sources

Links = list[list[int]]
"""The neighbours of each subdomain."""

MOST_SHARED = 2 / 5


def subdomain_graph(graph: Graph, labels: Ints, k: int) -> Links:
    sources, targets = labels.take(edge_sources(graph)), labels.take(graph.neighbours)
    cut = sources != targets
    first, second = np.divmod(np.unique(sources[cut].astype(np.int64) * k + targets[cut]), k)
    return [each.tolist() for each in np.split(second, np.searchsorted(first, np.arange(1, k)))]


def grown(links: Links, chosen: list[int], count: int, random: Random) -> list[int]:
    """`chosen` with neighbours added up to `count`, each with odds of how many chosen ones it touches."""
    chosen, touching = (
        list(chosen),
        [other for part in chosen for other in links[part] if other not in chosen],
    )
    while len(chosen) < count and touching:
        part = touching[below(random, len(touching))]
        chosen.append(part)
        taken = set(chosen)
        touching = [other for other in (*touching, *links[part]) if other not in taken]
    return chosen


def first_genes(links: Links, random: Random) -> list[int]:
    """From k/4 - 1 to k/2 - 1 adjacent subdomains, and never none."""
    k = len(links)
    fewest, most = max(1, k // 4 - 1), max(1, k // 2 - 1)
    return grown(links, [below(random, k)], fewest + below(random, most - fewest + 1), random)


def second_genes(first: Ints, second: Ints, links: Links, chosen: list[int]) -> list[int]:
    """The second parent's subdomains that keep clear of those chosen from the first."""
    k = len(links)
    inherited = members(first, chosen, k)
    beside = members(first, [other for part in chosen for other in links[part]], k)
    sizes, clashes, shared = (
        np.bincount(labels, minlength=k) for labels in (second, second[inherited], second[beside])
    )
    return np.flatnonzero((clashes == 0) & (shared <= MOST_SHARED * sizes)).tolist()


def members(labels: Ints, parts: list[int], k: int) -> Bools:
    wanted = np.zeros(k, np.bool_)
    wanted[parts] = True
    return wanted.take(labels)


def inherit(first: Ints, second: Ints, genes: tuple[list[int], list[int]], limits: Longs) -> Ints:
    """The child's labels, -1 where it has still to be cut.

    A subdomain of the second parent whose number is taken gets a free one with the same limit.
    """
    k = len(limits)
    numbers = np.full(k, -1, np.int32)
    numbers[genes[1]], numbers[genes[0]] = genes[1], -1
    free = sorted(set(range(k)).difference(*genes))
    for part in sorted(set(genes[0]) & set(genes[1])):
        if (number := next((other for other in free if limits[other] == limits[part]), None)) is not None:
            numbers[part] = number
            free.remove(number)
    return np.where(members(first, genes[0], k), first, numbers.take(second))


def fundamental_cycles(links: Links, random: Random) -> list[list[int]]:
    """The cycle that each link outside a random spanning forest closes, in random order."""
    k = len(links)
    pairs = [(part, other) for part in range(k) for other in links[part] if part < other]
    if not pairs:
        return []
    order = permutation(random, len(pairs))
    first, second = np.array(pairs, np.int32).T
    forest = minimum_spanning_tree(sparse.csr_array((order + 1.0, (first, second)), (k, k)))
    parents, depths = _rooted(forest + forest.T)
    cycles = []
    for index in np.argsort(order).tolist():
        up, down = [pairs[index][0]], [pairs[index][1]]
        while up[-1] != down[-1]:
            deeper = up if depths[up[-1]] >= depths[down[-1]] else down
            deeper.append(parents[deeper[-1]])
        cycles.append(up + down[-2::-1])
    return [cycle for cycle in cycles if len(cycle) > 2]


def _rooted(forest: sparse.csr_array) -> tuple[list[int], list[int]]:
    starts, neighbours = forest.indptr.tolist(), forest.indices.tolist()
    parents, depths = [-1] * (len(starts) - 1), [-1] * (len(starts) - 1)
    for root in range(len(depths)):
        stack = [root] if depths[root] < 0 else []
        depths[root] = max(0, depths[root])
        while stack:
            part = stack.pop()
            for other in neighbours[starts[part] : starts[part + 1]]:
                if depths[other] < 0:
                    parents[other], depths[other] = part, depths[part] + 1
                    stack.append(other)
    return parents, depths


def mutation_sets(links: Links, shortest: int, longest: int, random: Random) -> list[list[int]]:
    """The fundamental cycles of a fit length, then a connected set round each subdomain that they miss.

    With few subdomains, or a tree-like subdomain graph, there would otherwise be nothing to mutate.
    """
    sets = [cycle for cycle in fundamental_cycles(links, random) if shortest <= len(cycle) <= longest]
    covered = {part for cycle in sets for part in cycle}
    for part in permutation(random, len(links)).tolist():
        if part not in covered and links[part]:
            sets.append(grown(links, [part], shortest, random))
            covered.update(sets[-1])
    return sets
