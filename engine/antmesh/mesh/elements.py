"""A mesh as the rest of antmesh sees it. Element i is vertex i of the dual graph."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Floats, Ints, Longs
from antmesh.mesh.polyhedra import Polyhedra, running_sum
from antmesh.mesh.sides import Block, Sides, find_sides

if TYPE_CHECKING:
    import meshio

ELEMENT_ID = "element_id"
NODE_ID = "node_id"
"""The fields that keep a file's own numbers, where they are not just positions."""


class Incidence(NamedTuple):
    """Element i has the nodes `nodes[starts[i] : starts[i + 1]]`."""

    starts: Longs
    nodes: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    points: Floats
    """Three coordinates for every node of the file, in its order, used or not."""
    blocks: tuple[Block, ...]
    """The elements in the file's order. A file that alternates shapes has many blocks."""
    dimension: int
    source: "meshio.Mesh"
    """All that was read: higher-order nodes, boundary cells, fields and sets."""
    cell_elements: tuple[Ints, ...]
    """For each block of `source.cells`, each cell's element; -1 for a cell of another dimension."""
    weld: bool | float = False
    """The option of `load` that it was built with, like the last three."""
    welded: Ints | None = None
    """After welding, the node that stands for each node in `blocks`."""
    tolerance: float | None = None
    periodic: bool = False
    hanging: bool = False

    @cached_property
    def element_count(self) -> int:
        return sum(len(block.corners) for block in self.blocks)

    @cached_property
    def sides(self) -> Sides:
        sides = find_sides(self.blocks, len(self.points), self.dimension)
        # An OpenFOAM baffle is a wall between two solids that share its nodes.
        baffles = getattr(self.source, "baffles", ())
        return sides.parted(np.asarray(baffles)) if len(baffles) and self.dimension == 3 else sides

    @cached_property
    def boundary(self) -> Longs:
        """The sides that have nothing across them."""
        twins = self.sides.twins
        return np.flatnonzero(twins == np.arange(len(twins), dtype=np.int32))

    @cached_property
    def corners(self) -> Incidence:
        """Every element's corners, whatever its block."""
        return incidence([block.faces or block.corners for block in self.blocks])

    @cached_property
    def nodes(self) -> Incidence:
        """Every element's nodes as the file gives them: higher-order ones too, and not welded."""
        rows, seen = [], 0
        for cells, elements in zip(self.source.cells, self.cell_elements, strict=True):
            first = first_copies(elements, seen)
            if len(first):
                given = Polyhedra.of(cells.data) if _is_ragged(cells) else cell_nodes(cells)
                rows.append(given if len(first) == len(cells) else given[first])
                seen += len(first)
        return incidence(rows)

    @cached_property
    def centroids(self) -> Floats:
        """The mean of each element's corners."""
        starts, nodes = self.corners
        sums = [np.add.reduceat(axis[nodes], starts[:-1]) for axis in self.points.T]
        return np.column_stack(sums) / np.diff(starts)[:, None]

    @cached_property
    def element_ids(self) -> Longs:
        """The number that each element has in the file; its position from 0 if the file gives none."""
        if ELEMENT_ID in self.source.cell_data:
            given = self.cell_field(ELEMENT_ID)
            if given.ndim == 1 and given.dtype.kind in "iuf" and (np.abs(given) < 2**53).all():
                return given.astype(np.int64)
        return first_copies(np.concatenate(self.cell_elements))

    @property
    def field_names(self) -> list[str]:
        return list(self.source.cell_data)

    def cell_field(self, name: str) -> NDArray[Any]:
        """One of `field_names`, with a value or a row of values for each element."""
        pairs = zip(self.source.cell_data[name], self.cell_elements, strict=True)
        kept = [(values, elements) for values, elements in pairs if len(elements) and elements[0] >= 0]
        values, elements = map(np.concatenate, zip(*kept, strict=True))
        field = values[first_copies(elements)]
        return field[:, 0] if field.shape[1:] == (1,) else field

    def __repr__(self) -> str:
        shapes = ", ".join(dict.fromkeys(block.shape for block in self.blocks))
        return f"<Mesh: {self.element_count:,} elements ({shapes}), {len(self.points):,} nodes>"


def first_copies(elements: Ints, seen: int = 0) -> Longs:
    """The positions at which elements from `seen` on first appear; they appear in rising order."""
    return np.flatnonzero(elements > np.maximum.accumulate(np.append(seen - 1, elements))[:-1])


def cell_nodes(cells: "meshio.CellBlock") -> NDArray[Any]:
    """One row of nodes for each cell. A cell with fewer nodes than others of its block repeats some."""
    if not _is_ragged(cells):
        # A Nastran element may have only some of its mid-side nodes, for which there is no type of cell.
        return getattr(cells, "all_nodes", cells.data)
    starts, nodes = Polyhedra.of(cells.data).nodes
    sizes = np.diff(starts)
    return np.column_stack([nodes[starts[:-1] + step % sizes] for step in range(sizes.max())])


def incidence(blocks: Sequence[NDArray[Any] | Polyhedra]) -> Incidence:
    sizes, nodes = [], []
    for block in blocks:
        if isinstance(block, Polyhedra):
            sizes.append(np.diff(block.nodes[0]))
            nodes.append(block.nodes[1])
        else:
            sizes.append(np.full(len(block), block.shape[1]))
            nodes.append(block.ravel())
    return Incidence(
        running_sum(np.concatenate(sizes)), np.concatenate(nodes, dtype=np.int32, casting="unsafe")
    )


def _is_ragged(cells: "meshio.CellBlock") -> bool:
    return cells.type.startswith("polyhedron")
