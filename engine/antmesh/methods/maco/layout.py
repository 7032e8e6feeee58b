"""The lie of the habitat: a square plot for each colony, its nest in the middle."""

import math

import numpy as np
from scipy import sparse

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper, kernel
from antmesh.compiled.rng import Random, below, uniform
from antmesh.graph.csr import Graph
from antmesh.methods.maco.world import Habitat


def plot_centres(k: int, spacing: int) -> tuple[Ints, int, int]:
    """The (column, row) of k nests, and the grid's columns and rows. A short last row is centred."""
    across = math.ceil(math.sqrt(k))
    rows, columns = np.divmod(np.arange(k), across)
    shifts = np.where(rows == rows[-1], (across - 1 - columns[-1]) * spacing // 2, 0)
    centres = np.column_stack([columns * spacing + shifts, rows * spacing]) + spacing // 2
    return centres.astype(np.int32), across * spacing, (int(rows[-1]) + 1) * spacing


def larder_offsets(spacing: int) -> Ints:
    """The (column, row) offsets of the cells round a nest, clockwise from the west."""
    reach = np.arange(-2, 3) if spacing >= 5 else np.arange(-1, 2)
    offsets = np.array([(across, up) for across in reach for up in reach if across or up], np.int32)
    return offsets[np.argsort(-np.arctan2(offsets[:, 1], offsets[:, 0]), kind="stable")]


def place_nests(habitat: Habitat, centres: Ints, offsets: Ints, columns: int, arc: int) -> None:
    """Move the nests. Food for a rival starts half an `arc` before the place that faces its nest."""
    habitat.nests["column"], habitat.nests["row"] = centres.T
    habitat.larders[:] = (centres[:, None] + offsets) @ (1, columns)
    apart = centres[None] - centres[:, None]
    turn = 0.5 - np.arctan2(apart[..., 1], apart[..., 0]) / (2 * np.pi)
    habitat.facing[:] = np.round(turn * len(offsets) + 0.5 - (arc - 1) / 2) % len(offsets)


def neighbourly_centres(graph: Graph, owners: Ints, centres: Ints, random: Random) -> Ints:
    """The same places, swapped so that colonies with a long common border live close together."""
    k = len(centres)
    sources, targets = np.repeat(owners, np.diff(graph.starts)), owners[graph.neighbours]
    cut = sources != targets
    borders = sparse.csr_array((graph.edge_weights[cut].astype(float), (sources[cut], targets[cut])), (k, k))
    if not borders.nnz:
        return centres
    lengths = np.sqrt(borders.data / borders.data.mean())
    starts, rivals = borders.indptr.astype(np.int32), borders.indices.astype(np.int32)
    return _anneal_places(starts, rivals, lengths, centres.copy(), random)


@helper
def _travel(starts: Ints, rivals: Ints, lengths: np.ndarray, centres: Ints, colony: int) -> float:
    total = 0.0
    for index in range(starts[colony], starts[colony + 1]):
        across = abs(centres[colony, 0] - centres[rivals[index], 0])
        up = abs(centres[colony, 1] - centres[rivals[index], 1])
        total += lengths[index] * (across + up) ** 2
    return total


@kernel
def _anneal_places(starts: Ints, rivals: Ints, lengths: np.ndarray, centres: Ints, random: Random) -> Ints:
    k = len(centres)
    swaps = k * min(10 * k, 1000)
    hottest = _travel(starts, rivals, lengths, centres, 0) / 4
    for swap in range(swaps):
        first, second = below(random, k), below(random, k)
        allowed = -hottest * (1 - swap / swaps) ** 4 * math.log(1 - uniform(random))
        for sign in (1, -1):
            allowed += sign * _travel(starts, rivals, lengths, centres, first)
            allowed += sign * _travel(starts, rivals, lengths, centres, second)
            if sign > 0 or allowed <= 0:
                for axis in range(2):
                    centres[first, axis], centres[second, axis] = centres[second, axis], centres[first, axis]
    return centres
