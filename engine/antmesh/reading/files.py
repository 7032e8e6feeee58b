"""The only door through which readers reach files: it confines, counts and remembers them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path, PureWindowsPath
from tempfile import mkstemp

from antmesh.errors import InputError
from antmesh.limits import MAX_FILE_BYTES, MAX_FILES
from antmesh.mesh.original import Original, stamp
from antmesh.reading.text import PACKED_SUFFIXES, plain_text, read_bytes, too_large, wide_encoding

_HEAD_BYTES = 2**16


@dataclass
class Reading:
    """One call of `load`."""

    scratch: Path
    root: Path | None = None
    """The folder that an upload may not leave."""
    most_bytes: int = MAX_FILE_BYTES
    bytes_read: int = 0
    paths: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    original: Original = field(default_factory=Original)

    def open(self, path: Path) -> "File":
        if not self.allows(path):
            raise InputError(f"it refers to {path.name}, outside the upload. Upload that file with it.")
        if len(self.paths) >= MAX_FILES:
            raise InputError(f"it includes more than {MAX_FILES:,} files, the limit. Save it as one file.")
        known, data = stamp(path), read_bytes(path, self.most_bytes)
        self.original.stamps[path.resolve()] = known
        self.spend(len(data))
        self.paths.append(path.resolve())
        return File(path, data, self)

    def spend(self, size: int) -> None:
        """Count bytes that are about to be unpacked."""
        self.bytes_read += size
        if self.bytes_read > self.most_bytes:
            raise too_large(self.most_bytes)

    def allows(self, path: Path) -> bool:
        return self.root is None or path.resolve().is_relative_to(self.root.resolve())


@dataclass(eq=False)
class File:
    path: Path
    data: bytes = field(repr=False)
    """Unpacked, but otherwise as it was saved."""
    reading: Reading

    @property
    def name(self) -> str:
        return plain_name(self.path)

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    @property
    def original(self) -> Original:
        return self.reading.original

    @cached_property
    def text(self) -> bytes:
        return plain_text(self.data)

    @cached_property
    def head(self) -> bytes:
        """The start as text, even if binary data follows."""
        start = self.data[:_HEAD_BYTES]
        if encoding := wide_encoding(start):
            start = start.decode(encoding, "replace").encode()
        return plain_text(start.replace(b"\0", b"?"))

    def warn(self, message: str) -> None:
        if message not in self.reading.warnings:
            self.reading.warnings.append(message)

    @contextmanager
    def sparing_field(self, name: str, fault: type[InputError]) -> Iterator[None]:
        """A field that cannot be read is no reason to refuse the mesh."""
        try:
            yield
        except fault as error:
            self.warn(f"The field {name!r} is left out: {error}")
            self.original.leaves(f"the field {name!r}")

    def copy(self, data: bytes, suffix: str | None = None) -> str:
        """The path of a scratch file that holds `data`, for a reader that wants a path."""
        handle, path = mkstemp(self.suffix if suffix is None else suffix, dir=self.reading.scratch)
        with os.fdopen(handle, "wb") as stream:
            stream.write(data)
        return path

    def include(self, name: str, *also_beside: "File") -> "File":
        """A file that this one names."""
        for holder in (self, *also_beside):
            if path := holder.find(name):
                file, known = self.reading.open(path), self.original.includes
                if known.setdefault(name, file.data) != file.data:
                    known[name] = None
                return file
        raise self.lacks(name)

    def lacks(self, name: str) -> InputError:
        way_out = "Upload them together, or as a zip" if self.reading.root else "Put it beside this one"
        return InputError(f"it needs the file {name}, which is missing. {way_out}.")

    def find(self, name: str) -> Path | None:
        """Where a name leads from here: as written, then as Windows would, then by its last part."""
        parts = PureWindowsPath(name).parts
        if not parts or "\0" in name:
            return None
        folder = self.path.parent
        for path in chain([folder / name], map(self._ignoring_case, (parts, parts[-1:]))):
            if path and self.reading.allows(path) and os.path.isfile(path):
                return path
        return None

    def _ignoring_case(self, parts: tuple[str, ...]) -> Path | None:
        path = self.path.parent
        for part in parts:
            if not (self.reading.allows(path) and os.path.isdir(path) and os.access(path, os.R_OK)):
                return None
            wanted = part.lower()
            alike = (entry for entry in sorted(path.iterdir()) if plain_name(entry).lower() == wanted)
            path = path / part if os.path.exists(path / part) else next(alike, path / part)
        return path


def plain_name(path: Path) -> str:
    """The name without ".gz" or the like."""
    return path.stem if path.suffix.lower() in PACKED_SUFFIXES else path.name
