"""The named sets and surfaces of an Abaqus deck, which exports keep. A fault in one never stops the mesh."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from antmesh.arrays import Longs
from antmesh.mesh.original import BACK, FRONT, Original, SideSet
from antmesh.mesh.owners import distinct
from antmesh.mesh.shapes import CORNER_COUNTS, linear_shape, side_table
from antmesh.reading.formats.cells import by_block, in_blocks
from antmesh.reading.formats.common import Mesh
from antmesh.reading.numbers import numbers as parse_numbers

_WORD = re.compile(rb'(?:"[^"\n]*"|[^\s,])+')
_NUMBER = re.compile(rb"(?<![^\s,])\d{1,17}(?![^\s,])")
_NONE = np.empty(0, np.int64)
_FACES = {"SPOS": FRONT, "SNEG": BACK} | {f"{mark}{side + 1}": side for mark in "SE" for side in range(6)}


class Body(NamedTuple):
    """Nodes and elements under one numbering. Both names are empty for what lies outside all parts."""

    instance: str
    part: str
    nodes: Longs
    elements: Longs


class Definition(NamedTuple):
    """One addition to a set."""

    kind: str
    """NSET, ELSET or SURFACE."""
    name: str
    ranges: Longs
    """Rows of first number, last number and step."""
    words: tuple[str, ...] = ()
    """The sets that it takes in, and members such as "wing.7". A surface has a face after each."""
    instance: str = ""
    of_elements: str = ""
    """The element set whose nodes it takes in."""


def listed(kind: str, name: str, numbers: Longs) -> Definition:
    return Definition(kind, name, np.column_stack([numbers, numbers, np.ones_like(numbers)]))


def definition(kind: str, parameters: dict[str, str], data: bytes) -> Definition | None:
    if (name := parameters.get("NAME" if kind == "SURFACE" else kind)) is None:
        return None
    if kind == "SURFACE":
        lines = [[*words, ""] for line in data.split(b"\n") if (words := _words(line))]
        if parameters.get("TYPE", "").upper() == "NODE":
            return listed("NSET", name, _NONE)._replace(words=tuple(line[0] for line in lines))
        return listed(kind, name, _NONE)._replace(words=tuple(word for line in lines for word in line[:2]))
    if "GENERATE" in parameters:
        rows = [[*map(int, _NUMBER.findall(line)), 1][:3] for line in data.split(b"\n")]
        found = Definition(
            kind, name, np.array([row for row in rows if len(row) == 3], np.int64).reshape(-1, 3)
        )
    else:
        found = listed(kind, name, parse_numbers(b" ".join(_NUMBER.findall(data)), np.int64))
        found = found._replace(words=tuple(_words(_NUMBER.sub(b"", data))))
    elements = parameters.get("ELSET", "") if kind == "NSET" else ""
    return found._replace(instance=parameters.get("INSTANCE", "").upper(), of_elements=elements.upper())


def _words(data: bytes) -> list[str]:
    return [word.decode().replace('"', "").upper() for word in _WORD.findall(data)]


class Sets:
    """Gives a mesh its sets. Names ignore case, keep their first spelling, and belong to a body."""

    def __init__(self, mesh: Mesh, bodies: list[Body], original: Original) -> None:
        self._mesh, self._bodies, self._original = mesh, bodies, original
        self._places = {(body.instance or body.part).upper(): place for place, body in enumerate(bodies)}
        self._numberings: dict[tuple[str, int], tuple[Longs, Longs]] = {}
        for kind, lists in ("NSET", [b.nodes for b in bodies]), ("ELSET", [b.elements for b in bodies]):
            first = 0
            for place, numbers in enumerate(lists):
                order = np.argsort(numbers, kind="stable")
                self._numberings[kind, place] = numbers[order], order + first
                first += len(numbers)
        # A surface's members are 8 times a cell, plus its side counted from BACK.
        self._members: dict[tuple[str, int, str], Longs] = {}
        self._spellings: dict[tuple[str, str], str] = {}

    def define(self, by_body: list[list[Definition]]) -> None:
        for place, definitions in enumerate(by_body):
            for given in definitions:
                key = given.kind, place, given.name.upper()
                found = self._sides(given, place) if given.kind == "SURFACE" else self._listed(given, place)
                self._members[key] = distinct(np.concatenate([self._members.get(key, _NONE), found]))
                self._spellings.setdefault((given.kind, key[2]), given.name)
        self._mesh.point_sets = self._named("NSET")
        self._mesh.cell_sets = by_block(self._named("ELSET"), self._mesh.cells)
        for name, members in self._named("SURFACE").items():
            self._original.side_sets.append(SideSet(name, 0, members // 8, members % 8 + BACK))

    def add_part_field(self, prefix: str) -> None:
        """The field `part`, from the sets of an exported deck."""
        sizes = [len(block) for block in self._mesh.cells]
        fields = {"NSET": np.full(len(self._mesh.points), -1), "ELSET": np.full(sum(sizes), -1)}
        for (kind, _, name), members in self._members.items():
            if kind in fields and (found := re.fullmatch(rf"{prefix}(\d{{1,9}})", name)):
                fields[kind][members] = int(found[1])
        self._mesh.cell_data["part"] = np.split(fields["ELSET"], np.cumsum(sizes)[:-1])
        if (fields["NSET"] >= 0).any():
            self._mesh.point_data["part"] = fields["NSET"]

    def _named(self, kind: str) -> dict[str, Longs]:
        """The instances of one part share its sets. Any other clash of names is settled by the instance's."""
        # Abaqus/CAE starts the names of the sets that it makes for itself with an underscore.
        keys = [
            key for key, found in self._members.items() if key[0] == kind and len(found) and key[2][:1] != "_"
        ]
        parts, named = defaultdict(set), defaultdict(list)
        for _, place, name in keys:
            parts[name].add(self._bodies[place].part)
        for _, place, name in keys:
            body = self._bodies[place]
            scope = f"{body.instance or body.part}." if len(parts[name]) > 1 and body.part else ""
            named[scope + self._spellings[kind, name]].append(self._members[kind, place, name])
        return {name: np.concatenate(lists) for name, lists in named.items()}

    def _listed(self, given: Definition, place: int) -> Longs:
        inside = self._places.get(given.instance, place) if given.instance else place
        found = [
            self._numbered(given.kind, inside, given.ranges),
            self._worded(given.kind, given.words, place, inside),
        ]
        if given.of_elements:
            cells = self._worded("ELSET", (given.of_elements,), place, inside)
            found += [block.data[rows].ravel() for block, rows, _ in in_blocks(self._mesh.cells, cells)]
        return np.concatenate(found)

    def _sides(self, given: Definition, place: int) -> Longs:
        words, found = defaultdict(list), [_NONE]
        for word, face in zip(given.words[::2], given.words[1::2], strict=True):
            words[face].append(word)
        for face, names in words.items():
            if face not in _FACES:
                self._original.leaves(f"the surface {given.name!r}")
                return _NONE
            cells = self._worded("ELSET", tuple(names), place, place)
            for block, _, where in in_blocks(self._mesh.cells, cells):
                side, shape = _FACES[face], str(linear_shape(block.type))
                # CalculiX also numbers a shell's sides from S1: its back, its front, and then its edges.
                if block.dim == 2 and self._original.has_shells and face[0] == "S" and side >= 0:
                    side -= 2
                if side < len(side_table(shape, CORNER_COUNTS[shape])):
                    found.append(8 * cells[where] + side - BACK)
        return np.concatenate(found)

    def _worded(self, kind: str, words: tuple[str, ...], place: int, inside: int) -> Longs:
        found, numbers = [_NONE], defaultdict(list)
        for word in dict.fromkeys(words):
            scope, _, name = word.rpartition(".")
            body, name = (self._places[scope], name) if scope and scope in self._places else (inside, word)
            if name.isascii() and name.isdigit() and len(name) < 18:
                numbers[body].append(int(name))
            else:
                # The assembly's own set comes before an instance's of that name.
                keys = (kind, place, word), (kind, body, name)
                found.append(next((self._members[key] for key in keys if key in self._members), _NONE))
        found += [
            self._numbered(kind, body, listed(kind, "", np.array(own)).ranges)
            for body, own in numbers.items()
        ]
        return np.concatenate(found)

    def _numbered(self, kind: str, place: int, ranges: Longs) -> Longs:
        rising, order = self._numberings[kind, place]
        firsts, ends = np.searchsorted(rising, ranges[:, 0]), np.searchsorted(rising, ranges[:, 1], "right")
        single = ranges[:, 0] == ranges[:, 1]
        found = [order[firsts[single & (ends > firsts)]]]
        for first, end, (start, _, step) in zip(firsts[~single], ends[~single], ranges[~single], strict=True):
            found.append(order[first:end][(rising[first:end] - start) % max(step, 1) == 0])
        return np.concatenate(found)
