"""The sections of a Gmsh file, as text or binary."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.mesh import meshio_internals as internals
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.gmsh import ORDERS
from antmesh.reading.formats.gmsh_sections import Layout
from antmesh.writing.grid import Table
from antmesh.writing.numerals import lines

Bytes = Iterator[bytes]


class Entity(NamedTuple):
    dimension: int
    tag: int
    groups: list[int]
    parent: int = 0
    """The entity that it is a share of, in a partitioned mesh."""
    partition: int = 0


class Block(NamedTuple):
    """Nodes, or elements of one kind, that belong to one entity."""

    entity: tuple[int, int]
    tags: Array
    rows: Array
    """Coordinates, or the tags of nodes."""
    code: int = 0


def element_block(entity: int, table: Table, tags: Array, node_tags: Array) -> Block:
    kind, nodes = table
    nodes = (
        nodes[:, np.argsort(ORDERS[kind])]
        if kind in ORDERS
        else internals.meshio_to_gmsh_order(kind.name, nodes)
    )
    return Block((table.dimension, entity), tags, node_tags[nodes], internals.meshio_to_gmsh_type[kind.name])


def section(name: str, body: Iterable[bytes], layout: Layout) -> Bytes:
    yield f"${name}\n".encode()
    yield from body
    yield b"\n" * layout.binary + f"$End{name}\n".encode()


def record(layout: Layout, *items: tuple[str, Iterable[float]]) -> bytes:
    """One line of numbers. Each stretch has its type: "i", "f", or "n" for counts."""
    if not layout.binary:
        return " ".join(str(value) for _, values in items for value in values).encode() + b"\n"
    kinds = {"i": "<i4", "f": "<f8", "n": f"<u{layout.size}"}
    return b"".join(np.array(values, kinds[kind]).tobytes() for kind, values in items)


def entities(listed: list[Entity], points: Floats, places: dict[int, Floats], layout: Layout) -> Bytes:
    """`places` has those of the point entities. None has bounding entities."""
    box = [*(axis.min() for axis in points.T), *(axis.max() for axis in points.T)]
    yield record(layout, ("n", np.bincount([entity.dimension for entity in listed], minlength=4)))
    for dimension, tag, groups, parent, partition in sorted(listed):
        share = [("i", [dimension, parent]), ("n", [1]), ("i", [partition])] if partition else []
        where = ("f", box if dimension else list(places[tag]))
        yield record(
            layout,
            ("i", [tag]),
            *share,
            where,
            ("n", [len(groups)]),
            ("i", groups),
            ("n", [0] * (dimension > 0)),
        )


def blocks(listed: list[Block], layout: Layout) -> Bytes:
    """The body of $Nodes or $Elements in version 4.1."""
    tags, size = np.concatenate([block.tags for block in listed]), f"<u{layout.size}"
    yield record(layout, ("n", [len(listed), len(tags), tags.min(), tags.max()]))
    for entity, tags, rows, code in listed:
        yield record(layout, ("i", [*entity, code]), ("n", [len(tags)]))
        if not layout.binary:
            yield from lines(tags, rows) if code else (*lines(tags), *lines(rows))
        elif code:
            table = np.empty((len(tags), 1 + rows.shape[1]), size)
            table[:, 0], table[:, 1:] = tags, rows
            yield table.tobytes()
        else:
            yield tags.astype(size).tobytes() + rows.astype("<f8").tobytes()


def field(kind: str, name: str, tags: Longs, values: Array, layout: Layout) -> Bytes:
    """`kind` is NodeData or ElementData."""
    values = values.reshape(len(tags), -1)
    head = f'1\n"{name}"\n1\n0\n3\n0\n{values.shape[1]}\n{len(tags)}\n'.encode()
    if not layout.binary:
        return section(kind, [head, *lines(tags, values)], layout)
    table = np.empty(len(tags), [("tag", "<i4"), ("values", "<f8", values.shape[1:])])
    table["tag"], table["values"] = tags, values
    return section(kind, [head, table.tobytes()], layout)
