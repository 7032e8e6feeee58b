"""SU2. meshio reads each zone, and its elements are then put back in the file's order."""

import re

import meshio
import numpy as np

from antmesh.arrays import Longs
from antmesh.errors import InputError
from antmesh.mesh import meshio_internals as internals
from antmesh.reading.files import File
from antmesh.reading.formats.cells import assembled, joined, runs, upright_wedges
from antmesh.reading.formats.common import CellBlock, Mesh, text_stream
from antmesh.reading.numbers import cut_off, excerpt, numbers, uncommented

_ONCE_A_ZONE = (b"NDIME", b"NELEM", b"NPOIN")
_SETTING = re.compile(rb"\n[ \t]*([A-Za-z_]\w*)[ \t]*=(.*)")


def read(file: File) -> Mesh:
    pieces = _SETTING.split(b"\n" + uncommented(file.text, b"%"))
    zones: list[list[tuple[bytes, bytes, bytes]]] = []
    promised = 1
    for key, value, data in zip(map(bytes.upper, pieces[1::3]), pieces[2::3], pieces[3::3], strict=True):
        if key == b"NZONE":
            promised = int(value)
        elif key in _ONCE_A_ZONE and (not zones or key in [setting[0] for setting in zones[-1]]):
            zones.append([] if key == b"NDIME" or not zones else [s for s in zones[-1] if s[0] == b"NDIME"])
        if zones:
            zones[-1].append((key, value.strip(), re.sub(rb"\n\s*\n", b"\n", data).strip()))
    if len(zones) < promised:
        raise cut_off(f"{promised:,} zones", len(zones))
    if re.search(rb"(?i)\n[ \t]*(?:FFD_NBOX|NPERIODIC)[ \t]*=[ \t]*[1-9]", file.text):
        file.original.leaves("its FFD boxes or periodic transformations")
    known: dict[str, int] = {}
    return joined([_zone(file, zone, known) for zone in zones], "zone")


def _zone(file: File, settings: list[tuple[bytes, bytes, bytes]], known: dict[str, int]) -> Mesh:
    """`known` numbers the markers of all zones."""
    given = {key: (value, data) for key, value, data in settings}
    if not all(key in given for key in _ONCE_A_ZONE):
        raise InputError("a zone lacks NDIME=, NELEM= or NPOIN=. It may be cut off. Copy or export it again.")
    names = [value.decode() for key, value, _ in settings if key == b"MARKER_TAG"]
    markers = [_counted(key, value, data) for key, value, data in settings if key == b"MARKER_ELEMS"]
    if len(markers) < (count := int(given.get(b"NMARK", (0,))[0])):
        raise cut_off(f"{count:,} markers", len(markers))
    head = b"NDIME=%b\n%b" % (given[b"NDIME"][0], _counted(b"NPOIN", *given[b"NPOIN"]))
    tags = [known.setdefault(name, len(known) + 1) for name in names]
    tagged = b"".join(b"MARKER_TAG=%d\n%b" % pair for pair in zip(tags, markers, strict=True))
    with text_stream(file, head + _counted(b"NELEM", *given[b"NELEM"]) + tagged) as stream:
        read = meshio.su2.read(stream)
    mesh = _in_file_order(
        read, numbers(b" ".join(re.findall(rb"(?m)^[ \t]*\d+", given[b"NELEM"][1])), np.int64)
    )
    dimension = int(given[b"NDIME"][0])
    mesh.field_data = {name: np.array([known[name], dimension - 1]) for name in names}
    return mesh


def _counted(key: bytes, value: bytes, data: bytes) -> bytes:
    """A table under its heading, once it is known to have as many lines as that says."""
    count, lines = int(value.split()[0]), data.count(b"\n") + bool(data)
    if count != lines:
        raise cut_off(f"{count:,} lines under {excerpt(key)}", lines)
    return b"%b=%d\n%b\n" % (key, count, data) if count else b""


def _in_file_order(mesh: Mesh, types: Longs) -> Mesh:
    """meshio sorts the elements by type. Those with tag 0 are the zone's own, and the rest are markers."""
    tables = list(zip(mesh.cells, mesh.cell_data["su2:tag"], strict=True))
    own = {block.type: block.data[tags == 0] for block, tags in tables}
    cells, taken = [], dict.fromkeys(own, 0)
    for run in runs(types):
        name = internals.su2_to_meshio_type[types[run.start]]
        first, taken[name] = taken[name], taken[name] + run.stop - run.start
        cells.append(CellBlock(name, own[name][first : taken[name]]))
    cells += [CellBlock(block.type, block.data[tags > 0]) for block, tags in tables if tags.any()]
    all_tags = np.concatenate([np.zeros(len(types), np.int32), *(tags[tags > 0] for _, tags in tables)])
    return assembled(mesh.points, upright_wedges(cells, mesh.points), {}, {"su2:tag": all_tags})
