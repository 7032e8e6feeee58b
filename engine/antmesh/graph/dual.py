"""The dual graph: a vertex for each element, and an edge where two share a whole side."""

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.errors import InputError
from antmesh.graph.csr import Graph, unweighted
from antmesh.limits import MAX_EDGES, MAX_SHARING
from antmesh.mesh.elements import Mesh


def dual_graph(mesh: Mesh) -> Graph:
    sides = mesh.sides
    most, ends = _measure_rings(sides.twins)
    if most > MAX_SHARING:
        raise InputError(
            f"{most:,} elements share one side, and the limit is {MAX_SHARING:,}. "
            "Remove repeated elements or the hub that joins them, or use the nodal graph."
        )
    if ends > 2 * MAX_EDGES:
        raise InputError(
            f"its dual graph would have {ends // 2:,} edges, and the limit is {MAX_EDGES:,}. "
            "Remove repeated elements, or use a coarser mesh."
        )
    return unweighted(*_join(sides.element_starts, sides.elements, sides.twins, ends))


@kernel
def _measure_rings(twins: Ints) -> tuple[int, int]:
    """The most sides that coincide, and how many ordered pairs of sides do."""
    most, pairs = 0, 0
    for side, twin in enumerate(twins):
        if 0 <= twin < side:  # A ring rises, and so turns back just once.
            size = 2
            while twins[twin] != side:
                twin, size = twins[twin], size + 1
            most, pairs = max(most, size), pairs + size * (size - 1)
    return most, pairs


@kernel
def _join(element_starts: Longs, elements: Ints, twins: Ints, room: int) -> tuple[Ints, Ints]:
    starts = np.zeros(len(element_starts), np.int32)
    neighbours = np.empty(room, np.int32)
    met_by = np.full(len(starts), -1, np.int32)
    count = 0
    for element in range(len(starts) - 1):
        met_by[element] = element
        for side in range(element_starts[element], element_starts[element + 1]):
            twin = twins[side]
            while twin >= 0 and twin != side:
                other = elements[twin]
                if met_by[other] != element:
                    met_by[other], neighbours[count] = element, other
                    count += 1
                twin = twins[twin]
        starts[element + 1] = count
    return starts, neighbours[:count]
