"""Uploads and zips: putting their files in a folder, and finding the one to open."""

import io
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath

from antmesh.errors import InputError
from antmesh.limits import MAX_FILES, MAX_UPLOAD_BYTES
from antmesh.reading.cases import mesh_folder
from antmesh.reading.detection import rank
from antmesh.reading.files import plain_name
from antmesh.reading.text import check_unpacked, read_bytes, too_large, wide_encoding

_UNREADABLE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)
_REFERENCE = re.compile(rb"""(?i)(?:include\b|input\s*=|source\s*=|href\s*=).{0,300}(?:\n.{0,300})?""")


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def store_upload(files: Mapping[str, bytes], folder: Path, most: int) -> None:
    _check_totals(len(files), sum(map(len, files.values())), most)
    folder.mkdir()
    for name, data in files.items():
        if _is_clutter(name):
            continue
        if is_zip(data):
            most -= unpack_zip(data, folder, most)
            continue
        try:
            _new_path(folder, name).write_bytes(data)
        except OSError as error:
            raise InputError(f"{name!r} could not be stored ({error.strerror}). Rename it.") from None


def unpack_zip(data: bytes, folder: Path, most: int) -> int:
    """Write the members as plain files, never links, and return their size."""
    folder.mkdir(exist_ok=True)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [entry for entry in archive.infolist() if not _is_clutter(entry.filename)]
            members = _without_results(members)
            # zipfile stops at the size that a member declares, so the sum is a true bound.
            size = sum(entry.file_size for entry in members)
            _check_totals(len(members), size, most)
            check_unpacked(size, len(data), most)
            for entry in members:
                with archive.open(entry) as packed, _new_path(folder, entry.filename).open("wb") as plain:
                    shutil.copyfileobj(packed, plain)
    except InputError:
        raise
    except _UNREADABLE:
        raise InputError("the zip is damaged, cut off or locked. Zip it again, with no password.") from None
    if (folder / "[Content_Types].xml").exists():
        raise InputError("it is a workbook or another Office file. Save an edge list as CSV.")
    return size


def main_file(folder: Path) -> Path:
    """The mesh or graph that the other files serve. An OpenFOAM mesh is a folder."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    if not paths:
        raise InputError("it holds no files. Choose a mesh or a graph.")
    if case := mesh_folder(path.relative_to(folder) for path in paths):
        return folder / case
    best = max(rank(plain_name(path)) for path in paths)
    rivals = [path for path in paths if rank(plain_name(path)) == best]
    if len(rivals) > 1:
        mentions = {path: _references(path) for path in rivals}
        rivals = [path for path in rivals if not _is_included(path, mentions)] or rivals
    if len(rivals) > 1:
        names = ", ".join(path.name for path in rivals[:5]) + (", ..." if len(rivals) > 5 else "")
        raise InputError(f"it is not clear which of {names} to open. Give one mesh, with the files it needs.")
    return rivals[0]


def _without_results(members: list[zipfile.ZipInfo]) -> list[zipfile.ZipInfo]:
    """Of an OpenFOAM case only the meshes are unpacked, as its results may be far past the limits."""
    paths = [PureWindowsPath(entry.filename) for entry in members]
    if (folder := mesh_folder(paths)) is None:
        return members
    meshes = (folder, *(path.parent for path in paths if path.parent.parent.parent == folder.parent.parent))
    wanted = {mesh for mesh in meshes if mesh.name == folder.name}
    return [entry for entry, path in zip(members, paths, strict=True) if path.parent in wanted]


def _check_totals(count: int, size: int, most: int) -> None:
    if count > MAX_FILES:
        raise InputError(f"it holds {count:,} files, and the limit is {MAX_FILES:,}. Give just one mesh.")
    if size > most:
        raise too_large(most)


def _is_clutter(name: str) -> bool:
    return name.endswith(("/", "\\")) or bool(re.search(r"(^|/)(__MACOSX/|\._|\.DS_Store|Thumbs\.db)", name))


def _new_path(folder: Path, name: str) -> Path:
    relative = PureWindowsPath(name)
    if relative.anchor or ".." in relative.parts or not relative.parts or "\0" in name:
        raise InputError(f"the name {name!r} leads outside its folder. Rename that file, or zip it again.")
    path = folder.joinpath(*relative.parts)
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _references(path: Path) -> bytes:
    data = read_bytes(path, MAX_UPLOAD_BYTES)
    if encoding := wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    return b"\n".join(_REFERENCE.findall(data)).lower()


def _is_included(path: Path, mentions: Mapping[Path, bytes]) -> bool:
    name = re.compile(rb"(?<![\w.-])" + re.escape(plain_name(path).lower().encode()) + rb"(?![\w-])")
    return any(name.search(text) for other, text in mentions.items() if other != path)
