"""A binary max-heap of vertices or parts, whose keys can change."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import helper, kernel
from antmesh.graph.walk import natural


class Heap(NamedTuple):
    """Slots count from 1. Slot 0 of `items` holds the size, and a place of 0 means absent."""

    items: Ints
    keys: Longs
    places: Ints


@kernel
def new_heap(capacity: int) -> Heap:
    items = np.empty(capacity + 1, np.int32)
    items[0] = 0
    return Heap(items, np.empty(capacity + 1, np.int64), np.zeros(capacity, np.int32))


@helper
def heap_size(heap: Heap) -> int:
    return natural(heap.items[0])


@helper
def put(heap: Heap, item: int, key: int) -> None:
    """Add an item, or change its key."""
    slot = natural(heap.places[item])
    if slot == 0:
        heap.items[0] += 1
        slot = heap_size(heap)
    elif key < heap.keys[slot]:
        _sink(heap, slot, item, key)
        return
    while slot > 1 and heap.keys[slot >> 1] < key:
        _place(heap, slot, natural(heap.items[slot >> 1]), heap.keys[slot >> 1])
        slot >>= 1
    _place(heap, slot, item, key)


@helper
def pop(heap: Heap) -> int:
    """Take out the item with the highest key."""
    top, last = natural(heap.items[1]), heap_size(heap)
    heap.items[0] -= 1
    _sink(heap, natural(heap.places[top]), natural(heap.items[last]), heap.keys[last])
    heap.places[top] = 0
    return top


@helper
def clear(heap: Heap) -> None:
    for slot in range(1, heap_size(heap) + 1):
        heap.places[natural(heap.items[slot])] = 0
    heap.items[0] = 0


@helper
def _sink(heap: Heap, slot: int, item: int, key: int) -> None:
    size = heap_size(heap)
    while 2 * slot <= size:
        child = natural(2 * slot)
        child += heap.keys[min(child + 1, size)] > heap.keys[child]
        if heap.keys[child] <= key:
            break
        _place(heap, slot, natural(heap.items[child]), heap.keys[child])
        slot = child
    _place(heap, slot, item, key)


@helper
def _place(heap: Heap, slot: int, item: int, key: int) -> None:
    heap.items[slot], heap.keys[slot], heap.places[item] = item, key, slot
