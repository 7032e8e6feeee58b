"""Opening HDF5 data only once it is known to stay inside its file, and within the limit on size."""

import io

import h5py

from antmesh.errors import InputError
from antmesh.reading.files import File

SIGNATURE = b"\x89HDF"


def open_hdf(file: File, count_all: bool = True) -> h5py.File:
    """With `count_all`, every array counts towards the limit, as if it were about to be read."""
    try:
        root = h5py.File(io.BytesIO(file.data), "r")
    except OSError:
        raise InputError(f"{file.name} is not a whole HDF5 file. It may be cut off. Copy it again.") from None
    links: list[tuple[bytes, int]] = []
    root.id.links.visit(lambda name, info: links.append((name, info.type)), info=True)
    if any(kind not in (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT) for _, kind in links):
        raise _leads_outside(file)
    for name, kind in links:
        if kind == h5py.h5l.TYPE_HARD and isinstance(item := root[name], h5py.Dataset):
            if item.is_virtual or item.external:
                raise _leads_outside(file)
            if count_all:
                file.reading.spend(item.nbytes)
    return root


def _leads_outside(file: File) -> InputError:
    return InputError(f"{file.name} keeps data in other files. Gather it into one with h5repack.")
