"""Tecplot text files: every ordered or finite-element zone, at the first time."""

import math
import re
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats
from antmesh.errors import InputError
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.reading.files import File
from antmesh.reading.formats.cells import completed, joined
from antmesh.reading.formats.common import CellBlock, Mesh
from antmesh.reading.formats.vtk_cells import check_grid
from antmesh.reading.numbers import cut_off, numbers, uncommented, whole

_RECORD = re.compile(
    r"(?im)^[ \t]*(zone|text|geometry|customlabels|datasetauxdata|varauxdata|filetype|title|variables)\b"
)
_SETTING = re.compile(
    r'[\s,]*(?i:auxdata\s+)?([A-Za-z][\w.]*)\s*=\s*("(?:\\"|[^"])*"|\([^)]*\)|\[[^]]*\]|[^\s,]+)'
)
_AXIS = re.compile(r"(?i)(?:coord(?:inate)?_?)?([xyz])(?:[-_]?coord(?:inate)?|_?[(\[].*)?")
_SHAPES = {
    "LINESEG": "line",
    "TRIANGLE": "triangle",
    "QUADRILATERAL": "quad",
    "TETRAHEDRON": "tetra",
    "BRICK": "hexahedron",
}
_GRID_CELLS = {1: ("line", [0, 1]), 2: ("quad", [0, 1, 3, 2]), 3: ("hexahedron", [0, 1, 3, 2, 4, 5, 7, 6])}
_CONVERT = "Open it in ParaView, and save it as .vtu."

Settings = dict[str, str]


class Zone(NamedTuple):
    settings: Settings
    cells: CellBlock
    variables: dict[int, Floats]
    centred: set[int]


def read(file: File) -> Mesh:
    # A title may hold a #, which starts a comment only outside quotes.
    text = re.sub(rb'".*"', lambda quoted: quoted[0].replace(b"#", b"_"), file.text)
    pieces = _RECORD.split(uncommented(text, b"#").decode())
    records = list(zip(map(str.lower, pieces[1::2]), pieces[2::2], strict=True))
    listed = next((body for kind, body in records if kind == "variables"), None)
    if listed is None or "zone" not in dict(records):
        raise InputError(
            "it is not Nastran bulk data, or Tecplot with VARIABLES and a ZONE. "
            "Export the mesh as .vtu, .msh or .bdf."
        )
    words = re.findall(r""""[^"]*"|'[^']*'|[^\s,]+""", listed.partition("=")[2])
    names = [re.sub(r"[\s,=]+", "_", word.strip("\"' ")) for word in words]
    zones: list[Zone] = []
    for body in (body for kind, body in records if kind == "zone"):
        zones.append(_zone(file, body, len(names), zones))
    return _joined(_at_first_time(file, zones), names)


def _zone(file: File, body: str, variable_count: int, earlier: list[Zone]) -> Zone:
    given, start = {}, 0
    while setting := _SETTING.match(body, start):
        given[setting[1].upper()], start = setting[2].upper(), setting.end()
    data = body[start:].replace(",", " ").strip()
    shape, node_count, grid = _layout(file, given)
    cell_count = len(grid) if grid else _count(given, "ELEMENTS", "E", "J")
    centred = _centred(given, variable_count)
    variables, grid = _shared(given, earlier, variable_count, grid)
    passive = _indices(given.get("PASSIVEVARLIST", ""), variable_count)
    own = [index for index in range(variable_count) if index not in variables and index not in passive]
    sizes = [cell_count if index in centred else node_count for index in own]
    values, end = _values(file, data), sum(sizes)
    promised = end + (0 if grid else cell_count * CORNER_COUNTS[shape])
    if len(values) < promised or (len(values) > promised and "FACENEIGHBORCONNECTIONS" not in given):
        raise cut_off(f"{promised:,} numbers in a zone", len(values))
    if not centred and _is_by_point(given, data, len(own)):
        columns = list(values[:end].reshape(node_count, len(own)).T)
    else:
        columns = np.split(values[:end], np.cumsum(sizes[:-1], dtype=int))
    variables |= dict(zip(own, columns, strict=False))
    cells = grid or CellBlock(shape, whole(values[end:promised], "node numbers").reshape(cell_count, -1) - 1)
    return Zone(given, cells, variables, centred)


def _layout(file: File, given: Settings) -> tuple[str, int, CellBlock | None]:
    """The shape, the number of nodes, and the cells of an ordered zone."""
    kind = (given.get("ZONETYPE") or given.get("ET") or "").removeprefix("FE")
    if not kind and given.get("F", "").startswith("FE"):
        kind = "QUADRILATERAL"
    if kind in _SHAPES:
        return _SHAPES[kind], _count(given, "NODES", "N", "I"), None
    if kind not in ("", "ORDERED"):
        raise InputError(f"it has zones of the type FE{kind}, which is not supported. {_CONVERT}")
    counts = [int(given.get(axis, 1)) for axis in "IJK"]
    check_grid(file, counts)
    grid = np.arange(math.prod(counts)).reshape([count for count in reversed(counts) if count > 1])
    if grid.ndim == 0:
        raise InputError("a zone has neither I, J and K nor a ZONETYPE, so it has no cells. Add them.")
    shape, order = _GRID_CELLS[grid.ndim]
    nodes = np.lib.stride_tricks.sliding_window_view(grid, (2,) * grid.ndim).reshape(-1, len(order))
    return shape, grid.size, CellBlock(shape, nodes[:, order])


def _count(given: Settings, *keys: str) -> int:
    word = next((given[key] for key in keys if key in given), "")
    if not word.isdecimal() or int(word) == 0:
        raise InputError(f"a zone does not give its number of {keys[0].lower()}. Add {keys[0]}= to it.")
    return int(word)


def _indices(text: str, count: int) -> set[int]:
    """The variables of a list such as [1,3-5], from 0."""
    spans = re.findall(r"(\d+)(?:\s*-\s*(\d+))?", text)
    return {index for first, last in spans for index in range(int(first) - 1, min(int(last or first), count))}


def _centred(given: Settings, count: int) -> set[int]:
    places = given.get("VARLOCATION", "")
    if "[" not in places:  # One word for each variable.
        return {index for index, word in enumerate(re.findall(r"\w+", places)) if word == "CELLCENTERED"}
    return _indices(" ".join(re.findall(r"\[([^]]*)\]\s*=\s*CELLCENTERED", places)), count)


def _shared(
    given: Settings, earlier: list[Zone], count: int, cells: CellBlock | None
) -> tuple[dict[int, Floats], CellBlock | None]:
    """The variables and the cells that a zone takes from earlier ones; by default, from the last."""
    copied = given.get("D", "")
    variables = {}
    for listed, number in [
        *re.findall(r"\[([^]]*)\](?:\s*=\s*(\d+))?", given.get("VARSHARELIST", "")),
        (copied, ""),
    ]:
        for index in _indices(listed, count):
            if (values := earlier[int(number or 0) - 1].variables.get(index)) is not None:
                variables[index] = values
    if number := int(given.get("CONNECTIVITYSHAREZONE", 0)):
        return variables, earlier[number - 1].cells
    return variables, earlier[-1].cells if "FECONNECT" in copied else cells


def _values(file: File, data: str) -> Floats:
    """3*0.5 stands for 0.5 three times."""
    if "*" not in data:
        return numbers(data.encode())
    pairs = numbers(re.sub(r"(?<!\S)(?=[^\s*]+(?!\S))", "1 ", data).replace("*", " ").encode()).reshape(-1, 2)
    counts = whole(pairs[:, 0], "repeat counts")
    file.reading.spend(8 * int(np.abs(pairs[:, 0]).sum()))
    return pairs[:, 1].repeat(counts)


def _is_by_point(given: Settings, data: str, variable_count: int) -> bool:
    """The default changed between versions, so without a word the first line's length tells."""
    if packing := given.get("DATAPACKING") or given.get("F"):
        return packing.endswith("POINT")
    return len(data.partition("\n")[0].split()) == variable_count


def _at_first_time(file: File, zones: list[Zone]) -> list[Zone]:
    """A zone of strand 0, or with no time, is there at every time."""
    times = [
        None if zone.settings.get("STRANDID") == "0" else zone.settings.get("SOLUTIONTIME") for zone in zones
    ]
    first = next(filter(None, times), None)
    kept = [zone for zone, time in zip(zones, times, strict=True) if time in (None, first)]
    if len(kept) < len(zones):
        file.warn(f"Only the zones of the first time are read: {len(kept):,} of {len(zones):,}.")
    return kept


def _joined(zones: list[Zone], names: list[str]) -> Mesh:
    """Zones that share their coordinates share their nodes. One that shares its cells too is a later step."""
    axes: dict[str, int] = {}
    for index, name in enumerate(names):
        if axis := _AXIS.fullmatch(name):
            axes.setdefault(axis[1].upper(), index)
    bodies: dict[tuple[int, ...], dict[int, Zone]] = {}
    for number, zone in enumerate(zones, 1):
        places = [
            zone.variables[index] for index in axes.values() if index in zone.variables.keys() - zone.centred
        ]
        if len(places) < zone.cells.dim:
            raise InputError("it is not clear which variables are the coordinates. Name them X, Y and Z.")
        body = bodies.setdefault(tuple(map(id, places)), {})
        if not any(np.array_equal(zone.cells.data, other.cells.data) for other in body.values()):
            body[number] = zone
    mesh = joined([_mesh(list(body.values()), names, axes) for body in bodies.values()], "zone")
    if len(mesh.cells) > 1:
        mesh.cell_data["zone"] = [
            np.full(len(zone.cells), number) for body in bodies.values() for number, zone in body.items()
        ]
    return mesh


def _mesh(zones: list[Zone], names: list[str], axes: dict[str, int]) -> Mesh:
    on_nodes = {
        index: values for index, values in zones[0].variables.items() if index not in zones[0].centred
    }
    zeros = np.zeros_like(next(iter(on_nodes.values())))
    points = np.column_stack([on_nodes.pop(axes.get(axis, -1), zeros) for axis in "XYZ"[: 2 + ("Z" in axes)]])
    on_cells = [
        {names[index]: values for index, values in zone.variables.items() if index in zone.centred}
        for zone in zones
    ]
    cells = [zone.cells for zone in zones]
    point_fields = {names[index]: values for index, values in on_nodes.items()}
    return Mesh(points, cells, point_fields, completed(on_cells, [*map(len, cells)]))
