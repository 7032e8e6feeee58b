"""XDMF, with its arrays in an HDF5 file beside it."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr, unescape

import h5py
import numpy as np

from antmesh.mesh.lattices import Kind
from antmesh.mesh.meshio_internals import meshio_to_xdmf_type, meshio_type_to_xdmf_index
from antmesh.mesh.original import Original
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.hdf import SIGNATURE
from antmesh.reading.partitions import FIELD
from antmesh.writing.editing import (
    Edit,
    Parts,
    Tag,
    Tell,
    before_end,
    displaced,
    editable,
    free_name,
    renamings,
    write_edited,
    xml_tags,
)
from antmesh.writing.grid import Grid, renamed, with_widths
from antmesh.writing.hdf import hdf_file
from antmesh.writing.numerals import as_text
from antmesh.writing.vtk import headed, in_sequence

Store = tuple[str, h5py.File]
"""An HDF5 file, and its name."""

_CODES = {name if code <= 0x32 else f"xdmf_{name}": code for name, code in meshio_type_to_xdmf_index.items()}
_CODES["polygon"] = 3
_COUNTED = ("vertex", "line", "polygon")
_ATTRIBUTES = {1: "Scalar", 3: "Vector", 6: "Tensor6", 9: "Tensor"}


def has(kind: Kind) -> bool:
    return kind.name in _CODES


def companions(path: Path, original: Original | None = None) -> list[Path]:
    """The files of arrays: ours, or a copy of each that the user's file has. A colon would end a name."""
    stem, contents = path.stem.replace(":", "_"), original.includes.values() if original else [SIGNATURE]
    return [
        path.with_name(
            stem + f"-{number}" * (number > 1) + (".h5" if SIGNATURE in (data or b"")[:4096] else ".bin")
        )
        for number, data in enumerate(contents, 1)
    ]


def write(path: Path, grid: Grid) -> None:
    grid = grid.with_fields(lambda fields: renamed(with_widths(fields, *_ATTRIBUTES), r"[\x00-\x1f]"))
    (arrays,), tables = companions(path), [table for table in grid.tables if len(table.nodes)]
    if len(tables) == 1:
        (kind, nodes), *_ = tables
        name = meshio_to_xdmf_type.get(kind.name.removeprefix("xdmf_"), ["Polygon"])[0]
        topology = f'TopologyType="{name}" NodesPerElement="{kind.width}"'
    else:
        heads = [[_CODES[kind.name], kind.width][: 1 + (kind.name in _COUNTED)] for kind, _ in grid.tables]
        rows = [headed(head, table.nodes, "i4") for head, table in zip(heads, grid.tables, strict=True)]
        topology, nodes = 'TopologyType="Mixed"', in_sequence(grid, rows, "i4")[0]
    points = grid.points[:, : grid.space]
    with hdf_file(arrays) as root:
        store = arrays.name, root
        lines = [
            '<?xml version="1.0"?>\n<Xdmf Version="3.0">\n<Domain>\n<Grid Name="Grid">',
            f'<Topology {topology} NumberOfElements="{len(grid.kinds)}">{_item(nodes, store)}</Topology>',
            f'<Geometry GeometryType="{"XYZ"[: grid.space]}">{_item(points, store)}</Geometry>',
            *(_attribute(name, "Node", values, store) for name, values in grid.node_fields.items()),
            *(_attribute(name, "Cell", values, store) for name, values in grid.cell_fields.items()),
            "</Grid>\n</Domain>\n</Xdmf>\n",
        ]
    path.write_bytes("\n".join(lines).encode())


def add(path: Path, original: Original, parts: Parts, tell: Tell) -> None:
    """The files that it names are copied too, so that the export stands alone."""
    data, ending = editable(original.data)
    copies = dict(zip(original.includes, companions(path, original), strict=True))
    tags = list(xml_tags(data))
    edits = list(_references(data, tags, copies, tell))
    starts = [index for index, tag in enumerate(tags) if tag.opens]
    new = displaced(FIELD, re.findall(r"original_\w+", data.decode("latin-1")))
    with ExitStack() as stack:
        store = None
        for name, copy in copies.items():
            if store is None and copy.suffix == ".h5":
                store = copy.name, stack.enter_context(hdf_file(copy, original.includes[name] or b""))
            else:
                copy.write_bytes(original.includes[name] or b"")
        for elements, cells, nodes in original.layout:
            fields = {"Cell": parts.cells[cells.start : cells.stop]}
            if parts.nodes is not None:
                fields["Node"] = parts.nodes[nodes.start : nodes.stop]
            text = "".join(
                _attribute(FIELD, centre, values, store) + "\n" for centre, values in fields.items()
            )
            for element in elements:
                inside = _element(tags, starts[element])
                edits += [
                    e for tag in inside if tag.name == b"Attribute" for e in renamings(data, tag, FIELD, new)
                ]
                edits.append(before_end(inside[-1], text.encode()))
    write_edited(path, data, edits, ending)


def _element(tags: list[Tag], first: int) -> list[Tag]:
    last, depth = first, tags[first].opens - tags[first].closes
    while depth:
        last += 1
        depth += tags[last].opens - tags[last].closes
    return tags[first : last + 1]


def _references(data: bytes, tags: list[Tag], copies: dict[str, Path], tell: Tell) -> Iterator[Edit]:
    absent: dict[str, None] = {}
    for tag, following in pairwise(tags):
        place = re.search(rb"""(?i)format\s*=\s*["']\s*(hdf|binary)""", data[tag.start : tag.end])
        if tag.name == b"DataItem" and place and (text := data[tag.end : following.start].strip()):
            old = text.rpartition(b":")[0].strip() if place[1].lower() == b"hdf" else text
            if (name := unescape(old.decode(errors="replace"))) in copies:
                start = data.index(old, tag.end)
                yield Edit(start, start + len(old), escape(copies[name].name).encode())
            else:
                absent[name] = None
    if absent:
        tell(f"The export names files that the mesh did not need. Keep them beside it: {', '.join(absent)}.")


def _attribute(name: str, centre: str, values: Array, store: Store | None) -> str:
    settings = f'Name={quoteattr(name)} AttributeType="{_ATTRIBUTES[values[0].size]}" Center="{centre}"'
    return f"<Attribute {settings}>{_item(values, store)}</Attribute>"


def _item(values: Array, store: Store | None) -> str:
    if values.dtype.kind != "f" and values.dtype.str[1:] not in ("u1", "i4"):
        values = values.astype(np.int32 if -(2**31) <= values.min() <= values.max() < 2**31 else np.int64)
    kind = {"f": "Float", "i": "Int", "u": "UChar"}[values.dtype.kind]
    shape = " ".join(map(str, values.shape))
    start = f'<DataItem DataType="{kind}" Precision="{values.itemsize}" Dimensions="{shape}"'
    if store is None:
        return f'{start} Format="XML">\n{as_text(values).decode()}</DataItem>'
    file, root = store
    root[name := free_name(f"data{len(root)}", root)] = values
    return f'{start} Format="HDF">{escape(file)}:/{name}</DataItem>'
