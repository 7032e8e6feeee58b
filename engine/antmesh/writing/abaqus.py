"""The user's Abaqus or CalculiX deck, with a set for each part."""

import re
from collections.abc import Iterator
from itertools import chain, count
from pathlib import Path

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.errors import InputError
from antmesh.mesh.original import Original
from antmesh.mesh.owners import distinct
from antmesh.reading.formats.abaqus import INCLUDE, KEYWORD, PARTS_REMARK, keyword_name, parameters_of
from antmesh.reading.text import plain_text
from antmesh.writing.editing import Edit, Parts, Tell, appended, editable, write_edited
from antmesh.writing.grid import classes
from antmesh.writing.numerals import as_text

_PER_LINE = 10
_DEEPEST = 16
_INPUT = re.compile(rb"""(?i),\s*input[ \t]*=[ \t]*(?:"[^"]*"|[^,\n]*)""")


def add(path: Path, original: Original, parts: Parts, tell: Tell) -> None:
    """Included files are written into it, so that it solves in any folder."""
    text, ending = editable(original.data)
    text = _expanded(b"\n" + text, original) if original.includes else b"\n" + text
    # Where the definitions of each part, of the assembly and of the whole model end.
    ends: dict[str, int] = {}
    part, taken, absent = "", set(), {}
    for found in KEYWORD.finditer(text):
        name = keyword_name(found[1])
        parameters = {} if name.startswith("*") else parameters_of(plain_text(found[1]))
        taken |= {value.upper().rstrip("0123456789") for value in parameters.values()}
        if "INPUT" in parameters:
            absent[parameters["INPUT"]] = True
        if name == "PART":
            part = parameters.get("NAME", "")
        elif name in ("ENDPART", "ENDASSEMBLY", "STEP"):
            ends.setdefault(part if name == "ENDPART" else "", found.start())
    prefix = next(name for name in chain(["PART_"], (f"PART{n}_" for n in count(2))) if name not in taken)
    text, edits, (cells, nodes) = text[1:], [], parts
    for body in original.layout:
        if len(distinct(body.elements)) < len(body.elements):
            tell("Some element numbers are used twice, so the sets cannot tell those elements apart.")
        sets = list(_sets("ELSET", prefix, body.instance, body.elements, cells[: len(body.elements)]))
        cells = cells[len(body.elements) :]
        if nodes is not None:
            sets += _sets("NSET", prefix, body.instance, body.nodes, nodes[: len(body.nodes)])
            nodes = nodes[len(body.nodes) :]
        if sets:
            added = f"{PARTS_REMARK}{prefix}0 and so on\n".encode() + b"".join(sets)
            place = ends.get("" if body.instance else body.part)
            edits.append(appended(text, added) if place is None else Edit(place, place, added))
    if absent:
        tell(f"The deck names files that were not read. Keep them beside it: {', '.join(absent)}.")
    write_edited(path, text, edits, ending)


def _expanded(text: bytes, original: Original, depth: int = 0) -> bytes:
    def content(line: bytes) -> bytes | None:
        name = parameters_of(plain_text(line)).get("INPUT", "")
        if name not in original.includes or depth > _DEEPEST:
            return None
        if (data := original.includes[name]) is None:
            raise InputError(
                f"The deck includes two different files as {name}. Rename one, and open it again."
            )
        return _expanded(b"\n" + editable(data)[0].removesuffix(b"\n"), original, depth + 1)

    def included(found: re.Match[bytes]) -> bytes:
        data = content(found[0])
        return found[0] if data is None else b"** " + found[0].strip() + data

    def filled(found: re.Match[bytes]) -> bytes:
        data = content(found[1]) if keyword_name(found[1]) in ("NODE", "ELEMENT") else None
        return found[0] if data is None else _INPUT.sub(b"", found[0]) + data

    return KEYWORD.sub(filled, INCLUDE.sub(included, text))


def _sets(kind: str, prefix: str, instance: str, numbers: Longs, parts: Ints) -> Iterator[bytes]:
    name = instance if re.fullmatch(r"[\w-]*", instance) else f'"{instance}"'
    for members in sorted(classes(parts) if len(parts) else (), key=lambda members: parts[members[0]]):
        if (part := parts[members[0]]) >= 0:
            full, rest = np.split(numbers[members], [len(members) // _PER_LINE * _PER_LINE])
            rows = as_text(full.reshape(-1, _PER_LINE)) + (as_text(rest[None]) if len(rest) else b"")
            heading = f"*{kind}, {kind}={prefix}{part}" + f", INSTANCE={name}" * bool(instance)
            yield f"{heading}\n".encode() + rows.replace(b" ", b", ")
