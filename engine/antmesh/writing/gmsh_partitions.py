"""Gmsh's own form of a partition: a tag on each element in version 2, and entities for each part in 4.1."""

import re
from collections.abc import Iterator
from itertools import count

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.mesh.elements import Mesh
from antmesh.mesh.lattices import Kind
from antmesh.reading.formats.cells import positions
from antmesh.reading.formats.gmsh import Contents, Section
from antmesh.reading.formats.gmsh_sections import Layout
from antmesh.writing.editing import Edit, Tell
from antmesh.writing.gmsh_sections import Block, Entity, blocks, element_block, entities, record, section
from antmesh.writing.grid import Table, classes
from antmesh.writing.numerals import lines

Groups = dict[tuple[int, int], list[int]]


def partitioned_sections(
    nodes: list[Block], elements: list[Block], parts: Ints, groups: Groups, k: int, layout: Layout
) -> Iterator[bytes]:
    """Each entity's nodes and elements move to a new entity for each part. `parts` is for the elements."""
    known = [*groups, *(block.entity for block in nodes + elements)]
    spare = [
        count(max((tag for own, tag in known if own == dimension), default=0) + 1) for dimension in range(4)
    ]
    shares: dict[tuple[int, int, int], Entity] = {}

    def split(block: Block, own: Ints) -> Iterator[Block]:
        dimension, parent = block.entity
        for rows in classes(own):
            if (key := (dimension, parent, int(own[rows[0]]))) not in shares:
                held = groups.get(block.entity, [])
                shares[key] = Entity(dimension, next(spare[dimension]), held, parent, key[2] + 1)
            yield Block(shares[key][:2], block.tags[rows], block.rows[rows], block.code)

    def by_block(listed: list[Block], values: Ints) -> Iterator[tuple[Block, Ints]]:
        return zip(
            listed, np.split(values, np.cumsum([len(block.tags) for block in listed])[:-1]), strict=True
        )

    # Every element must be in a partition. A node goes with an element of the lowest dimension that has it.
    parts, tags = np.maximum(parts, 0), np.concatenate([block.tags for block in nodes])
    points, owners = np.concatenate([block.rows for block in nodes]), np.zeros(tags.max() + 1, np.int16)
    for block, own in sorted(by_block(elements, parts), key=lambda pair: -pair[0].entity[0]):
        owners[block.rows.ravel()] = own.repeat(block.rows.shape[1])  # The last wins, in any memory order.
    elements = [piece for pair in by_block(elements, parts) for piece in split(*pair)]
    nodes = [piece for pair in by_block(nodes, owners[tags]) for piece in split(*pair)]
    firsts = {block.entity[1]: block.rows[0, 0] for block in elements if block.entity[0] == 0}
    places = dict(
        zip(firsts, points[positions(tags, np.array(list(firsts.values()), np.int64))], strict=True)
    )
    places |= {block.entity[1]: block.rows[0] for block in nodes if block.entity[0] == 0}
    head = record(layout, ("n", [k])) + record(layout, ("n", [0]))
    yield from section(
        "PartitionedEntities", [head, *entities(list(shares.values()), points, places, layout)], layout
    )
    yield from section("Nodes", blocks(nodes, layout), layout)
    yield from section("Elements", blocks(elements, layout), layout)


def repartitioned(
    data: bytes, sections: list[Section], contents: Contents, mesh: Mesh, parts: Ints, k: int, tell: Tell
) -> tuple[list[Edit], Longs]:
    """The edits that give the user's file these partitions, and the cells that it then has."""
    layout, source, parents = contents.layout, mesh.source, contents.parents
    elements, tags, kept, first = [], [], [], 0
    for index, cells in enumerate(source.cells):
        own, first = np.arange(first, first + len(cells)), first + len(cells)
        physical, shape = (
            source.cell_data[name][index] if name in source.cell_data else np.zeros(len(own), int)
            for name in ("gmsh:physical", "gmsh:geometrical")
        )
        entity = parents.get((cells.dim, *shape[:1].tolist()), (cells.dim, *shape[:1].tolist()))
        # Gmsh adds elements on the borders of its partitions. Their entities are shares of higher ones.
        if len(own) and entity[0] == cells.dim:
            table = Table(Kind(cells.type, cells.data.shape[1]), cells.data)
            elements.append(element_block(entity[1], table, contents.element_tags[own], contents.node_tags))
            tags.append(
                np.column_stack([physical, shape, np.ones(len(own), int), np.maximum(parts[own], 0) + 1])
            )
            kept.append(own)
    chosen = np.concatenate(kept)
    if layout.version == 2:
        text, replaced = b"".join(section("Elements", _tagged(elements, tags, layout), layout)), ["Elements"]
    else:
        homes = source.point_data["gmsh:dim_tags"]
        nodes = [
            Block(
                parents.get(home := tuple(homes[rows[0]].tolist()), home),
                contents.node_tags[rows],
                mesh.points[rows],
            )
            for rows in classes(*homes.T)
        ]
        groups = {entity: own for entity, own in contents.groups.items() if entity not in parents}
        text = b"".join(partitioned_sections(nodes, elements, parts[chosen], groups, k, layout))
        replaced = ["PartitionedEntities", "Nodes", "Elements", "GhostElements"]
        if parents:
            tell("The file's earlier partitions are replaced, with their ghost cells and border elements.")
        if contents.is_parametric:
            tell("A partitioned file does not keep the parametric coordinates of nodes.")
    # Before version 2.2, an element's tags meant something else.
    version = re.search(rb"\$MeshFormat\s+(\S+)", data)
    edits = [Edit(*version.span(1), b"2.2")] if version and layout.version == 2 else []
    for name, start, end in (found for found in sections if found.name in replaced):
        stop = data.find(b"\n", end) + 1 or len(data)
        edits.append(Edit(data.rindex(b"$", 0, start), stop, text if name == "Elements" else b""))
    return edits, chosen


def _tagged(elements: list[Block], tags: list[Longs], layout: Layout) -> Iterator[bytes]:
    yield b"%d\n" % sum(map(len, tags))
    for (_, numbers, nodes, code), own in zip(elements, tags, strict=True):
        if layout.binary:
            yield record(layout, ("i", [code, len(own), own.shape[1]]))
            yield np.column_stack([numbers, own, nodes]).astype("<i4").tobytes()
        else:
            yield from lines(numbers, np.tile([code, own.shape[1]], (len(own), 1)), own, nodes)
