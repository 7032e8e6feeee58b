"""Reading in a process of its own. A damaged HDF5 file can crash the C library, and the program with it."""

import os
import pickle
import subprocess
import sys
from importlib import import_module
from typing import Any

from antmesh.errors import InputError
from antmesh.reading.detection import read_file
from antmesh.reading.files import File

_MOST_SECONDS = 120
_SIGNS = (b"\x89HDF", b"CDF\5")


def needs_isolation(file: File) -> bool:
    """Whether reading it enters HDF5 or netCDF unchecked. HDF5 data may start after a block of the user's."""
    if file.suffix in (".med", ".rmed", ".mmed", ".cgns", ".h5m", ".hmf") or file.data.startswith(_SIGNS):
        return True
    if file.suffix == ".cdb" or b"nblock" in file.head.lower():  # mapdl-archive parses in C++.
        return True
    return b"<Xdmf" in file.head or file.suffix.startswith((".xdmf", ".xmf"))


def read_isolated(file: File) -> Any:
    # The mesh may use the cell types that this adds to meshio.
    import_module("antmesh.reading.formats.common")
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        ended = subprocess.run(
            command,
            input=pickle.dumps(file),
            capture_output=True,
            env=environment,
            timeout=_MOST_SECONDS,
            check=True,
        )
    except subprocess.SubprocessError as error:
        raise InputError(
            "its reader crashed or stalled. It is probably damaged. Copy or export it again."
        ) from error
    reading = file.reading
    found, reading.warnings[:], reading.paths[:], reading.original = pickle.loads(ended.stdout)
    if isinstance(found, Exception):
        raise found
    return found


def _serve() -> None:
    file = pickle.load(sys.stdin.buffer)
    try:
        found = read_file(file)
    except (InputError, MemoryError) as error:
        found = error
    pickle.dump((found, file.reading.warnings, file.reading.paths, file.original), sys.stdout.buffer)
