"""The zip of a saved run: `run.json` and NumPy arrays, within limits. Nothing in it is ever unpickled."""

import io
import json
import math
import re
import sys
import zipfile
from typing import Any

import numpy as np

from antmesh import InputError
from antmesh.limits import (
    ALWAYS_UNPACKED_BYTES,
    MAX_FILE_BYTES,
    MAX_FILES,
    MAX_PACKING_RATIO,
    MAX_RECORD_BYTES,
)
from antmesh_app.sharing.saved.values import Array, Arrays, Record, damaged

VERSION = 2

_RECORD = "run.json"
_MOST_MEMBERS_IN_1 = 250_000
"""Version 1 has a member for each field of each block of cells."""
_ENTRY_MARK = b"PK\x01\x02"
_NPY_MARK = b"\x93NUMPY\x01\x00"
_NPY_HEADER = re.compile(
    rb"\{'descr': '([<>|][biufcSU][1-9]\d{0,5})', 'fortran_order': (True|False), "
    rb"'shape': \(((?:\d{1,18}+,? ?){0,32})\), \} *\n"
)


def pack(record: Record, arrays: Arrays) -> bytes:
    """What could not be opened again is refused here."""
    record = {"format": "antmesh run", "version": VERSION, **record}
    text = json.dumps(record, indent=1, allow_nan=False, default=lambda value: value.tolist())
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_RECORD, text)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, np.asarray(array, order="C"), allow_pickle=False)
        # Fields of zeros can pack better than the limit allows.
        size = sum(entry.file_size for entry in archive.infolist())
        if (
            size > ALWAYS_UNPACKED_BYTES // 2
            and (short := size // (MAX_PACKING_RATIO - 1) - packed.tell()) > 0
        ):
            archive.writestr("padding", bytes(short), zipfile.ZIP_STORED)
    if excess := _excess(archive, packed.tell()) or _crowding(len(archive.infolist()), MAX_FILES):
        raise InputError(f"Cannot save this run: {excess}. Export the partition instead.")
    return packed.getvalue()


def unpack(data: bytes) -> tuple[Record, Arrays]:
    # Listing the members takes ten times the memory of their entries, so those are counted first.
    _refuse(_crowding(data.count(_ENTRY_MARK), _MOST_MEMBERS_IN_1))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _refuse(_excess(archive, len(data)))
        record = json.loads(_content(archive, archive.getinfo(_RECORD)))
        if record["version"] > VERSION:
            raise InputError(f"its format is version {record['version']}, newer than ours. Upgrade antmesh.")
        if record["version"] != 1:
            _refuse(_crowding(len(archive.infolist()), MAX_FILES))
        members = (entry for entry in archive.infolist() if entry.filename.endswith(".npy"))
        return record, {
            each.filename[:-4]: _array(each.filename, _content(archive, each)) for each in members
        }


def _refuse(excess: str) -> None:
    if excess:
        raise InputError(f"{excess}. Open the mesh itself.")


def _crowding(count: int, most: int) -> str:
    return f"it holds {count:,} files, and the limit is {most:,}" * (count > most)


def _excess(archive: zipfile.ZipFile, packed: int) -> str:
    """The limit that it is past, if any."""
    size, text = sum(entry.file_size for entry in archive.infolist()), archive.getinfo(_RECORD).file_size
    if text > MAX_RECORD_BYTES:
        return (
            f"its {_RECORD} unpacks to {text / 2**20:,.1f} MB, and the limit is {MAX_RECORD_BYTES >> 20} MB"
        )
    if size > MAX_FILE_BYTES:
        return f"it unpacks to more than {MAX_FILE_BYTES >> 30} GB, the limit"
    if size > max(ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * packed):
        return f"it unpacks to more than {MAX_PACKING_RATIO} times its size, the limit"
    return ""


def _content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """zipfile keeps to a member's declared size only when it is given a size, and only with deflate."""
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{entry.filename} in it is not packed with deflate. Zip it again, as usual.")
    with archive.open(entry) as member:
        return member.read(entry.file_size)


def _array(name: str, data: bytes) -> Array:
    """NumPy's own reader sets aside whatever memory a header asks for."""
    first = len(_NPY_MARK) + 2
    start = first + int.from_bytes(data[first - 2 : first], "little")
    header = data.startswith(_NPY_MARK) and _NPY_HEADER.fullmatch(data[first:start])
    if not header or (kind := _dtype(header[1].decode())) is None:
        raise damaged(f"{name} does not have the header of a NumPy array of numbers or text")
    shape = [int(length) for length in re.findall(rb"\d+", header[3])]
    if (claimed := math.prod(shape) * kind.itemsize) != len(data) - start:
        raise damaged(f"the header of {name} claims {claimed:,} bytes, and it holds {len(data) - start:,}")
    values = np.frombuffer(data, kind, offset=start).reshape(
        shape, order="F" if header[2] == b"True" else "C"
    )
    values = values.astype(kind.newbyteorder("="), "C")
    if kind.kind == "U" and values.ravel().view(np.uint32).max(initial=0) > sys.maxunicode:
        raise damaged(f"{name} is not text")
    return values


def _dtype(code: str) -> np.dtype[Any] | None:
    try:
        return np.dtype(code)
    except TypeError:
        return None
