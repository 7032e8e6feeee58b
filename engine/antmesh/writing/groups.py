"""Groups of cells, nodes and sides: from each way that a file holds them, to each way that another can."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from antmesh.arrays import Longs
from antmesh.mesh.lattices import Kind, side_nodes
from antmesh.mesh.original import BACK, SideSet
from antmesh.mesh.owners import distinct
from antmesh.mesh.shapes import CORNER_COUNTS, side_table
from antmesh.reading.formats.cells import Array, positions
from antmesh.writing.editing import Tell, free_name
from antmesh.writing.grid import Fields, Grid, Group, Table, classes, continued, gathered

if TYPE_CHECKING:
    import meshio

SET_PREFIX, SIDES_PREFIX = "set_", "sides_"
PHYSICAL = "gmsh:physical"
MAX_SET_BYTES = 2**28
# The fields that give each cell's group by number, and the word for a group that has no name.
_TAGS = {PHYSICAL: "physical", "su2:tag": "marker", "block": "block", "netgen:index": "index"}
_TAGS |= {"avsucd:material": "material", "ansys:material": "material", "kratos:property": "property"} | {
    f"{name}:ref": "ref" for name in ("medit", "nastran", "tetgen", "ugrid")
}


def with_groups(grid: Grid, source: "meshio.Mesh") -> Grid:
    """The groups that the mesh has as numbers in a field, as sets, or as the fields of an earlier export."""
    starts = np.cumsum([0, *map(len, source.cells)]).tolist()
    sets = {
        name: np.concatenate([_listed(rows) + start for rows, start in zip(blocks, starts, strict=False)])
        for name, blocks in source.cell_sets.items()
        if not name.startswith("gmsh:") and len(blocks) == len(source.cells)
    }
    cell_fields, cell_sets = _without_sets(grid.cell_fields)
    node_fields, node_sets = _without_sets(grid.node_fields)
    node_sets |= {name: _listed(nodes) for name, nodes in source.point_sets.items()}
    numbers = grid.original.node_set_numbers
    return replace(
        grid,
        cell_fields=cell_fields,
        node_fields=node_fields,
        groups=_cell_groups(grid, cell_sets | sets, source),
        node_groups=[
            Group(name, distinct(nodes[(nodes >= 0) & (nodes < len(grid.points))]), 0, numbers.get(name, 0))
            for name, nodes in node_sets.items()
        ],
    )


def _listed(members: Array | None) -> Longs:
    return np.asarray([] if members is None else members, np.int64).ravel()


def _without_sets(fields: Fields) -> tuple[Fields, dict[str, Longs]]:
    sets = {
        name: np.flatnonzero(values)
        for name, values in fields.items()
        if name.startswith(SET_PREFIX) and values.ndim == 1 and values.any() and np.isin(values, (0, 1)).all()
    }
    others = {name: values for name, values in fields.items() if name not in sets}
    return others, {name.removeprefix(SET_PREFIX): members for name, members in sets.items()}


def _cell_groups(grid: Grid, sets: dict[str, Longs], source: "meshio.Mesh") -> list[Group]:
    names = {
        (dimension, number): name
        for name, rows in source.field_data.items()
        if np.shape(rows)[-1:] == (2,) and np.asarray(rows).dtype.kind in "iu"
        for number, dimension in np.reshape(rows, (-1, 2)).tolist()
    }
    found: dict[tuple[int, str], Group] = {}
    fields = ["block"] if grid.original.format == "exodus" else _TAGS
    field = next((name for name in fields if name in grid.cell_fields), PHYSICAL)

    def add(group: Group) -> None:
        if known := found.get((group.dimension, group.name)):
            members = distinct(np.concatenate([known.members, group.members]))
            group = known._replace(members=members, is_tag=known.is_tag and group.is_tag)
        found[group.dimension, group.name] = group

    tags = grid.cell_fields.get(field, np.empty((0, 0)))
    if tags.ndim == 1 and ((np.abs(tags) < 2**31) & (tags == np.floor(tags))).all():
        for members in classes(grid.dimensions, tags):
            dimension, number = int(grid.dimensions[members[0]]), abs(int(tags[members[0]]))
            name, made = names.get((dimension, number)), f"{_TAGS[field]}_{dimension}_{number}"
            if number:
                is_taken = name and (dimension, name) in found and found[dimension, name].number != number
                label = f"{name}_{number}" if is_taken else name or made
                add(Group(label, members, dimension, number, is_named=bool(name), is_tag=not name))
    numbers = {(dimension, name): number for (dimension, number), name in names.items()}
    for name, cells in sets.items():
        for dimension in np.flatnonzero(np.bincount(grid.dimensions[cells])).tolist():
            members = distinct(cells[grid.dimensions[cells] == dimension])
            word, _, digits = name.rpartition("_")
            if word == f"physical_{dimension}" and digits.isdecimal():
                add(Group(name, members, dimension, int(digits), is_named=False))
                continue
            # An earlier export holds a group's number in one field, and its name in another.
            unnamed = () if names else (key for key, group in found.items() if group.is_tag)
            twin = next((key for key in unnamed if np.array_equal(found[key].members, members)), None)
            add(
                Group(
                    name,
                    members,
                    dimension,
                    found.pop(twin).number if twin else numbers.get((dimension, name), 0),
                )
            )
    # MED has groups of its own, so a field of numbers is only a leftover there.
    return [group for group in found.values() if not (group.is_tag and grid.original.format == "med")]


def free_numbers(wanted: list[tuple[int, int]]) -> list[int]:
    """For each (range, number): that number, unless it is 0 or was given already in that range."""
    spare = count(max([0, *(number for _, number in wanted)]) + 1)
    taken, numbers = set(), []
    for key in wanted:
        numbers.append(key[1] if key[1] > 0 and key not in taken else next(spare))
        taken.add(key)
    return numbers


def families(groups: list[Group], size: int) -> tuple[Longs, list[tuple[int, ...]]]:
    """Those that are in just the same groups are a family. Returns each one's, and each family's groups."""
    family = np.zeros(size, np.int64)
    holders: list[tuple[int, ...]] = [()]
    for index, group in enumerate(groups):
        before = family[group.members]
        present = np.bincount(before) > 0
        family[group.members] = len(holders) - 1 + np.cumsum(present)[before]
        holders += [(*holders[old], index) for old in np.flatnonzero(present).tolist()]
    return family, holders


def cell_families(grid: Grid) -> tuple[Longs, list[tuple[int, ...]]]:
    """Gmsh loses cells if a family, or an entity, has two kinds of one shape. So those are kept apart."""
    family, holders = families(grid.groups, len(grid.kinds))
    shapes = [table.kind.shape for table in grid.tables]
    if len(set(shapes)) == len(shapes):
        return family, holders
    variants = np.array([shapes[:index].count(shape) for index, shape in enumerate(shapes)])
    return family + len(holders) * variants[grid.kinds], holders * (variants.max() + 1)


def as_fields(grid: Grid, tell: Tell, only_nodes: bool = False) -> Grid:
    """For a format without groups. A side set has a bit for each side of a cell."""
    groups = [] if only_nodes else [group for group in grid.groups if not group.is_tag]
    side_sets = [] if only_nodes else grid.side_sets
    names = [{group.name for group in own} for own in (groups, grid.node_groups)]
    if (len(names[0]) + len(side_sets)) * len(grid.kinds) + len(names[1]) * len(grid.points) > MAX_SET_BYTES:
        tell("The mesh's sets are left out: there are too many to write as fields. MED and Exodus hold them.")
        return grid
    cell_fields = _with_masks(grid.cell_fields, groups, len(grid.kinds))
    for name, _, cells, sides in side_sets:
        bits = cell_fields[free_name(SIDES_PREFIX + name, cell_fields)] = np.zeros(len(grid.kinds), np.uint8)
        np.bitwise_or.at(bits, cells, (1 << sides % 8).astype(np.uint8))
    node_fields = _with_masks(grid.node_fields, grid.node_groups, len(grid.points))
    return replace(grid, cell_fields=cell_fields, node_fields=node_fields)


def _with_masks(fields: Fields, groups: list[Group], size: int) -> Fields:
    masks = {group.name: np.zeros(size, np.uint8) for group in groups}
    for group in groups:
        masks[group.name][group.members] = 1
    return fields | {free_name(SET_PREFIX + name, fields): mask for name, mask in masks.items()}


def with_side_cells(grid: Grid) -> Grid:
    """For a format without side sets: each side becomes a cell, with its element's fields, in a group."""
    if not grid.side_sets:
        return grid
    keys = [8 * sides.cells.astype(np.int64) + sides.sides - BACK for sides in grid.side_sets]
    wanted = distinct(np.concatenate(keys))
    cells, sides = wanted // 8, wanted % 8 + BACK
    # A shell's front or back is the shell itself.
    becomes, blocks, parents = cells.copy(), [], [np.empty(0, np.int64)]
    for places in classes(grid.kinds[cells], sides) if len(wanted) else ():
        if sides[places[0]] >= 0:
            table = grid.table_of(cells[places])
            name, columns = side_nodes(table.kind, int(sides[places[0]]))
            becomes[places] = len(grid.kinds) + sum(map(len, parents)) + np.arange(len(places))
            blocks.append(Table(Kind(name, len(columns)), table.nodes[:, columns]))
            parents.append(cells[places])
    tables, kinds = gathered([*grid.tables, *blocks])
    kinds, copied = np.concatenate([grid.kinds, kinds[len(grid.kinds) :]]), np.concatenate(parents)
    fields = {name: continued(values, copied, name) for name, values in grid.cell_fields.items()}
    grown = replace(grid, tables=tables, kinds=kinds, cell_fields=fields, side_sets=[])
    groups, top = list(grid.groups), int(grid.dimensions.max())
    for side_set, own in zip(grid.side_sets, keys, strict=True):
        members = distinct(becomes[np.searchsorted(wanted, own)])
        for dimension in np.unique(grown.dimensions[members]).tolist() or [top - 1]:
            name = free_name(side_set.name, {group.name for group in groups if group.dimension == dimension})
            groups.append(
                Group(name, members[grown.dimensions[members] == dimension], dimension, side_set.number)
            )
    return replace(grown, groups=groups)


def as_side_sets(grid: Grid) -> list[SideSet]:
    """Each group of boundary cells as the sides of elements, if all its cells are such sides."""
    top = grid.dimensions.max()
    groups = [group for group in grid.groups if group.dimension == top - 1]
    if not groups:
        return []
    # The sum of its corners' random codes stands for a side, in whatever order they come.
    codes = np.random.default_rng(0).integers(2**60, size=len(grid.points))
    own, is_used = np.zeros(len(grid.kinds), np.int64), np.zeros(len(grid.points), np.bool_)
    for table, cells in grid.by_kind():
        if table.dimension == top - 1:
            corners = table.nodes[:, : CORNER_COUNTS[table.kind.shape]]
            own[cells], is_used[corners] = codes[corners].sum(axis=1), True
    sums, cells, sides = map(np.concatenate, zip(*_sides_among(grid, is_used, codes), strict=True))
    # Of two elements on an inner boundary the last counts, and that should not be a ghost.
    order = np.lexsort(
        (-cells, -grid.cell_fields.get("ghost", own).reshape(len(own), -1)[cells, 0].astype(int))
    )
    sums, cells, sides = sums[order], cells[order], sides[order]
    found = np.full(len(own), -1)
    found[own != 0] = positions(sums, own[own != 0])
    return [
        SideSet(group.name, group.number, cells[places], sides[places])
        for group in groups
        if (places := found[group.members]).min(initial=0) >= 0
    ]


def _sides_among(grid: Grid, is_used: Array, codes: Longs) -> Iterator[tuple[Longs, Longs, Longs]]:
    top = grid.dimensions.max()
    for table, cells in grid.by_kind():
        if table.dimension == top:
            width = CORNER_COUNTS[table.kind.shape]
            marks = is_used[table.nodes[:, :width].T]
            for side, corners in enumerate(map(list, side_table(table.kind.shape, width))):
                rows = np.flatnonzero(marks[corners].all(axis=0))
                yield codes[table.nodes[rows][:, corners]].sum(axis=1), cells[rows], np.full(len(rows), side)
