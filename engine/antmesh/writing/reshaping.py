"""Copies of a meshio mesh, with its fields or blocks changed to suit a format."""

import re
from collections.abc import Callable
from itertools import count
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

NOT_PLAIN = r"[^\w:.+-]"
"""Characters that the stricter formats do not allow in a field's name."""


def rebuilt(mesh: meshio.Mesh, **changes: Any) -> meshio.Mesh:
    """A mesh like this one but for `changes`."""
    kept = {
        name: getattr(mesh, name) for name in ("points", "cells", "point_data", "cell_data", "field_data")
    }
    return meshio.Mesh(**(kept | changes))


def only_blocks(mesh: meshio.Mesh, kept: list[int]) -> meshio.Mesh:
    fields = {name: [blocks[index] for index in kept] for name, blocks in mesh.cell_data.items()}
    return rebuilt(mesh, cells=[mesh.cells[index] for index in kept], cell_data=fields)


def refielded(mesh: meshio.Mesh, change: Callable[[dict[str, Any]], dict[str, Any]]) -> meshio.Mesh:
    """The mesh with `change` made to both its point fields and its cell fields, each a list of blocks."""
    on_points = change({name: [values] for name, values in mesh.point_data.items()})
    return rebuilt(
        mesh,
        cells=list(mesh.cells),
        point_data={name: blocks[0] for name, blocks in on_points.items()},
        cell_data=change({name: list(blocks) for name, blocks in mesh.cell_data.items()}),
        field_data={},
    )


def renamed(fields: dict[str, Any], forbidden: str, longest: int | None = None) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for name, values in fields.items():
        stem = allowed = re.sub(forbidden, "_", name, flags=re.ASCII)[:longest] or "_"
        endings = (f"_{number}" for number in count(2))
        while allowed in result or (allowed != name and allowed in fields):
            ending = next(endings)
            allowed = stem[: longest and longest - len(ending)] + ending
        result[allowed] = values
    return result


def with_widths(fields: dict[str, Any], allowed: Callable[[int], bool]) -> dict[str, Any]:
    """A field with a number of components that is not allowed becomes one field a component."""
    split = {}
    for name, blocks in fields.items():
        if blocks[0].ndim == 1 or allowed(blocks[0].shape[1]):
            split[name] = blocks
        else:
            split |= {f"{name}_{axis}": [b[:, axis] for b in blocks] for axis in range(blocks[0].shape[1])}
    return split


def by_type(mesh: meshio.Mesh) -> meshio.Mesh:
    """The mesh with one block for each type of cell."""
    groups: dict[str, list[int]] = {}
    for index, block in enumerate(mesh.cells):
        groups.setdefault(block.type, []).append(index)

    def joined(blocks: list[NDArray[Any]]) -> list[NDArray[Any]]:
        return [np.concatenate([blocks[index] for index in group]) for group in groups.values()]

    cells = list(zip(groups, joined([block.data for block in mesh.cells]), strict=True))
    return rebuilt(
        mesh, cells=cells, cell_data={name: joined(field) for name, field in mesh.cell_data.items()}
    )
