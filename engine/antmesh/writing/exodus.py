"""Exodus II."""

import re
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from antmesh.arrays import Longs
from antmesh.mesh.lattices import QUADRATIC, Kind
from antmesh.mesh.original import BACK, Original
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.exodus import ORDERS, exodus_sides
from antmesh.reading.partitions import FIELD
from antmesh.writing.editing import Parts, Tell, displaced, free_name
from antmesh.writing.grid import NOT_PLAIN, Fields, Grid, allowed_names, classes, renamed, with_widths
from antmesh.writing.groups import as_side_sets, free_numbers
from antmesh.writing.netcdf import Dataset

_FIELD_LENGTH, _NAME_LENGTH = 32, 80
_MOST_BLOCKS = 1000
_WORDS = {"vertex": "SPHERE", "line": "BAR", "triangle": "TRI", "quad": "QUAD", "hexahedron": "HEX"}
_KINDS = {*CORNER_COUNTS, *QUADRATIC, "triangle7"} - {"wedge12", "hexahedron24"}


class Named(NamedTuple):
    """A block or a set."""

    name: str
    number: int
    members: Longs
    sides: Any = None


def has(kind: Kind) -> bool:
    return kind.name in _KINDS or kind.name.startswith("exodus_")


def write(path: Path, grid: Grid) -> None:
    grid, cell_numbers, node_numbers = grid.numbered()
    # A deck may give each element its own property. Their field then serves better than a block for each.
    if sum(group.is_tag for group in grid.groups) > _MOST_BLOCKS and not grid.original.block_types:
        grid = replace(grid, groups=[group for group in grid.groups if not group.is_tag])
    is_flat = grid.dimensions.max() < 3 and not grid.points[:, 2].any() and not grid.original.has_shells
    space = 2 if is_flat else 3
    blocks, element_sets = _blocks(grid)
    order = np.concatenate([block.members for block in blocks])
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(1, len(order) + 1)

    file = _empty(space)
    for axis, values in zip("xyz"[:space], grid.points.T, strict=False):
        file.put(f"coord{axis}", "num_nodes", values)
    file.put("node_num_map", "num_nodes", node_numbers.astype("i4"))
    file.put("elem_num_map", "num_elem", cell_numbers[order].astype("i4"))
    taken: set[str] = set()
    _put_list(file, "eb", "num_el_blk", blocks, taken)
    # For each block, Exodus's number for each of our sides.
    side_numbers, block_of = np.zeros((len(blocks), 8), np.int32), np.empty(len(order), np.int32)
    for index, block in enumerate(blocks):
        kind, nodes = grid.table_of(block.members)
        name = grid.original.block_types.get(block.number) or _type_name(kind, space, bool(grid.side_sets))
        nodes = nodes[:, np.argsort(ORDERS[kind.name])] if kind.name in ORDERS else nodes
        shape = f"num_el_in_blk{index + 1} num_nod_per_el{index + 1}"
        file.put(f"connect{index + 1}", shape, np.add(nodes, 1, dtype="i4"), elem_type=name)
        sides = np.array(exodus_sides(kind.shape, name, space), int)
        side_numbers[index, sides - BACK], block_of[block.members] = np.arange(1, len(sides) + 1), index

    side_sets = [Named(*sides) for sides in chain(grid.side_sets, as_side_sets(grid))]
    for index, (_, _, cells, sides) in _put_list(file, "ss", "num_side_sets", side_sets, taken):
        file.put(f"elem_ss{index}", f"num_side_ss{index}", places[cells])
        file.put(
            f"side_ss{index}",
            f"num_side_ss{index}",
            np.maximum(side_numbers[block_of[cells], sides - BACK], 1),
        )
    node_sets = [Named(group.name, group.number, group.members) for group in grid.node_groups]
    for index, nodes in _put_list(file, "ns", "num_node_sets", node_sets, taken):
        file.put(f"node_ns{index}", f"num_nod_ns{index}", nodes.members.astype("i4") + 1)
    for index, own in _put_list(file, "els", "num_elem_sets", element_sets, taken):
        file.put(f"elem_els{index}", f"num_ele_els{index}", places[own.members])

    grid = grid.without_fields("block") if grid.original.block_types else grid
    grid = grid.with_fields(lambda fields: renamed(with_widths(fields), NOT_PLAIN, _FIELD_LENGTH))
    sizes = {index: len(block.members) for index, block in enumerate(blocks, 1)}
    _put_fields(
        file, {name: values[order] for name, values in grid.cell_fields.items()}, grid.node_fields, sizes
    )
    file.write(path)


def add(path: Path, original: Original, parts: Parts, tell: Tell) -> None:
    path.write_bytes(original.data)
    file = Dataset.read(path)
    _put_fields(
        file, {FIELD: parts.cells}, {} if parts.nodes is None else {FIELD: parts.nodes}, original.layout
    )
    file.write(path)


def _empty(space: int) -> Dataset:
    versions = dict.fromkeys(("api_version", "version"), np.float32(5.22))
    sizes = {"floating_point_word_size": 8, "file_size": 1, "maximum_name_length": _NAME_LENGTH}
    attributes = versions | {name: np.int32(size) for name, size in sizes.items()} | {"title": "antmesh"}
    file = Dataset("NETCDF4", attributes, {"len_string": 33, "len_line": 81, "four": 4})
    file.put("coor_names", "num_dim len_name", _letters(list("xyz"[:space]), _NAME_LENGTH + 1))
    return file


def _type_name(kind: Kind, space: int, has_sides: bool) -> str:
    """VTK misreads a SHELL9, so that name is kept for when a side set may need its front or back."""
    is_shell = kind.shape == "quad" and space == 3 and (kind.width < 9 or has_sides)
    word = "SHELL" if is_shell else _WORDS.get(kind.shape, kind.shape.upper())
    return word if kind.shape == "vertex" else f"{word}{kind.width}"


def _blocks(grid: Grid) -> tuple[list[Named], list[Named]]:
    """A block has cells of one kind, and no cell is in two. Groups that cannot be blocks are element sets."""
    top, owner = grid.dimensions.max(), np.full(len(grid.kinds), -1)
    for index, group in enumerate(grid.groups):
        if (group.number or index < _MOST_BLOCKS) and (owner[group.members] < 0).all():
            owner[group.members] = index
    blocks, held = [], set()
    for members in classes(owner, grid.kinds):
        if (index := owner[members[0]]) < 0:
            blocks.append(Named("", 0, members))
            continue
        group, kind = grid.groups[index], grid.tables[grid.kinds[members[0]]].kind
        # A group of boundary cells leaves its name to its side set.
        is_alone = len(members) == len(group.members) and (
            group.dimension != top - 1 or grid.original.block_types
        )
        name = group.name if is_alone else f"{group.name}_{kind.name}"
        blocks.append(Named(name if group.is_named else "", group.number, members))
        held |= {index} if len(members) == len(group.members) else set()
    # Elements have the first claim to a number.
    ranked = sorted(range(len(blocks)), key=lambda index: -grid.dimensions[blocks[index].members[0]])
    claims = {blocks[index].number: index for index in reversed(ranked)}
    numbers = free_numbers(
        [(0, block.number * (claims[block.number] == index)) for index, block in enumerate(blocks)]
    )
    blocks = [block._replace(number=number) for block, number in zip(blocks, numbers, strict=True)]
    others = (group for index, group in enumerate(grid.groups) if index not in held and len(group.members))
    return blocks, [Named(group.name, group.number, group.members) for group in others]


def _put_list(
    file: Dataset, kind: str, dimension: str, items: list[Named], taken: set[str]
) -> list[tuple[int, Named]]:
    """Their numbers and names. Returns those that have members, each with its place from 1."""
    if items:
        allowed, names = allowed_names((item.name for item in items), r"[\x00-\x1f]", _NAME_LENGTH - 8), []
        for item in items:
            # ParaView and the SEACAS tools refuse a file in which a block and a set share a name.
            name = allowed[item.name]
            ending = free_name(name.lower(), taken)[len(name.lower()) :]
            is_made = re.fullmatch(rf"|(node|side)_set_{item.number}", item.name)
            names.append("" if is_made else name + ending)
            taken.add(names[-1].lower())
        numbers = free_numbers([(0, item.number) for item in items])
        file.put(f"{kind}_status", dimension, np.array([len(item.members) > 0 for item in items], "i4"))
        file.put(f"{kind}_prop1", dimension, np.array(numbers, "i4"), name="ID")
        file.put(f"{kind}_names", f"{dimension} len_name", _letters(names, _NAME_LENGTH + 1))
    return [(index, item) for index, item in enumerate(items, 1) if len(item.members)]


def _put_fields(file: Dataset, on_cells: Fields, on_nodes: Fields, sizes: dict[int, int]) -> None:
    """After the file's own, at each of its time steps. `sizes` has those of the blocks, by their places."""
    real = file.variables["coordx" if "coordx" in file.variables else "coord"].values.dtype
    if not (steps := file.dimensions.get("time_step")):
        file.unlimited.add("time_step")
        for name, item in list(file.variables.items()):
            if item.dimensions[:1] == ("time_step",):
                file.variables[name] = item._replace(
                    values=np.zeros((1, *item.values.shape[1:]), item.values.dtype)
                )
        file.put("time_whole", "time_step", np.zeros(steps := 1, real))

    def timed(values: Array) -> Array:
        return np.broadcast_to(values.astype(real), (steps, *values.shape))

    known = _put_names(file, "elem", list(on_cells))
    for number, values in enumerate(on_cells.values(), known + 1):
        for (block, size), end in zip(sizes.items(), np.cumsum(list(sizes.values())), strict=True):
            if size:
                name = f"vals_elem_var{number}eb{block}"
                file.put(name, f"time_step num_el_in_blk{block}", timed(values[end - size : end]))
    if on_cells:
        table = [
            [
                f"vals_elem_var{number + 1}eb{block + 1}" in file.variables
                for number in range(known + len(on_cells))
            ]
            for block in range(file.dimensions["num_el_blk"])
        ]
        file.put("elem_var_tab", "num_el_blk num_elem_var", np.array(table, "i4"))
    known = _put_names(file, "nod", list(on_nodes))
    # Files of the older kind, which have all coordinates in one array, have all node fields in one too.
    if on_nodes and ("vals_nod_var" in file.variables or (not known and "coord" in file.variables)):
        old = [file.variables["vals_nod_var"].values] if known else []
        together = np.concatenate([*old, timed(np.array(list(on_nodes.values())))], axis=1)
        file.put("vals_nod_var", "time_step num_nod_var num_nodes", together)
    else:
        for number, values in enumerate(on_nodes.values(), known + 1):
            file.put(f"vals_nod_var{number}", "time_step num_nodes", timed(values))


def _put_names(file: Dataset, place: str, names: list[str]) -> int:
    """Returns how many fields the file had."""
    key, old = f"name_{place}_var", file.variables.get(f"name_{place}_var")
    length = old.dimensions[1] if old else "len_name" if "len_name" in file.dimensions else "len_string"
    letters = _letters(names, width := file.dimensions.get(length, _FIELD_LENGTH + 1))
    if old:
        own = [row.tobytes().partition(b"\0")[0].decode("latin-1").strip() for row in old.values]
        letters = np.concatenate([old.values, letters])
        for index in (index for index, name in enumerate(own) if name in names):
            letters[index] = _letters([displaced(own[index], own)], width)[0]
    if names:
        file.put(key, f"num_{place}_var {length}", letters)
    return len(letters) - len(names)


def _letters(names: list[str], width: int) -> Array:
    return np.array([name.encode() for name in names], f"S{width}").view("S1").reshape(-1, width)
