"""A mesh on its way into another format: its cells in a table for each kind, with flat fields and groups."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from antmesh.arrays import Bools, Floats, Ints, Longs
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.mesh.lattices import Kind
from antmesh.mesh.original import Original, SideSet
from antmesh.mesh.owners import distinct
from antmesh.mesh.polyhedra import Polyhedra
from antmesh.mesh.shapes import DIMENSIONS
from antmesh.reading.formats.cells import Array

Fields = dict[str, Array]

NOT_PLAIN = r"[^A-Za-z0-9_:.+-]"
"""Characters that the stricter formats do not allow in a field's name."""


class Table(NamedTuple):
    kind: Kind
    nodes: Any
    """A row for each cell, or `Polyhedra`."""

    @property
    def dimension(self) -> int:
        return DIMENSIONS[self.kind.shape]

    @property
    def used(self) -> Array:
        return self.nodes.corners if isinstance(self.nodes, Polyhedra) else self.nodes

    def renumbered(self, numbers: Array) -> "Table":
        is_ragged = isinstance(self.nodes, Polyhedra)
        return self._replace(nodes=self.nodes.renumbered(numbers) if is_ragged else numbers[self.nodes])


class Group(NamedTuple):
    """Nodes, or cells of one dimension. A set that spans dimensions is several groups of one name."""

    name: str
    members: Longs
    dimension: int = 0
    number: int = 0
    """0 if the file gives none."""
    is_named: bool = True
    """False if the name is only made from the number."""
    is_tag: bool = False
    """Whether a field of group numbers already tells all there is to it."""


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    points: Floats
    tables: list[Table]
    kinds: Ints
    """Each cell's table. A table's rows are in the order of its cells."""
    cell_fields: Fields
    node_fields: Fields
    groups: list[Group]
    node_groups: list[Group]
    side_sets: list[SideSet]
    space: int
    """How many coordinates the file gave a node."""
    original: Original

    @cached_property
    def dimensions(self) -> Array:
        return np.array([table.dimension for table in self.tables], np.int8)[self.kinds]

    @cached_property
    def rows(self) -> Longs:
        """Each cell's row in its table."""
        rows = np.empty(len(self.kinds), np.int64)
        for _, cells in self.by_kind():
            rows[cells] = np.arange(len(cells))
        return rows

    def by_kind(self) -> Iterator[tuple[Table, Longs]]:
        """Each table that has cells, and those cells."""
        for index, table in enumerate(self.tables):
            if len(table.nodes):
                yield table, np.flatnonzero(self.kinds == index)

    def table_of(self, cells: Longs) -> Table:
        """Of some cells of one kind, in rising order."""
        table = self.tables[self.kinds[cells[0]]]
        return (
            table if len(cells) == len(table.nodes) else table._replace(nodes=table.nodes[self.rows[cells]])
        )

    def only_cells(self, kept: Bools) -> "Grid":
        cells = np.flatnonzero(kept)
        places, kinds, rows = _places(cells, len(kept)), self.kinds[cells], self.rows[cells]
        return replace(
            self,
            tables=[
                table._replace(nodes=table.nodes[rows[kinds == index]])
                for index, table in enumerate(self.tables)
            ],
            kinds=kinds,
            cell_fields={name: values[cells] for name, values in self.cell_fields.items()},
            groups=_moved(self.groups, places),
            side_sets=[
                sides._replace(
                    cells=places[sides.cells[kept[sides.cells]]], sides=sides.sides[kept[sides.cells]]
                )
                for sides in self.side_sets
            ],
        )

    def used_nodes(self) -> Bools:
        used = np.zeros(len(self.points), np.bool_)
        for table in self.tables:
            used[table.used] = True
        return used

    def only_nodes(self, kept: Bools) -> "Grid":
        nodes = np.flatnonzero(kept)
        places = _places(nodes, len(kept))
        return replace(
            self,
            points=self.points[nodes],
            tables=[table.renumbered(places) for table in self.tables],
            node_fields={name: values[nodes] for name, values in self.node_fields.items()},
            node_groups=_moved(self.node_groups, places),
        )

    def with_fields(self, change: Callable[[Fields], Fields]) -> "Grid":
        return replace(self, cell_fields=change(self.cell_fields), node_fields=change(self.node_fields))

    def without_fields(self, *names: str) -> "Grid":
        return self.with_fields(lambda fields: {name: fields[name] for name in fields if name not in names})

    def numbered(self) -> tuple["Grid", Array, Array]:
        """The numbers of the cells and nodes: the file's own, which then need no field, if they can serve."""
        fields, numbers = (dict(self.cell_fields), dict(self.node_fields)), []
        for own, name, size in zip(
            fields, (ELEMENT_ID, NODE_ID), (len(self.kinds), len(self.points)), strict=True
        ):
            numbers.append(
                own.pop(name).astype(np.int64) if are_numbers(own.get(name)) else np.arange(1, size + 1)
            )
        return replace(self, cell_fields=fields[0], node_fields=fields[1]), numbers[0], numbers[1]


def gathered(blocks: Iterable[Table]) -> tuple[list[Table], Ints]:
    """Cells that come block after block, as the `tables` and `kinds` of a grid."""
    lists: dict[Kind, tuple[int, list[Any]]] = {}
    indices, sizes = [], []
    for kind, nodes in blocks:
        index, own = lists.setdefault(kind, (len(lists), []))
        own.append(nodes)
        indices.append(index)
        sizes.append(len(nodes))
    tables = [
        Table(kind, own[0] if len(own) == 1 else np.concatenate(own) if kind.width else Polyhedra.joined(own))
        for kind, (_, own) in lists.items()
    ]
    return tables, np.repeat(np.array(indices, np.int32), sizes)


def classes(*keys: Array) -> list[Longs]:
    """The places at which all keys are alike, in the order of their first appearance."""
    changes = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    firsts = np.append(0, np.flatnonzero(changes) + 1)
    _, seen, alike = np.unique(
        np.column_stack([key[firsts] for key in keys]), axis=0, return_index=True, return_inverse=True
    )
    labels = np.repeat(np.argsort(np.argsort(seen))[alike.ravel()], np.diff(firsts, append=len(keys[0])))
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def are_numbers(values: Array | None) -> bool:
    """Whether they can number cells or nodes in every format."""
    if values is None or values.ndim != 1 or not 0 < values.min() <= values.max() < 2**31:
        return False
    is_whole = values.dtype.kind != "f" or (values == np.floor(values)).all()
    return bool(is_whole and ((values[1:] > values[:-1]).all() or len(distinct(values)) == len(values)))


def continued(numbers: Array, places: Longs, name: str) -> Array:
    """A field with further rows, copied from these places. The field of numbers goes on counting."""
    if name in (ELEMENT_ID, NODE_ID) and numbers.ndim == 1:
        return np.concatenate([numbers, numbers.max() + 1 + np.arange(len(places))])
    return np.concatenate([numbers, numbers[places]])


def allowed_names(names: Iterable[str], forbidden: str, longest: int | None = None) -> dict[str, str]:
    """A different name for each, of at most `longest` bytes."""

    def cut(name: str, spare: int = 0) -> str:
        return name.encode(errors="replace")[: longest and longest - spare].decode(errors="ignore")

    given, taken = dict.fromkeys(names, ""), set()
    for name in given:
        stem = allowed = cut(re.sub(forbidden, "_", name)) or "_"
        endings = (f"_{number}" for number in count(2))
        while allowed in taken or (allowed != name and allowed in given):
            ending = next(endings)
            allowed = cut(stem, len(ending)) + ending
        given[name] = allowed
        taken.add(allowed)
    return given


def renamed(fields: Fields, forbidden: str, longest: int | None = None) -> Fields:
    return {new: fields[old] for old, new in allowed_names(fields, forbidden, longest).items()}


def with_widths(fields: Fields, *widths: int) -> Fields:
    """A field with another number of components becomes one field a component."""
    split = {}
    for name, values in fields.items():
        if values.ndim == 1 or values.shape[1] in widths:
            split[name] = values
        else:
            split |= {f"{name}_{axis}": column for axis, column in enumerate(values.T)}
    return split


def _places(chosen: Longs, size: int) -> Array:
    places = np.full(size, -1, np.int32)
    places[chosen] = np.arange(len(chosen))
    return places


def _moved(groups: list[Group], places: Ints) -> list[Group]:
    """A group that is left empty stays, so that every submesh gives the others the same numbers."""
    found = ((group, places[group.members]) for group in groups)
    return [group._replace(members=members[members >= 0].astype(np.int64)) for group, members in found]
