"""Writing files whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from antmesh.errors import InputError


def check_writable(paths: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse now whatever `staged` would refuse once the work is done."""
    paths, inputs = list(paths), list(inputs)
    for path in paths:
        with _explained(path):
            _check_target(path, inputs)
    for path in {path.parent: path for path in paths}.values():
        with _explained(path), _staging_folder(path):
            pass


@contextmanager
def staged(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """A stand-in for `path` in an empty folder. On success, the folder's files all move beside `path`."""
    inputs = list(inputs)
    check_writable([path], inputs)
    with _explained(path), _staging_folder(path) as folder:
        yield Path(folder) / path.name
        # The named file goes last, so that it never refers to a companion that is not yet there.
        written = sorted(Path(folder).iterdir(), key=lambda file: file.name == path.name)
        for file in written:
            _check_target(path.with_name(file.name), inputs)
            with file.open("rb+") as stream:
                os.fsync(stream.fileno())
        for file in written:
            target = path.with_name(file.name)
            if target.exists():
                shutil.copymode(target, file)
            file.replace(target)


def _staging_folder(path: Path) -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix=".antmesh-", dir=path.parent)


def _check_target(path: Path, inputs: list[Path]) -> None:
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}. Create it first.")
    if not path.exists():
        return
    if not path.is_file():
        kind = "a folder" if path.is_dir() else "not an ordinary file"
        raise InputError(f"Cannot write {path}: it is {kind}. Choose another name.")
    if any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"Cannot write {path}: it is an input, and would be lost. Choose another name.")
    if not os.access(path, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another name.")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}. Choose another place.") from error
