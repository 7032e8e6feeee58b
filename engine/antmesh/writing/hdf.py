"""Writing HDF5. The library may only log a full disk, so here it writes to memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import h5py


@contextmanager
def hdf_file(path: Path, start: bytes = b"") -> Iterator[h5py.File]:
    """A new file, or one that starts as a copy of another's bytes."""
    buffer = BytesIO(start)
    with h5py.File(buffer, "r+" if start else "w") as root:
        yield root
    path.write_bytes(buffer.getbuffer())
