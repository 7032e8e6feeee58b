"""OpenFOAM's file syntax: a header, then lists and dictionaries, in text or binary."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Longs
from antmesh.compiled.jit import kernel
from antmesh.errors import InputError
from antmesh.limits import MAX_EDGES
from antmesh.mesh.polyhedra import running_sum
from antmesh.reading.numbers import cut_off, excerpt, numbers
from antmesh.reading.text import plain_text, wide_encoding

_COMMENT = rb"//[^\r\n]*|/\*(?s:.*?)\*/"
_TOKEN = re.compile(rb"(?:\s|" + _COMMENT + rb')*+("[^"]*"|[(){};]|(?:[^\s(){};"/]|/(?![/*]))+)')
_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s|" + _COMMENT + rb")*+FoamFile(?=[\s{/])")
_NO_BRACKETS = bytes.maketrans(b"()", b"  ")
_AGAIN = "It may be cut off or edited. Write it again."


def is_foam(data: bytes) -> bool:
    return bool(_HEADER.match(data))


class FoamFile:
    """Each method reads on from where the last one stopped."""

    def __init__(self, data: bytes) -> None:
        self._data = plain_text(data) if wide_encoding(data) else data
        self._place = 0
        self.header: dict[str, Any] = {}
        if found := _HEADER.match(self._data):
            self._place = found.end()
            self._expect("{")
            self.header = self._dictionary()
        if self.header.get("class") == "decomposedBlockData":
            raise InputError("it holds the collated pieces of a case. Join them with reconstructParMesh.")

    def labels(self) -> Longs:
        return self._list("label", 1).astype(np.int64)

    def vectors(self) -> NDArray[Any]:
        return self._list("scalar", 3).reshape(-1, 3).astype(np.float64)

    def faces(self) -> tuple[Longs, NDArray[Any]]:
        """Where each face starts, and the corners of all."""
        if self.header.get("class") == "faceCompactList":
            starts, corners = self.labels(), self._list("label", 1)
            if len(starts) == 0 or starts[0] != 0 or starts[-1] != len(corners):
                raise InputError(f"its faces do not add up to their corners. {_AGAIN}")
            return starts, corners
        count = self._count()
        self._expect("(")
        if self._is_binary:  # As foam-extend writes them, each in brackets of its own.
            each = [self._list("label", 1) for _ in range(count)]
            return running_sum([len(face) for face in each]), np.concatenate(each)
        starts, corners = _split_counted(self._numbers(np.int64, nested=True))
        if len(starts) - 1 != count:
            raise cut_off(f"{count:,} faces", len(starts) - 1)
        return starts, corners

    def entries(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """A list of named dictionaries, such as patches or zones."""
        if not _TOKEN.match(self._data, self._place):
            return
        if self._peek().isdecimal() and self._count() == 0:
            return
        if self._peek() == "(":
            self._token()
        while _TOKEN.match(self._data, self._place) and (name := self._token()) != ")":
            self._expect("{")
            yield name, self._dictionary()

    @property
    def _is_binary(self) -> bool:
        return self.header.get("format") == "binary"

    def _dictionary(self) -> dict[str, Any]:
        """Of each entry, its list of labels or else its first word."""
        entries: dict[str, Any] = {}
        while (key := self._token()) != "}":
            if key == ";":
                continue
            if self._peek() == "{":
                self._token()
                entries[key] = self._dictionary()
            elif key in ("cellLabels", "faceLabels", "pointLabels"):
                entries[key] = self.labels()
            elif key == "flipMap":
                self._skip_flags()
            else:
                entries[key] = word = self._token()
                while word != ";":
                    word = self._token()
        return entries

    def _skip_flags(self) -> None:
        if self._is_binary and (count := self._count()) and self._token() == "(":
            self._place += count
        while self._token() != ";":
            pass

    def _list(self, kind: str, width: int) -> NDArray[Any]:
        dtype = np.int64 if kind == "label" else np.float64
        count = None if self._peek() == "(" else self._count()
        if count == 0 and not (_TOKEN.match(self._data, self._place) and self._peek() in "({"):
            return np.empty(0, dtype)
        if count is not None and self._peek() == "{":  # One value, repeated.
            self._token()
            if count > MAX_EDGES:
                raise InputError(f"it promises a list of {count:,}, which is past the limit. {_AGAIN}")
            values = np.tile(self._numbers(dtype, closing=b"}"), count)
        else:
            self._expect("(")
            if self._is_binary and count is not None:
                return self._binary(kind, count * width)
            values = self._numbers(dtype, nested=width > 1)
        if count is not None and len(values) != count * width:
            raise cut_off(f"{count:,} entries", len(values) // width)
        return values

    def _numbers(self, dtype: type, nested: bool = False, closing: bytes = b")") -> NDArray[Any]:
        """Up to the closing bracket. A list of lists is the last thing in its file."""
        if nested:
            body, found, _ = _uncommented(self._data[self._place :]).rpartition(closing)
            if not found or body.count(b"(") != body.count(b")"):
                raise InputError(f"its list is not closed. {_AGAIN}")
            return numbers(body.translate(_NO_BRACKETS), dtype)
        end = re.compile(rb"(?:[^/%b]++|%b)*+" % (re.escape(closing), _COMMENT)).match(
            self._data, self._place
        )
        assert end is not None
        self._place = end.end()
        self._expect(closing.decode())
        return numbers(_uncommented(end[0]).translate(_NO_BRACKETS), dtype)

    def _binary(self, kind: str, count: int) -> NDArray[Any]:
        """Without a stated width, it is the one that leads to the closing bracket."""
        machine = str(self.header.get("arch", ""))
        stated = re.search(rf"{kind}=(32|64)", machine)
        usual = (4, 8) if kind == "label" else (8, 4)
        for size in (int(stated[1]) // 8,) if stated else usual:
            end = self._place + count * size
            if re.match(rb"\)(?:[\s;)\d]|\Z)", self._data[end : end + 2]):
                dtype = f"{'>' if 'MSB' in machine else '<'}{'i' if kind == 'label' else 'f'}{size}"
                values = np.frombuffer(self._data, dtype, count, self._place)
                self._place = end + 1
                return values
        raise InputError(f"its binary list is not as long as it says. {_AGAIN}")

    def _count(self) -> int:
        if (word := self._token()).startswith("List<"):
            word = self._token()
        if not (word.isdecimal() and len(word) < 18):
            raise InputError(f"it has {excerpt(word)} where the length of a list should be. {_AGAIN}")
        return int(word)

    def _expect(self, mark: str) -> None:
        if (word := self._token()) != mark:
            raise InputError(f"it has {excerpt(word)} where {mark!r} should be. {_AGAIN}")

    def _peek(self) -> str:
        place, word = self._place, self._token()
        self._place = place
        return word

    def _token(self) -> str:
        if (found := _TOKEN.match(self._data, self._place)) is None:
            raise InputError(f"it ends too soon. {_AGAIN}")
        self._place = found.end()
        if found[1].startswith(b"#"):
            raise InputError(f"it uses {excerpt(found[1])}. Expand it with foamDictionary -expand.")
        return found[1].strip(b'"').decode(errors="replace")


def _uncommented(text: bytes) -> bytes:
    first = text.find(b"/")
    return text if first < 0 else text[:first] + re.sub(_COMMENT, b" ", text[first:])


@kernel
def _split_counted(values: Longs) -> tuple[Longs, Longs]:
    """Lists that each follow their length, as far as they are whole."""
    starts, members = np.zeros(len(values) // 2 + 2, np.int64), np.empty(len(values), np.int64)
    count, place = 0, 0
    while place < len(values) and 0 < values[place] < len(values) - place:
        for step in range(values[place]):
            members[starts[count] + step] = values[place + 1 + step]
        starts[count + 1] = starts[count] + values[place]
        count, place = count + 1, place + 1 + values[place]
    return starts[: count + 1].copy(), members[: starts[count]].copy()
