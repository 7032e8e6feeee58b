"""OpenFOAM cases, in which a mesh is a folder: finding that folder, and naming the model."""

import os
import re
from collections.abc import Iterable
from pathlib import Path, PurePath

from antmesh.errors import InputError
from antmesh.reading.files import File, plain_name

_TABLES = {"faces", "owner"}
_PLACES = ("*", "polyMesh/*", "*/polyMesh/*", "*/*/polyMesh/*")
"""Where a mesh's files are, seen from its own folder, from `constant` and from the case."""


def entry_file(path: Path) -> Path:
    """The file to open: the path itself, or the faces of the case that it is or, as `.foam`, stands for."""
    if path.suffix.lower() in (".foam", ".openfoam") and os.path.isfile(path):
        path = path.parent
    if not os.path.isdir(path):
        return path
    if (folder := mesh_folder(_files_near(path))) is None:
        raise InputError(
            "it is a folder with no OpenFOAM mesh in constant/polyMesh. "
            "Name a mesh file in it, or run blockMesh if it is a case."
        )
    return next(path for path in sorted(Path(folder).iterdir()) if plain_name(path) == "faces")


def is_case(path: Path) -> bool:
    return bool(_mesh_folders(_files_near(path)))


def mesh_folder(files: Iterable[PurePath]) -> PurePath | None:
    """The polyMesh that these files offer: the case's own before a region's or a time's."""
    folders = _mesh_folders(files)
    whole = [folder for folder in folders if not _is_piece(folder)]
    own = [folder for folder in whole if folder.parent.name == "constant"]
    rivals = own or whole or folders
    if len(rivals) <= 1:
        return rivals[0] if rivals else None
    if not whole:
        raise InputError("it holds only the pieces of a decomposed case. Join them with reconstructParMesh.")
    names = ", ".join("/".join(folder.parts[-3:]) for folder in rivals[:5])
    raise InputError(f"it holds several OpenFOAM meshes ({names}). Give just one of those folders.")


def later_meshes(folder: Path) -> list[str]:
    """The times that have cells of their own, as snappyHexMesh leaves them without -overwrite."""
    if folder.parent.name != "constant":
        return []
    times = {folder.parent.name for folder in _mesh_folders(folder.parent.parent.glob("*/polyMesh/*"))}
    return sorted((time for time in times if re.fullmatch(r"\d+\.?\d*(?:e[-+]?\d+)?", time)), key=float)


def model_name(file: File) -> str:
    """Every case's files have the same names, so its model is called after its folder."""
    folder = file.path.resolve().parent
    if file.name not in (*_TABLES, "points", "neighbour", "boundary"):
        return file.name
    while folder.name in ("polyMesh", "constant"):
        folder = folder.parent
    return "polyMesh" if file.reading.root and folder == file.reading.root.resolve() else folder.name


def _files_near(folder: Path) -> list[Path]:
    return [path for place in _PLACES for path in folder.glob(place)]


def _mesh_folders(files: Iterable[PurePath]) -> list[PurePath]:
    names: dict[PurePath, set[str]] = {}
    for path in files:
        names.setdefault(path.parent, set()).add(plain_name(Path(path.name)))
    return sorted(folder for folder, present in names.items() if present >= _TABLES)


def _is_piece(folder: PurePath) -> bool:
    return any(re.fullmatch(r"processors?\d+[-_\d]*", part) for part in folder.parts[-4:-1])
