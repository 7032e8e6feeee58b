"""The sides of a mesh's elements, and which of them coincide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import inlined, kernel
from antmesh.mesh.polyhedra import Polyhedra, running_sum
from antmesh.mesh.shapes import side_table

Keys = NDArray[np.uint64]


class Block(NamedTuple):
    """Consecutive elements of one linear shape and one number of corners, or consecutive polyhedra."""

    shape: str
    corners: Ints
    """One row an element, of rows of `Mesh.points`. A collapsed element repeats a corner.

    The rows of polyhedra are empty, as each has its own number of corners.
    """
    faces: Polyhedra | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Sides:
    """Every side of every element, element by element, in the order of `shapes.side_table`.

    A side that two elements share is here twice, once for each.
    """

    element_starts: Longs
    """Element i has the sides from `element_starts[i]` up to `element_starts[i + 1]`."""
    starts: Longs
    corners: Ints
    """Side s has the corners `corners[starts[s] : starts[s + 1]]`, in order round it."""
    twins: Ints
    """The next in the ring of sides that coincide: the side itself on the boundary, and -1 for a
    side that has collapsed to less than a side."""

    @cached_property
    def elements(self) -> Ints:
        """The element that each side belongs to."""
        counts = np.diff(self.element_starts)
        return np.repeat(np.arange(len(counts), dtype=np.int32), counts)

    @cached_property
    def across(self) -> Ints:
        """The element across each side, or -1. Where three or more meet, it is the next in the ring."""
        alone = (self.twins < 0) | (self.twins == np.arange(len(self.twins), dtype=np.int32))
        return np.where(alone, np.int32(-1), self.elements[self.twins])

    def padded(self, chosen: NDArray[np.integer] | None = None) -> Ints:
        """One row of corners for each chosen side, or for all. A shorter side repeats its last corner."""
        first, end = self.starts[:-1], self.starts[1:]
        if chosen is not None:
            first, end = first[chosen], end[chosen]
        width = int((end - first).max(initial=1))
        return np.column_stack([self.corners[np.minimum(first + step, end - 1)] for step in range(width)])

    def parted(self, pairs: NDArray[np.integer]) -> "Sides":
        """With nothing across the sides that these pairs of elements share."""
        count = len(self.element_starts)
        touched = np.flatnonzero(np.bincount(pairs.ravel(), minlength=count)[self.elements])
        near, far = np.sort([self.elements[touched], self.across[touched]], axis=0).astype(np.int64)
        walls = touched[np.isin(near * count + far, np.sort(pairs) @ np.array([count, 1]))]
        twins = self.twins.copy()
        twins[walls] = walls
        return replace(self, twins=twins)


def find_sides(blocks: Sequence[Block], node_count: int, dimension: int) -> Sides:
    counts, sizes, corners = (np.concatenate(parts) for parts in zip(*map(_block_sides, blocks), strict=True))
    starts = running_sum(sizes)
    anchors, keys = _identify(starts, corners, node_count, dimension)
    return Sides(running_sum(counts), starts, corners, _match(anchors, keys, node_count))


def _block_sides(block: Block) -> tuple[Ints, Ints, Ints]:
    """The sides of each element, the corners of each side, and those corners."""
    if block.faces is not None:
        starts = block.faces.cell_starts, block.faces.face_starts
        counts, sizes = (np.diff(each).astype(np.int32) for each in starts)
        return counts, sizes, block.faces.corners
    count, width = block.corners.shape
    table = side_table(block.shape, width)
    sizes = np.tile(np.array([len(side) for side in table], np.int32), count)
    columns = [corner for side in table for corner in side]
    return np.full(count, len(table), np.int32), sizes, block.corners.take(columns, axis=1).ravel()


@inlined
def _scramble(node: int) -> np.uint64:
    bits = (np.uint64(node) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def _identify(starts: Longs, corners: Ints, node_count: int, dimension: int) -> tuple[Ints, Keys]:
    """Each side's lowest corner (-1 if it has collapsed), and a 64-bit sum over its set of corners.

    Only sides with one lowest corner are compared, so two different ones match with odds of 2^-64.
    """
    anchors = np.empty(len(starts) - 1, np.int32)
    keys = np.empty(len(anchors), np.uint64)
    last_side = np.full(node_count, -1, np.int32)
    for side in range(len(anchors)):
        lowest, key, distinct = node_count, np.uint64(0), 0
        for place in range(starts[side], starts[side + 1]):
            node = corners[place]
            if last_side[node] != side:
                last_side[node] = side
                lowest, key, distinct = min(lowest, node), key + _scramble(node), distinct + 1
        anchors[side], keys[side] = lowest if distinct >= dimension else -1, key
    return anchors, keys


@kernel
def _match(anchors: Ints, keys: Keys, node_count: int) -> Ints:
    """Link equal sides into rings. Sorting by lowest corner first keeps the hash table in the cache."""
    ends = np.zeros(node_count + 1, np.int32)
    for anchor in anchors:
        if anchor >= 0:
            ends[anchor + 1] += 1
    fullest = 0
    for node in range(node_count):
        fullest = max(fullest, ends[node + 1])
        ends[node + 1] += ends[node]
    sides, sorted_keys = np.empty(len(anchors), np.int32), np.empty(len(anchors), np.uint64)
    for side, anchor in enumerate(anchors):
        if anchor >= 0:
            sides[ends[anchor]], sorted_keys[ends[anchor]] = side, keys[side]
            ends[anchor] += 1
    size = 16
    while size < 4 * fullest:
        size *= 2
    table = np.full(size, -1, np.int32)  # A place below `first` belongs to an earlier node, so it is free.
    twins = np.full(len(anchors), -1, np.int32)
    first = 0
    for node in range(node_count):
        for place in range(first, ends[node]):
            side, key = sides[place], sorted_keys[place]
            slot = np.int64(key >> np.uint64(32)) & (size - 1)
            while table[slot] >= first and sorted_keys[table[slot]] != key:
                slot = (slot + 1) & (size - 1)
            if table[slot] >= first:
                other = sides[table[slot]]
                twins[side], twins[other] = twins[other], side
            else:
                twins[side] = side
            table[slot] = place
        first = ends[node]
    return twins
