"""Abaqus and CalculiX decks.

meshio's reader knows no parts, instances or local axes, and a comment ends its blocks. Once those are
dealt with, only tables of numbers are left, so they are read here.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.mesh.building import check_size
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.reading.files import File
from antmesh.reading.formats.abaqus_sets import Body, Definition, Sets, definition, listed
from antmesh.reading.formats.abaqus_types import element_shape, full_width, is_attachment, is_shell
from antmesh.reading.formats.cells import assembled, joined, missing_node, positions, whole_block
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.decks import Deck, from_cylindrical, from_spherical, unit
from antmesh.reading.numbers import Rows, excerpt, rows, whole

INCLUDE = re.compile(rb"(?im)^[ \t]*\*[ \t]*include[ \t]*,\s*input[ \t]*=.*")
# A keyword line goes on after a comma if the next line sets a parameter.
KEYWORD = re.compile(rb"\n[ \t]*\*(.*(?:(?<=,)\n[ \t]*[A-Za-z][\w ]*=.*)*)")
_EMPTY_FIELD = re.compile(rb",[ \t]*(?=,)")
_GENERATORS = {"NGEN", "NFILL", "NCOPY", "ELGEN", "ELCOPY"}
_SCOPES = {"PART", "INSTANCE", "ASSEMBLY"}
_READ = {"NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "SYSTEM", "HEADING", "PREPRINT", *_SCOPES}
_READ |= {f"END{scope}" for scope in _SCOPES}
_C3D27 = [*range(21), 27, 25, 24, 26, 22, 23, 21]
PARTS_REMARK = "** antmesh wrote a set for each part, named "


class Keyword(NamedTuple):
    name: str
    parameters: dict[str, str]
    data: bytes


@dataclass
class Part:
    """Nodes and elements under one numbering. An element's row starts with its own number."""

    nodes: list[tuple[Longs, Floats]] = field(default_factory=list)
    elements: list[tuple[str, Longs]] = field(default_factory=list)
    sets: list[Definition] = field(default_factory=list)
    placement: bytes = b""
    name: str = ""
    """The part's, as the deck spells it."""
    instance: str = ""


def read(file: File) -> Mesh:
    deck = Deck(file, INCLUDE, lambda line: parameters_of(line)["INPUT"])
    # The mesh ends where the first step begins.
    model, *steps = re.split(rb"(?i)\n[ \t]*\*step[ \t]*[,\n]", b"\n" + file.text, maxsplit=1)
    text = deck.expanded(model)
    with deck.blaming_missing_files():
        parts = _parts(_keywords(text, deck), file)
        check_size(sum(len(numbers) for part in parts for numbers, _ in part.nodes), "nodes")
        file.reading.spend(sum(table.nbytes for part in parts[1:] for _, table in part.elements))
        check_size(sum(len(table) for part in parts for _, table in part.elements), "elements")
        meshes = [_mesh(part, file) for part in parts]
        mesh = joined(meshes, "instance")
    bodies = [
        Body(part.instance, part.name, own.point_data[NODE_ID], _element_numbers(part))
        for part, own in zip(parts, meshes, strict=True)
    ]
    sets = Sets(mesh, bodies, file.original)
    sets.define([part.sets for part in parts])
    if remarks := re.findall(re.escape(PARTS_REMARK.encode()) + rb"(\w+_)", text):
        sets.add_part_field(remarks[-1].decode())
    file.original.layout = bodies
    if steps:
        file.original.leaves("*STEP")
        with suppress(InputError):  # Reading the steps' includes only lets an exported deck take them along.
            Deck(file, INCLUDE, lambda line: parameters_of(line)["INPUT"]).expanded(steps[0])
    return deck.checked(mesh)


def _keywords(text: bytes, deck: Deck) -> Iterator[Keyword]:
    pieces = KEYWORD.split(_uncommented(text))
    for line, data in zip(pieces[1::2], pieces[2::2], strict=True):
        name, parameters = keyword_name(line), parameters_of(line)
        if name in ("NODE", "ELEMENT") and "INPUT" in parameters:
            data = (
                _uncommented(b"\n" + deck.file.include(parameters["INPUT"], *deck.folders.values()).text)
                + data
            )
        yield Keyword(name, parameters, data)


def _uncommented(text: bytes) -> bytes:
    return re.sub(rb"\n[ \t]*\*\*.*", b"", text)


def keyword_name(line: bytes) -> str:
    return re.sub(rb"\s", b"", line.partition(b",")[0]).upper().decode(errors="replace")


def parameters_of(line: bytes) -> dict[str, str]:
    pairs = re.findall(r',\s*+([\w ]++)=[ \t]*("[^"]*"|[^,\n]*)', line.decode())
    flags = {"GENERATE": ""} if re.search(rb"(?i),\s*gen\w*\s*(?:,|$)", line) else {}
    return flags | {name.replace(" ", "").upper(): value.strip().strip('"') for name, value in pairs}


def _parts(keywords: Iterator[Keyword], file: File) -> list[Part]:
    """Every instance, and then what lies outside all parts."""
    current = outside = Part()
    parts: dict[str, Part] = {}
    instances: list[Part] = []
    scopes, system = [], b""
    for keyword in keywords:
        name, parameters, data = keyword
        if name in _GENERATORS:
            raise InputError(
                f"it makes nodes or elements with *{name}, which is not supported. "
                "Import it into Abaqus/CAE or another preprocessor, and write it out again."
            )
        if name not in _READ:
            file.original.leaves(f"*{name}")
        if name in ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE"):
            _add(current, keyword, system, file)
        elif name == "SYSTEM":
            system = data
        elif name == "NMAP":
            file.warn("*NMAP was not applied. The graph is right, but those nodes are drawn unmapped.")
            file.original.misshapen.append("*NMAP was not applied to its nodes")
        elif name in _SCOPES:
            scopes.append(name)
            if name == "PART":
                current = parts[parameters.get("NAME", "").upper()] = Part(name=parameters.get("NAME", ""))
            elif name == "INSTANCE":
                current = _instance(parts, parameters, data)
                instances.append(current)
        elif scopes and name == f"END{scopes[-1]}":
            scopes.pop()
            current, system = outside, b""
    if scopes:
        raise InputError(f"a *{scopes[-1]} has no *END {scopes[-1]}. It may be cut off. Export it again.")
    return [*(instances or parts.values()), outside]


def _add(part: Part, keyword: Keyword, system: bytes, file: File) -> None:
    name, parameters, data = keyword
    if name == "NODE":
        part.nodes.append(_nodes(data, parameters.get("SYSTEM", "R").upper(), system))
        if "NSET" in parameters:
            part.sets.append(listed("NSET", parameters["NSET"], part.nodes[-1][0]))
    elif name == "ELEMENT":
        kind = parameters.get("TYPE", "").replace(" ", "").upper()
        file.original.has_shells |= is_shell(kind)
        if is_attachment(kind):
            file.original.leaves(f"the {kind} elements")
        elif data.strip():
            shape, table = _elements(data, kind, file)
            part.elements.append((shape, table))
            if "ELSET" in parameters:
                part.sets.append(listed("ELSET", parameters["ELSET"], table[:, 0]))
    elif found := definition(name, parameters, data):
        part.sets.append(found)


def _instance(parts: dict[str, Part], parameters: dict[str, str], placement: bytes) -> Part:
    part = parts.get(name := parameters.get("PART", "").upper())
    if part is None:
        raise InputError(
            f"an instance uses the part {excerpt(name)}, which it does not define. Add that part."
        )
    return Part(
        list(part.nodes),
        list(part.elements),
        list(part.sets),
        placement,
        part.name,
        parameters.get("NAME", ""),
    )


def _table(data: bytes, dtype: type = np.float64) -> Rows:
    """An empty field between two commas is 0."""
    if _EMPTY_FIELD.search(data):
        data = _EMPTY_FIELD.sub(b",0", re.sub(rb"(?m)(?<![ \t,])[ \t,]++$", b"", data))
    return rows(data.replace(b",", b" "), dtype).filled()


def _padded(lines: Rows, width: int) -> Floats:
    """Numbers left off the end of a line are 0."""
    places = lines.starts[:-1, None] + np.arange(width)
    return np.where(places < lines.starts[1:, None], np.append(lines.values, np.zeros(width))[places], 0)


def _nodes(data: bytes, kind: str, system: bytes) -> tuple[Longs, Floats]:
    table = _padded(_table(data), 4)
    points = table[:, 1:]
    if kind == "C":
        points = from_cylindrical(points)
    elif kind == "S":
        points = from_spherical(*points.T)
    if system.strip():
        points = _from_local(points, _table(system))
    return whole(table[:, 0], "node numbers"), points


def _from_local(points: Floats, system: Rows) -> Floats:
    """*SYSTEM gives the origin, then maybe a point on the x axis, then maybe one in the xy plane."""
    lines = _padded(system, 6)
    origin, along = lines[0, :3], lines[0, 3:] - lines[0, :3]
    if system.sizes[0] <= 3:
        return points + origin
    z = unit(np.cross(along, lines[1, :3] - origin)) if len(lines) > 1 else np.array([0.0, 0.0, 1.0])
    y = unit(np.cross(z, along))
    return origin + points @ np.array([np.cross(y, z), y, z])


def _elements(data: bytes, name: str, file: File) -> tuple[str, Longs]:
    lines = _table(data, np.int64)
    known = element_shape(name) or (("line", 2) if (lines.sizes == 3).all() else None)
    if known is None:
        raise InputError(
            f"it has elements of the unknown type {excerpt(name)}. "
            "Change TYPE= to a standard element with the same nodes, such as C3D8 or S4."
        )
    shape, count = known
    table = _records(lines, data, count + 1)
    if (width := full_width(name)) and len(lines.values) > table.size:
        if len(lines.values) == len(table) * (width + 1) and lines.values.min() > 0:
            table = lines.values.reshape(len(table), -1)
            return shape, table[:, _C3D27] if width == 27 else table
        file.original.misshapen.append(f"only some nodes of its {name} elements were read")
    # Abaqus lists a beam's nodes along it, and meshio lists both ends first.
    return shape, table[:, [0, 1, 3, 2]] if known == ("line", 3) else table


def _records(lines: Rows, data: bytes, width: int) -> Longs:
    """An element may run over several lines, and may have spare nodes, such as a beam's orientation."""
    if len(lines.values) % width == 0 and np.isin(np.arange(0, len(lines.values), width), lines.starts).all():
        return lines.values.reshape(-1, width)
    if lines.sizes.min() < width:
        lines = _table(re.sub(rb",[ \t]*\n", b",", data), np.int64)
    return lines.columns(0, width)


def _mesh(part: Part, file: File) -> Mesh:
    numbers = np.concatenate([np.empty(0, np.int64), *(numbers for numbers, _ in part.nodes)])
    points = np.concatenate([np.empty((0, 3)), *(points for _, points in part.nodes)])
    last = positions(numbers, numbers)
    if (points[last] != points).any() and np.isfinite(points).all():
        file.warn("Some nodes are defined twice, at different places. The last definition counts.")
    kept = last == np.arange(len(last))
    numbers, points = numbers[kept], _placed(points[kept], part.placement)
    if not part.elements:
        return assembled(points, [], {NODE_ID: numbers}, {})
    wanted = np.concatenate([table[:, 1:].ravel() for _, table in part.elements])
    found = positions(numbers, wanted)
    if found.min() < 0:
        raise missing_node(wanted[found.argmin()])
    blocks = np.split(found, np.cumsum([table[:, 1:].size for _, table in part.elements])[:-1])
    cells = [
        whole_block(shape, nodes.reshape(len(table), -1), "abaqus")
        for (shape, table), nodes in zip(part.elements, blocks, strict=True)
    ]
    element_numbers = _element_numbers(part)
    if len(np.unique(element_numbers)) < len(element_numbers):
        file.warn("Some element numbers are used twice. Each use counts as an element.")
    return assembled(points, cells, {NODE_ID: numbers}, {ELEMENT_ID: element_numbers})


def _element_numbers(part: Part) -> Longs:
    return np.concatenate([np.empty(0, np.int64), *(table[:, 0] for _, table in part.elements)])


def _placed(points: Floats, placement: bytes) -> Floats:
    """An instance is moved, and then turned about an axis through two points."""
    lines = _table(placement)
    for line, size in zip(_padded(lines, 7), lines.sizes, strict=True):
        if size <= 3:
            points = points + line[:3]
        elif line[6]:
            from scipy.spatial.transform import Rotation

            turn = Rotation.from_rotvec(unit(line[3:6] - line[:3]) * line[6], degrees=True)
            points = line[:3] + (points - line[:3]) @ turn.as_matrix().T
    return points
