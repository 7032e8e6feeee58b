"""Binary Gmsh 4.1.

meshio writes that version only for a mesh that was read from it, and cannot read back the cell
fields of its own version 2.2 files once there are two types of cell.
"""

import struct
from collections import Counter
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import meshio
import numpy as np

from antmesh.arrays import Longs
from antmesh.mesh import meshio_internals as internals
from antmesh.writing.meshes import SET_PREFIX
from antmesh.writing.reshaping import refielded, renamed, with_widths

_PHYSICAL, _GEOMETRICAL = "gmsh:physical", "gmsh:geometrical"


class Entity(NamedTuple):
    dimension: int
    tag: int
    groups: tuple[int, ...]


class Piece(NamedTuple):
    """The cells of one block that belong to one entity."""

    entity: Entity
    block: int
    rows: Longs


def write_gmsh(path: Path, mesh: meshio.Mesh) -> None:
    named = mesh.field_data if _PHYSICAL in mesh.cell_data else {}
    groups = {name: group for name, group in named.items() if np.shape(group) == (2,)}
    pieces = _pieces(mesh, groups)
    held = {_PHYSICAL, _GEOMETRICAL, *(SET_PREFIX + name for name in groups)}

    def as_views(fields: dict[str, Any]) -> dict[str, Any]:
        others = {name: blocks for name, blocks in fields.items() if name not in held}
        return renamed(with_widths(others, lambda width: width in (3, 9)), r'["\x00-\x1f]')

    mesh = refielded(mesh, as_views)
    with path.open("wb") as stream:
        stream.write(b"$MeshFormat\n4.1 1 8\n" + struct.pack("=i", 1) + b"\n$EndMeshFormat\n")
        internals.write_gmsh_physical_names(stream, groups)
        entities = sorted({piece.entity for piece in pieces})
        _write_entities(stream, entities, mesh)
        _write_nodes(stream, entities[-1], mesh)
        _write_elements(stream, pieces, mesh)
        for name, values in mesh.point_data.items():
            internals.write_gmsh_data(stream, "NodeData", name, values, binary=True)
        for name, blocks in mesh.cell_data.items():
            values = np.concatenate([blocks[piece.block][piece.rows] for piece in pieces])
            internals.write_gmsh_data(stream, "ElementData", name, values, binary=True)


def _pieces(mesh: meshio.Mesh, groups: dict[str, Any]) -> list[Piece]:
    """Gmsh groups entities, not cells. The file's own entities keep their tags where they can."""
    tags = [
        mesh.cell_data.get(name) or [np.zeros(len(block), np.int64) for block in mesh.cells]
        for name in (_GEOMETRICAL, _PHYSICAL)
    ]
    spare = max(0, *(int(block.max()) for block in tags[0]))
    pieces, given, taken = [], {}, set()
    for index, (cells, shapes, physicals) in enumerate(zip(mesh.cells, *tags, strict=True)):
        keys = (shapes.astype(np.int64) << 32) + physicals.astype(np.int64)
        _, firsts, places, counts = np.unique(
            keys, return_index=True, return_inverse=True, return_counts=True
        )
        members = np.split(np.argsort(places, kind="stable"), np.cumsum(counts)[:-1])
        for rows in (members[place] for place in np.argsort(firsts)):
            wanted = Entity(cells.dim, int(shapes[rows[0]]), _groups_of(mesh, groups, index, rows[0]))
            if wanted not in given:
                spare += (clash := wanted.tag < 1 or wanted[:2] in taken)
                given[wanted] = wanted._replace(tag=spare) if clash else wanted
                taken.add(wanted[:2])
            pieces.append(Piece(given[wanted], index, rows))
    return pieces


def _groups_of(mesh: meshio.Mesh, groups: dict[str, Any], block: int, row: int) -> tuple[int, ...]:
    """meshio gives a cell's first physical group as a field, and the named ones as sets."""
    fields = mesh.cell_data
    if _PHYSICAL not in fields:
        return ()
    sets = ((int(tag), fields.get(SET_PREFIX + name)) for name, (tag, _) in groups.items())
    named = [tag for tag, masks in sets if masks and masks[block][row]]
    return tuple(dict.fromkeys([int(fields[_PHYSICAL][block][row]), *named]))


def _write_entities(stream: BinaryIO, entities: list[Entity], mesh: meshio.Mesh) -> None:
    counts = Counter(entity.dimension for entity in entities)
    box = [*mesh.points.min(axis=0), *mesh.points.max(axis=0)]
    stream.write(b"$Entities\n" + struct.pack("=4Q", *(counts[dimension] for dimension in range(4))))
    for dimension, tag, groups in entities:
        place = box if dimension else box[:3]
        stream.write(struct.pack(f"=i{len(place)}dQ{len(groups)}i", tag, *place, len(groups), *groups))
        stream.write(struct.pack("=Q", 0) if dimension else b"")  # It has no bounding entities.
    stream.write(b"\n$EndEntities\n")


def _write_nodes(stream: BinaryIO, entity: Entity, mesh: meshio.Mesh) -> None:
    count = len(mesh.points)
    stream.write(b"$Nodes\n" + struct.pack("=4Q3iQ", 1, count, 1, count, *entity[:2], 0, count))
    stream.write(np.arange(1, count + 1, dtype=np.uint64).tobytes() + mesh.points.tobytes())
    stream.write(b"\n$EndNodes\n")


def _write_elements(stream: BinaryIO, pieces: list[Piece], mesh: meshio.Mesh) -> None:
    total, written = sum(len(piece.rows) for piece in pieces), 0
    stream.write(b"$Elements\n" + struct.pack("=4Q", len(pieces), total, 1, total))
    for entity, block, rows in pieces:
        cells = mesh.cells[block]
        nodes = internals.meshio_to_gmsh_order(cells.type, cells.data[rows]).astype(np.int64)
        stream.write(struct.pack("=3iQ", *entity[:2], internals.meshio_to_gmsh_type[cells.type], len(rows)))
        stream.write((1 + np.column_stack([written + np.arange(len(rows)), nodes])).tobytes())
        written += len(rows)
    stream.write(b"\n$EndElements\n")
