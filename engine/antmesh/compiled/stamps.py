"""When a cached kernel is out of date.

numba looks only at a kernel's own file, though it compiles in the callees and constants of others.
After an edit or an upgrade it would run old code, so the stamp covers all that the file imports.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from antmesh([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def source_stamp(path: Path, package: Path = _PACKAGE) -> bytes:
    """A hash of a module and of every module of the package that it imports, directly or not."""
    found, waiting = {path}, [path]
    while waiting:
        fresh = _read(waiting.pop(), package)[1] - found
        found |= fresh
        waiting += fresh
    return hashlib.sha256(b"".join(sorted(_read(each, package)[0] for each in found))).digest()


@cache
def _read(path: Path, package: Path) -> tuple[bytes, set[Path]]:
    source, imported = path.read_bytes(), set()
    for module, names in _IMPORT.findall(source):
        base = package.joinpath(*module.decode().split("."))
        imported |= {
            base.with_suffix(".py"),
            *(base / f"{name}.py" for name in re.findall(r"\w+", names.decode())),
        }
    return hashlib.sha256(source).digest(), {each for each in imported if each.is_file()}
