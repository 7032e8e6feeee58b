"""Cells as the kinds that a format has, where that leaves their geometry as it is."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from antmesh.errors import InputError
from antmesh.mesh.elements import NODE_ID
from antmesh.mesh.lattices import (
    LAGRANGE,
    QUADRATIC,
    Kind,
    completion,
    is_straight,
    matching,
    places,
)
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.writing.editing import Tell
from antmesh.writing.grid import Grid, Table, continued, gathered

Has = Callable[[Kind], bool]


class Change(NamedTuple):
    kind: Kind
    columns: Any
    """Which of the cell's nodes, with any that are added, each of the new kind's is."""
    added: Any = None
    """For each node to add, the weights of the cell's own."""


def change_for(table: Table, points: Any, has: Has, title: str) -> Change | None:
    """None if the format has the table's kind."""
    kind, shape = table.kind, table.kind.shape
    if has(kind):
        return None
    added = completion(kind)
    whole = kind if added is None else Kind(f"{shape}{kind.width + len(added)}", kind.width + len(added))
    if (own := places(whole)) is not None:
        for name in (f"{shape}{whole.width}", LAGRANGE.get(shape, shape)):
            other = Kind(name, whole.width)
            if has(other) and (theirs := places(other)) is not None:
                return Change(other, matching(own, theirs), added)
    if not is_straight(kind, table.nodes, points):
        raise InputError(f"{title} has no {_worded(kind)}, and these are curved, so their shape would change")
    if own is not None and added is None:
        for name in reversed(QUADRATIC):
            other = Kind(name, int(name.lstrip("abcdefghijklmnopqrstuvwxyz")))
            if other.shape == shape and has(other) and min(matching(own, places(other))) >= 0:
                return Change(other, matching(own, places(other)))
    return Change(Kind(shape, CORNER_COUNTS[shape]), slice(CORNER_COUNTS[shape]))


def fitted(grid: Grid, has: Has, title: str, tell: Tell) -> Grid:
    tables = list(grid.tables)
    for index, table in enumerate(tables):
        if change := change_for(table, grid.points, has, title):
            nodes, lack = table.nodes, f"{title} has no {_worded(table.kind)}"
            if change.added is not None:
                grid, nodes = _with_nodes(grid, nodes, change.added)
                tell(f"{lack}, so nodes are added inside them. Their shape and order stay.")
            elif change.kind.width < table.kind.width:
                tell(f"{lack}. These are straight, so they keep their shape as {_worded(change.kind)}.")
            tables[index] = Table(change.kind, nodes[:, change.columns])
    if len({table.kind for table in tables}) == len(tables):
        return replace(grid, tables=tables)
    firsts = np.flatnonzero(np.diff(grid.kinds, prepend=-1))
    stretches = zip(
        grid.kinds[firsts], grid.rows[firsts], np.diff(firsts, append=len(grid.kinds)), strict=True
    )
    tables, kinds = gathered(
        Table(tables[index].kind, tables[index].nodes[row : row + size]) for index, row, size in stretches
    )
    return replace(grid, tables=tables, kinds=kinds)


def _worded(kind: Kind) -> str:
    if kind.name.startswith("partial_"):
        return f"{kind.shape} cells with only some of their mid-side nodes"
    family = "Bézier " * ("BEZIER" in kind.name) + "incomplete " * (completion(kind) is not None)
    return f"{family}{kind.shape} cells of {kind.width} nodes"


def _with_nodes(grid: Grid, nodes: Any, weights: Any) -> tuple[Grid, Any]:
    """Real fields are interpolated at the new nodes, and others are those of the cell's first."""

    def interpolated(values: Any) -> Any:
        inside = np.einsum("an,cn...->ca...", weights, values[nodes]).astype(values.dtype)
        return np.concatenate([values, inside.reshape(-1, *values.shape[1:])])

    firsts = np.repeat(nodes[:, 0], len(weights))
    fields = {
        name: interpolated(values)
        if values.dtype.kind == "f" and name != NODE_ID
        else continued(values, firsts, name)
        for name, values in grid.node_fields.items()
    }
    new = len(grid.points) + np.arange(len(firsts), dtype=nodes.dtype).reshape(len(nodes), -1)
    return replace(grid, points=interpolated(grid.points), node_fields=fields), np.hstack([nodes, new])
