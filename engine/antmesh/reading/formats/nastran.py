"""Nastran bulk data: its grids, coordinate systems and elements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby

import numpy as np

from antmesh.arrays import Floats
from antmesh.errors import InputError
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.reading.files import File
from antmesh.reading.formats.cells import joined, missing_node
from antmesh.reading.formats.common import Mesh
from antmesh.reading.formats.decks import Deck, from_cylindrical, from_spherical, unit
from antmesh.reading.formats.nastran_cards import cards, integer, real
from antmesh.reading.formats.numbered import UPRIGHTS_FIRST, Table, numbered_mesh, table

_INCLUDE = re.compile(rb"""(?im)^[ \t]*include[ \t]*(?:'[^']*'|"[^"]*"|[ \t]\S+).*""")
_BULK = re.compile(rb"(?im)^[ \t]*begin[ \t]+bulk.*")
_SECTION = re.compile(r"(?im)^[ \t]*begin[ \t]+(?:bulk|super).*")
_END = re.compile(rb"(?im)^[ \t]*enddata")

# Each card's shape, and the most nodes that it may have.
_FAMILIES = {
    "CBAR CBEAM CBEND CBUSH CBUSH1D CGAP CONROD CROD CTUBE CVISC": ("line", 2),
    "CBEAM3": ("line", 3),
    "CTRIA3 CTRIAR CTRAX3 CPLSTN3 CPLSTS3 CTRIA1 CTRIA2 CTRMEM": ("triangle", 3),
    "CTRIA6 CTRIAX CTRIAX6 CTRAX6 CTAXI CPLSTN6 CPLSTS6 CTPSTN": ("triangle", 6),
    "CQUAD4 CQUADR CSHEAR CQUADX4 CPLSTN4 CPLSTS4 CQUAD1 CQUAD2 CQDMEM": ("quad", 4),
    "CQUAD8 CQUADX8 CPLSTN8 CPLSTS8 CQPSTN CQAXI": ("quad", 8),
    "CQUAD CQUAD9 CQUADX": ("quad", 9),
    "CTETRA": ("tetra", 10),
    "CPYRAM CPYRA": ("pyramid", 13),
    "CPENTA": ("wedge", 15),
    "CHEXA": ("hexahedron", 20),
    "CHEXA1 CHEXA2 CIHEX1": ("hexahedron", 8),
}
_ELEMENTS = {name: layout for names, layout in _FAMILIES.items() for name in names.split()}
_EITHER_ORDER = {"CTRIAX6", "CTRAX6", "CTAXI", "CQAXI"}
"""These list the corners first in one dialect or setting, and go round the element in another."""
_WANTED = re.compile(r"GRID|GRDSET|CORD[12][RCS]|C(?:QUAD|TRIA|TETR|HEX|IHEX|PENT|PYR)\w*")

Element = tuple[str, list[int]]
"""A shape; and the numbers of the element, its property and its nodes."""


@dataclass
class Nodes:
    """Grid points, and the coordinate systems that they may be given in."""

    grids: dict[int, tuple[int | None, float, float, float]] = field(default_factory=dict)
    systems: dict[int, list[str]] = field(default_factory=dict)
    default_system: int = 0
    _frames: dict[int, tuple[Floats, Floats] | None] = field(default_factory=dict)

    def points(self, numbers: list[int]) -> Floats:
        given = [self.grids[number] for number in numbers]
        systems = np.array([self.default_system if grid[0] is None else grid[0] for grid in given])
        points = np.array([grid[1:] for grid in given]).reshape(-1, 3)
        for system in np.unique(systems).tolist():
            points[systems == system] = self._to_basic(points[systems == system], system)
        return points

    def _to_basic(self, points: Floats, system: int) -> Floats:
        if system == 0:
            return points
        origin, axes = self._frame(system)
        kind = self.systems[system][0][-1]
        if kind == "C":
            points = from_cylindrical(points)
        elif kind == "S":
            points = from_spherical(points[:, 0], points[:, 2], 90 - points[:, 1])
        return origin + points @ axes

    def _frame(self, system: int) -> tuple[Floats, Floats]:
        if system in self.systems and system not in self._frames:
            self._frames[system] = None  # While it is None, a system that leads back here is caught.
            name, _, *words = self.systems[system]
            if name.startswith("CORD1"):
                origin, on_z, in_xz = self.points([integer(word) for word in words[:3]])
            else:
                given = np.array([real(word) for word in words[1:10]]).reshape(3, 3)
                origin, on_z, in_xz = self._to_basic(given, integer(words[0]))
            z = unit(on_z - origin)
            y = unit(np.cross(z, in_xz - origin))
            self._frames[system] = origin, np.array([np.cross(y, z), y, z])
        if (frame := self._frames.get(system)) is None:
            raise InputError(f"coordinate system {system} is missing, or rests on itself. Add its CORD card.")
        return frame


def read(file: File) -> Mesh:
    deck = Deck(file, _INCLUDE, _included_name)
    # What comes before the bulk data is for the solver, and so are the files that it includes.
    text = deck.expanded(_BULK.split(file.text, maxsplit=1)[-1])
    if not _BULK.search(file.text) and re.search(rb"(?im)^[ \t]*cend\b", text):
        text = _BULK.split(text, maxsplit=1)[-1]
    if _BULK.search(file.text) and not _END.search(text):
        file.warn("The deck has BEGIN BULK but no ENDDATA. Check that it is not cut off.")
    file.original.has_shells = True
    bulk = _END.split(text, maxsplit=1)[0].decode()
    with deck.blaming_missing_files():
        mesh = joined([_section(section, file) for section in _sections(bulk)], "superelement")
    return deck.checked(mesh)


def _included_name(statement: bytes) -> str:
    name = statement.decode().strip()[len("include") :].strip()
    if name[0] not in "'\"":
        return name.split()[0]
    return "".join(line.strip() for line in name[1:].partition(name[0])[0].split("\n"))


def _sections(bulk: str) -> list[str]:
    """The main bulk data, and each superelement's, which numbers its own nodes."""
    sections: dict[str, str] = {}
    for heading, text in zip(["", *_SECTION.findall(bulk)], _SECTION.split(bulk), strict=True):
        key = re.sub(r"(?i)\$.*|begin|bulk|\W", "", heading).upper().replace("SUPER0", "")
        sections[key] = sections.get(key, "") + text
    return list(sections.values())


def _section(text: str, file: File) -> Mesh:
    nodes = Nodes()
    found: list[Element | list[str] | None] = []

    @cache
    def is_wanted(name: str) -> bool:
        if not (wanted := name in _ELEMENTS or bool(_WANTED.fullmatch(name))) and name.isalnum():
            file.original.leaves(name)
        return wanted

    for card in cards(text, is_wanted):
        name = card[0]
        if name == "GRID":
            grid = integer(card[2]) if card[2] else None, real(card[3]), real(card[4]), real(card[5])
            if nodes.grids.setdefault(integer(card[1]), grid)[1:] != grid[1:]:
                raise InputError(f"GRID {card[1]} is defined twice, at different places. Renumber one.")
        elif name == "GRDSET":
            nodes.default_system = integer(card[2])
        elif name.startswith("CORD"):
            nodes.systems[integer(card[1])] = card
            if name.startswith("CORD1") and card[5]:
                nodes.systems[integer(card[5])] = [name, *card[5:]]
        else:
            found.append(card if name in _EITHER_ORDER else _element(card, nodes))
    try:
        elements = [_element(each, nodes) if isinstance(each, list) else each for each in found]
        points = nodes.points(list(nodes.grids))
    except KeyError as error:
        raise missing_node(error.args[0]) from None
    tables = list(_tables([each for each in elements if each]))
    return numbered_mesh(np.array(list(nodes.grids), np.int64), points, tables)


def _element(card: list[str], nodes: Nodes) -> Element | None:
    if card[0] not in _ELEMENTS:
        raise InputError(
            f"it has {card[0]} cards, which are not supported. Export standard elements instead."
        )
    shape, count = _ELEMENTS[card[0]]
    corners = CORNER_COUNTS[shape]
    # OptiStruct may give a property a label instead of a number.
    group, words = ("", card[2:]) if card[0] == "CONROD" else (card[2], card[3:])
    numbers = [integer(word) for word in words[:count]]
    if card[0] in _EITHER_ORDER and _area(numbers[::2], nodes) > _area(numbers[:corners], nodes):
        numbers = numbers[::2] + numbers[1::2]
    if not all(numbers[:corners]):
        if card[0].startswith(("CBUSH", "CGAP")):
            return None  # A spring to the ground.
        raise InputError(f"{card[0]} {card[1]} lacks a corner node. It may be cut off. Export it again.")
    kept = numbers if any(numbers[corners:]) else numbers[:corners]
    return shape, [integer(card[1]), integer(group) if group.isdecimal() else 0, *kept]


def _area(corners: list[int], nodes: Nodes) -> float:
    if not all(corners):
        return -1
    points = nodes.points(corners)
    return float(np.linalg.norm(np.cross(points[2] - points[0], points[-1] - points[1])))


def _tables(elements: list[Element]) -> Iterator[Table]:
    for (shape, count), run in groupby(elements, lambda element: (element[0], len(element[1]) - 2)):
        cells = np.array([numbers for _, numbers in run], np.int64)
        nodes = cells[:, 2:][:, UPRIGHTS_FIRST.get((shape, count), slice(None))]
        yield table(shape, nodes, cells[:, 0], {"nastran:ref": cells[:, 1]})
