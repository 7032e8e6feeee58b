"""Every way to take a partition away. The file's extension names the format."""

import json
import warnings
import zipfile
from collections.abc import Callable
from functools import partial
from io import BytesIO
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from antmesh.errors import InputError
from antmesh.graph.model import Model, element_parts, node_parts
from antmesh.reading.partitions import split_part_count
from antmesh.report.partition import Partition
from antmesh.writing import mesh_formats, metis, openfoam
from antmesh.writing.atomic import check_writable, staged
from antmesh.writing.editing import Tell
from antmesh.writing.mesh_formats import GMSH, MESH_FORMATS, VTU, MeshFormat, mesh_format, own_file
from antmesh.writing.meshes import kinds_of
from antmesh.writing.reports import as_csv, as_named_parts, as_record

PLACEHOLDER = "{part}"
MAX_GHOSTS = 100
PARTITIONED = "partitioned.msh"
"""Among `formats`, it stands for a .msh that is saved with `partitioned`."""


class Format(NamedTuple):
    suffix: str
    title: str


_TITLES = {
    ".part": "Partition",
    ".epart": "Parts of the elements",
    ".npart": "Parts of the nodes",
    openfoam.NAME: "OpenFOAM",
    ".tsv": "Parts by name or number",
    **{kind.suffixes[0]: f"{kind.name} mesh" for kind in MESH_FORMATS},
    PARTITIONED: "Gmsh's own partitions",
    ".pvtu": "Pieces for ParaView",
    ".zip": "One submesh a part",
    ".graph": "METIS graph",
    ".json": "Report as JSON",
    ".csv": "Report as CSV",
    ".png": "Picture",
}
_NEED_A_MESH = (".epart", ".npart", openfoam.NAME)
_PIECES = (".zip", ".pvtu")


def _write_picture(partition: Partition, path: Path) -> None:
    from antmesh.picture import portrait

    portrait(partition.model, partition.labels, width=1600, height=1200).save(path, "PNG")


_WRITERS: dict[str, Callable[[Partition, Path], object]] = {
    ".part": lambda given, path: metis.write_parts(path, given.labels),
    ".epart": lambda given, path: metis.write_parts(path, element_parts(given.model, given.labels)),
    ".npart": lambda given, path: metis.write_parts(path, node_parts(given.model, given.labels)),
    openfoam.NAME: lambda given, path: openfoam.write_decomposition(
        path, element_parts(given.model, given.labels)
    ),
    ".graph": lambda given, path: metis.write_graph(path, given.model.graph, given.model.loads),
    ".json": lambda given, path: path.write_text(json.dumps(as_record(given), indent=2) + "\n"),
    ".csv": lambda given, path: path.write_text(as_csv(given), "utf-8", newline=""),
    ".tsv": lambda given, path: path.write_text(as_named_parts(given), "utf-8", newline=""),
    ".png": _write_picture,
}


def formats(model: Model) -> list[Format]:
    """The formats that can hold a partition of this model."""
    return [Format(suffix, title) for suffix, title in _TITLES.items() if _can_hold(model, suffix)]


def own_suffixes(model: Model) -> list[str]:
    """Those of `formats` that give the user's own file with the partition added."""
    own = [kind.suffixes[0] for kind in MESH_FORMATS if own_file(model, kind)]
    return own + [PARTITIONED] * bool(own_file(model, GMSH, partitioned=True))


def check(
    model: Model, path: str | PathLike[str], k: int, ghosts: int = 1, partitioned: bool = False
) -> None:
    """Refuse now whatever `save` would refuse once there is a partition."""
    path = Path(path).expanduser()
    suffix, split = _suffix(path), PLACEHOLDER in path.name
    if not isinstance(ghosts, int | np.integer) or not 0 <= ghosts <= MAX_GHOSTS:
        raise InputError(f"ghosts must be a whole number from 0 to {MAX_GHOSTS}, not {ghosts!r}.")
    if partitioned and not can_be_partitioned(path):
        raise InputError(
            f"Cannot write {path}: only a whole Gmsh file can be partitioned. Name one .msh file."
        )
    check_writable([path], model.files)
    try:
        kind = _checked_format(model, PARTITIONED if partitioned else suffix, split)
    except InputError as cause:
        choices = ", ".join(suffix for suffix, _ in formats(model) if suffix != PARTITIONED)
        raise InputError(f"Cannot write {path}: {cause}. Use one of: {choices}.") from None
    named = [_for_part(path, part) for part in range(k)] if split else [path]
    if suffix == ".pvtu":
        named += [mesh_formats.piece_of(path, part) for part in range(k)]
    elif kind is not None:
        original = None if split else own_file(model, kind)
        named += [other for file in named for other in mesh_formats.companions(file, kind, original)]
    check_writable(named, model.files)


def can_be_partitioned(path: Path) -> bool:
    return _suffix(path) in GMSH.suffixes and PLACEHOLDER not in path.name


def _warn(note: str) -> None:
    warnings.warn(note, stacklevel=4)


def save(
    partition: Partition,
    path: str | PathLike[str],
    ghosts: int = 1,
    partitioned: bool = False,
    tell: Tell = _warn,
) -> None:
    """Write one file, or with `{part}` in its name one submesh a part, with `ghosts` layers round it."""
    model, labels, k = partition.model, partition.labels, partition.k
    check(model, path, k, ghosts, partitioned)
    path = Path(path).expanduser()
    suffix, notes = _suffix(path), list[str]()
    with staged(path, model.files) as file:
        if suffix in _WRITERS:
            _WRITERS[suffix](partition, file)
        elif suffix == ".zip":
            _write_archive(partition, file, ghosts, notes.append)
        elif suffix == ".pvtu":
            mesh_formats.write_pieces(file, model, labels, ghosts, notes.append)
        elif PLACEHOLDER in path.name:
            mesh_formats.write_submeshes(partial(_for_part, file), model, labels, ghosts, notes.append)
        else:
            mesh_formats.write_mesh(file, model, labels, notes.append, k if partitioned else 0)
    if suffix not in _WRITERS and model.original:
        for changed in model.original.changed_files():
            notes.append(f"{changed.name} has changed since it was read. The export holds it as it was then.")
    for note in dict.fromkeys(notes):
        tell(note)


def download(partition: Partition, suffix: str, ghosts: int = 1, tell: Tell = _warn) -> tuple[str, bytes]:
    """A file's name and content. A format of several files comes as a zip."""
    stem = Path(partition.model.name.removesuffix(".gz")).stem.replace(PLACEHOLDER, "part")[:100]
    name = f"{stem}{suffix}" if suffix.endswith(("part", "graph")) else f"{stem}-parts{suffix}"
    name = {openfoam.NAME: suffix, PARTITIONED: f"{stem}-{suffix}"}.get(suffix, name)
    with TemporaryDirectory() as folder:
        save(partition, Path(folder) / name, ghosts, suffix == PARTITIONED, tell)
        files = sorted(Path(folder).iterdir())
        return (name, files[0].read_bytes()) if len(files) == 1 else (f"{name}.zip", _zipped(files))


def _suffix(path: Path) -> str:
    if split_part_count(path.name)[0].endswith(openfoam.NAME):
        return openfoam.NAME
    return Path(split_part_count(path.name)[0]).suffix.lower()


def _for_part(path: Path, part: int) -> Path:
    return path.with_name(path.name.replace(PLACEHOLDER, str(part)))


def _checked_format(model: Model, suffix: str, split: bool = False) -> MeshFormat | None:
    """The mesh format that the suffix names, if any. It must be able to hold the model."""
    if split and (suffix in _WRITERS or suffix in _PIECES):
        what = "has them already" if suffix in _PIECES else "is not a mesh format"
        raise InputError(f"{PLACEHOLDER} asks for one submesh a part, and {suffix} {what}")
    if suffix in _WRITERS and suffix not in _NEED_A_MESH:
        return None
    special = dict.fromkeys((*_NEED_A_MESH, *_PIECES), VTU) | {PARTITIONED: GMSH}
    kind = special.get(suffix) or mesh_format(suffix)
    if model.mesh is None:
        raise InputError(f"{suffix} needs a mesh, and {model.name} is a graph")
    if suffix == openfoam.NAME and model.mesh.dimension < 3:
        raise InputError(f"OpenFOAM's cells are solids, and the elements of {model.name} are not")
    if suffix in _WRITERS:
        return None
    if suffix == ".zip":
        kind = _archived_format(model)
    if split or suffix in _PIECES or not own_file(model, kind, suffix == PARTITIONED):
        mesh_formats.check_conversion(model, kind)
    return kind


def _can_hold(model: Model, suffix: str) -> bool:
    try:
        _checked_format(model, suffix)
    except InputError:
        return False
    return True


def _archived_format(model: Model) -> MeshFormat:
    """VTU, unless it lacks some of the cells and another format has them all."""
    assert model.mesh is not None
    kinds = kinds_of(model.mesh)
    return next((kind for kind in MESH_FORMATS if kind.write and all(map(kind.has, kinds))), VTU)


def _write_archive(partition: Partition, path: Path, ghosts: int, tell: Tell) -> None:
    suffix = _archived_format(partition.model).suffixes[0]
    with TemporaryDirectory(dir=path.parent) as folder:
        save(partition, Path(folder) / f"{path.stem}-{PLACEHOLDER}{suffix}", ghosts, tell=tell)
        path.write_bytes(_zipped(sorted(Path(folder).iterdir())))


def _zipped(files: list[Path]) -> bytes:
    content = BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in files:
            archive.write(file, file.name)
    return content.getvalue()
