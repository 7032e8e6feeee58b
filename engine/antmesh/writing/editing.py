"""Adding to the user's own file, and leaving the rest of it as it is."""

import codecs
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from antmesh.arrays import Ints
from antmesh.reading.text import plain_text, wide_encoding

Tell = Callable[[str], object]
"""Takes a sentence on how an export differs from what the user might expect."""

_TAG = re.compile(
    rb"""<(?:!--.*?--|!\[CDATA\[.*?]]|(/?)(?:\w+:)?([A-Za-z_][\w.-]*)(?:"[^"]*"|'[^']*'|[^>"'])*)>""",
    re.DOTALL,
)


class Parts(NamedTuple):
    cells: Ints
    """For each of the file's cells; -1 for one that touches no element."""
    nodes: Ints | None
    """For each node, if it is the nodes that were partitioned."""


class Edit(NamedTuple):
    start: int
    end: int
    text: bytes


class Tag(NamedTuple):
    name: bytes
    start: int
    end: int
    opens: bool
    closes: bool


def free_name(name: str, taken: Collection[str]) -> str:
    names = chain([name], (f"{name}_{number}" for number in count(2)))
    return next(name for name in names if name not in taken)


def displaced(name: str, taken: Collection[str]) -> str:
    """The new name of a field of the user's that has the name of one of ours."""
    return free_name(f"original_{name}", taken)


def editable(data: bytes) -> tuple[bytes, bytes]:
    """A text with "\\n" for its line ends, and its own. No solver reads UTF-16 or a byte-order mark."""
    if wide_encoding(data):
        return re.sub(rb"""\A(\s*<\?xml[^>]*?) encoding=["'][^>?\s]*""", rb"\1", plain_text(data)), b"\n"
    text = data.rstrip(b"\0\x1a")
    while text.startswith(codecs.BOM_UTF8):
        text = text[3:]
    if b"\r" not in text:
        return text, b"\n"
    ending = b"\r\n" if text.count(b"\r\n") == text.count(b"\n") > 0 else b"\n"
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n"), ending


def write_edited(path: Path, data: bytes, edits: Iterable[Edit], ending: bytes = b"\n") -> None:
    """Edits at one place keep their order."""
    place, view = 0, memoryview(data)
    with path.open("wb") as stream:
        for start, end, text in (*sorted(edits, key=lambda edit: edit[:2]), Edit(len(data), len(data), b"")):
            for piece in (view[place:start], text):
                stream.write(piece if ending == b"\n" else bytes(piece).replace(b"\n", ending))
            place = end


def appended(data: bytes, text: bytes) -> Edit:
    return Edit(len(data), len(data), text if data.endswith(b"\n") else b"\n" + text)


def xml_tags(data: bytes) -> Iterator[Tag]:
    """XML libraries would write the whole file anew. An empty element both opens and closes."""
    place = 0
    while (place := data.find(b"<", place)) >= 0:
        found = _TAG.match(data, place)
        if found and found[2]:
            yield Tag(found[2], *found.span(), not found[1], bool(found[1]) or found[0].endswith(b"/>"))
        place = found.end() if found else place + 1


def before_end(tag: Tag, text: bytes) -> Edit:
    """Put `text` last in the element that this tag closes."""
    if tag.opens:
        return Edit(tag.end - 2, tag.end, b">%b</%b>" % (text, tag.name))
    return Edit(tag.start, tag.start, text)


def renamings(data: bytes, tag: Tag, old: str, new: str) -> list[Edit]:
    """For each attribute of the tag that has the old value."""
    pattern = re.compile(rb"""=\s*["'](%b)["']""" % re.escape(old.encode()))
    return [Edit(*found.span(1), new.encode()) for found in pattern.finditer(data, tag.start, tag.end)]
