"""Running meshio's readers safely: in silence, with complete tables, and never past the end of a file."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import SimpleNamespace
from typing import Any

import meshio
import numpy as np
from rich.console import Console

from antmesh.mesh import meshio_internals as internals
from antmesh.reading.files import File

_MOST_READS_AT_END = 100
_remarks: ContextVar[list[str] | None] = ContextVar("remarks", default=None)


def know_type(name: str, node_count: int) -> str:
    """Add a cell type such as "wedge15" to meshio's tables, if they lack it."""
    internals.num_nodes_per_cell.setdefault(name, node_count)
    return name


@contextmanager
def quietly() -> Iterator[list[str]]:
    """Collect what meshio would print on this thread. Redirecting the streams would mute every thread."""
    remarks: list[str] = []
    token = _remarks.set(remarks)
    try:
        with np.errstate(all="ignore"):
            yield remarks
    finally:
        _remarks.reset(token)


def binary_stream(file: File, data: bytes) -> io.BufferedReader:
    """`data` as a real file, which NumPy needs."""
    return _BinaryStream(io.FileIO(file.copy(data)))


def text_stream(file: File, text: bytes) -> io.TextIOWrapper:
    return _TextStream(io.BufferedReader(io.FileIO(file.copy(text))), "utf-8")


class _EndGuard:
    """Several of meshio's readers wait for ever for a line that a cut-off file does not have."""

    _reads_at_end = 0

    def readline(self, *size: Any) -> Any:
        return self._counted(super().readline(*size))  # type: ignore[misc]

    def read(self, *size: Any) -> Any:
        return self._counted(super().read(*size))  # type: ignore[misc]

    def _counted(self, data: Any) -> Any:
        self._reads_at_end = 0 if data else self._reads_at_end + 1
        if self._reads_at_end > _MOST_READS_AT_END:
            raise EOFError("it ends too soon")
        return data


class _BinaryStream(_EndGuard, io.BufferedReader):
    pass


class _TextStream(_EndGuard, io.TextIOWrapper):
    pass


def _console(**options: Any) -> Any:
    remarks = _remarks.get()
    return (
        Console(**options)
        if remarks is None
        else SimpleNamespace(print=lambda text, **_: remarks.append(text))
    )


internals.print_through(_console)
for _name in ("triangle7", "quad6", "pyramid13", "wedge12", "wedge15", "hexahedron24"):
    know_type(_name, int(_name.lstrip("abcdefghijklmnopqrstuvwxyz")))

Mesh, CellBlock = meshio.Mesh, meshio.CellBlock
