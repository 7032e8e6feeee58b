"""Gmsh: version 4.1 from any mesh, or the user's own file of any version with a part field."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

import numpy as np

from antmesh.mesh import meshio_internals as internals
from antmesh.mesh.elements import NODE_ID, Mesh
from antmesh.mesh.lattices import Kind
from antmesh.mesh.original import Original
from antmesh.reading.formats.gmsh import Contents, Section, sections_of
from antmesh.reading.formats.gmsh_sections import Layout
from antmesh.reading.partitions import FIELD
from antmesh.writing.editing import Edit, Parts, Tell, appended, displaced, editable, write_edited
from antmesh.writing.gmsh_partitions import partitioned_sections, repartitioned
from antmesh.writing.gmsh_sections import Block, Entity, blocks, element_block, entities, field, section
from antmesh.writing.grid import Grid, allowed_names, are_numbers, classes, renamed, with_widths
from antmesh.writing.groups import PHYSICAL, cell_families, free_numbers, with_side_cells

GEOMETRICAL = "gmsh:geometrical"
_FORBIDDEN, _NAME_LENGTH = r'["\x00-\x1f]', 127
_FIELD_NAME = re.compile(rb'\s*\d+\s+"(.*)"')


def has(kind: Kind) -> bool:
    return kind.name in internals.meshio_to_gmsh_type


def write(path: Path, grid: Grid, k: int = 0) -> None:
    """Text if the mesh came as text. With `k`, it has that many partitions."""
    grid, cell_tags, node_tags = with_side_cells(grid).numbered()
    layout = Layout(41, not grid.original.is_text, 8)
    numbers = free_numbers([(group.dimension, group.number) for group in grid.groups])
    listed, stretches = _entities(grid, numbers)
    elements = [
        element_block(tag, grid.table_of(cells), cell_tags[cells], node_tags) for tag, cells in stretches
    ]
    order = np.concatenate([cells for _, cells in stretches])
    nodes = [Block(max(listed)[:2], node_tags, grid.points)]
    places = {
        tag: grid.points[grid.table_of(cells).nodes[0, 0]]
        for tag, cells in stretches
        if not grid.dimensions[cells[0]]
    }
    if k:
        groups = {entity[:2]: entity.groups for entity in listed}
        body = partitioned_sections(nodes, elements, grid.cell_fields[FIELD][order], groups, k, layout)
    else:
        body = chain(
            section("Nodes", blocks(nodes, layout), layout),
            section("Elements", blocks(elements, layout), layout),
        )
    grid = grid.without_fields(PHYSICAL, GEOMETRICAL)
    grid = grid.with_fields(lambda fields: renamed(with_widths(fields, 3, 9), _FORBIDDEN, _NAME_LENGTH))
    with path.open("wb") as stream:
        stream.writelines(
            section("MeshFormat", [b"4.1 1 8\n\1\0\0\0" if layout.binary else b"4.1 0 8\n"], layout)
        )
        stream.writelines(_physical_names(grid, numbers))
        stream.writelines(section("Entities", entities(listed, grid.points, places, layout), layout))
        stream.writelines(body)
        for name, values in grid.node_fields.items():
            stream.writelines(field("NodeData", name, node_tags, values, layout))
        for name, values in grid.cell_fields.items():
            stream.writelines(field("ElementData", name, cell_tags[order], values[order], layout))


def without_gaps(grid: Grid, tell: Tell) -> Grid:
    """gmshToFoam crashes on version 4.1 unless the nodes count from 1 without a gap."""
    numbers, fields = grid.node_fields.get(NODE_ID), dict(grid.node_fields)
    is_for_foam = grid.original.is_text and grid.dimensions.max() == 3
    if numbers is None or not is_for_foam or not are_numbers(numbers) or numbers.max() == len(numbers):
        return grid
    fields[name := displaced(NODE_ID, fields)] = fields.pop(NODE_ID)
    tell(f"The nodes are numbered without gaps, as gmshToFoam needs. The field {name!r} has their numbers.")
    return replace(grid, node_fields=fields)


def add(
    path: Path, original: Original, parts: Parts, tell: Tell, k: int = 0, mesh: Mesh | None = None
) -> None:
    """With `k` and the mesh, the file is also given that many partitions."""
    contents: Contents = original.layout
    data, ending = (original.data, b"\n") if contents.layout.binary else editable(original.data)
    sections, edits = list(sections_of(data)), list[Edit]()
    if k and mesh:
        edits, kept = repartitioned(data, sections, contents, mesh, parts.cells, k, tell)
        contents, parts = (
            contents._replace(element_tags=contents.element_tags[kept]),
            parts._replace(cells=parts.cells[kept]),
        )
    elif contents.parents:
        tell(
            "Gmsh will still show the file's earlier partitions. Ask for a partitioned file to replace them."
        )
    write_edited(path, data, [*edits, *_field_edits(data, sections, contents, parts)], ending)


def _field_edits(data: bytes, sections: list[Section], contents: Contents, parts: Parts) -> Iterator[Edit]:
    fields = (
        ("ElementData", contents.element_tags, parts.cells),
        ("NodeData", contents.node_tags, parts.nodes),
    )
    found = ((kind, _FIELD_NAME.match(data, start)) for kind, start, _ in sections if kind.endswith("Data"))
    names = [(kind, name) for kind, name in found if name]
    new = displaced(FIELD, [name[1].decode("latin-1") for _, name in names]).encode()
    for kind, tags, values in fields:
        if values is not None:
            yield from (
                Edit(*name.span(1), new) for own, name in names if (own, name[1]) == (kind, FIELD.encode())
            )
            yield appended(data, b"".join(field(kind, FIELD, tags, values, contents.layout)))


def _entities(grid: Grid, numbers: list[int]) -> tuple[list[Entity], list[tuple[int, np.ndarray]]]:
    """Gmsh groups entities, not cells. Also returns the cells of each kind in each, with its tag."""
    family, holders = cell_families(grid)
    own = grid.cell_fields.get(GEOMETRICAL)
    is_usable = own is not None and own.ndim == 1 and (np.abs(own) < 2**30).all()
    shapes = own.astype(np.int64) if own is not None and is_usable else np.zeros(len(family), np.int64)
    spare = count(max(int(shapes.max()), 0) + 1)
    found: dict[tuple[int, int, int], Entity] = {}
    taken, stretches = set(), []
    for cells in classes(shapes, family, grid.kinds):
        dimension, tag, kin = key = (
            int(grid.dimensions[cells[0]]),
            int(shapes[cells[0]]),
            int(family[cells[0]]),
        )
        if key not in found:
            groups = [numbers[index] for index in holders[kin]]
            found[key] = Entity(dimension, next(spare) if tag < 1 or key[:2] in taken else tag, groups)
            taken.add(key[:2])
        stretches.append((found[key].tag, cells))
    return list(found.values()), stretches


def _physical_names(grid: Grid, numbers: list[int]) -> Iterator[bytes]:
    names = allowed_names((group.name for group in grid.groups), _FORBIDDEN, _NAME_LENGTH)
    rows = [
        f'{group.dimension} {number} "{names[group.name]}"\n'.encode()
        for group, number in zip(grid.groups, numbers, strict=True)
        if group.is_named and len(group.members)
    ]
    if rows:
        yield from section("PhysicalNames", [b"%d\n" % len(rows), *rows], Layout(41, False, 8))
