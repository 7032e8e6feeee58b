"""Every way to take a partition away. The file's extension names the format."""

import json
import zipfile
from collections.abc import Callable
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
from antmesh.writing import metis, openfoam
from antmesh.writing.atomic import check_writable, staged
from antmesh.writing.mesh_formats import MESH_FORMATS, mesh_format, write_mesh
from antmesh.writing.meshes import labelled_mesh, submeshes
from antmesh.writing.reports import as_csv, as_named_parts, as_record

PLACEHOLDER = "{part}"
MAX_GHOSTS = 100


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
    ".zip": "One submesh a part",
    ".graph": "METIS graph",
    ".json": "Report as JSON",
    ".csv": "Report as CSV",
    ".png": "Picture",
}
_NEED_A_MESH = (".epart", ".npart", ".zip", openfoam.NAME)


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
    return [
        Format(suffix, title + ", corner nodes only" * _loses_nodes(model, suffix))
        for suffix, title in _TITLES.items()
        if _can_hold(model, suffix)
    ]


def check(model: Model, path: str | PathLike[str], k: int, ghosts: int = 1) -> None:
    """Refuse now whatever `save` would refuse once there is a partition."""
    path = Path(path).expanduser()
    if not isinstance(ghosts, int | np.integer) or not 0 <= ghosts <= MAX_GHOSTS:
        raise InputError(f"ghosts must be a whole number from 0 to {MAX_GHOSTS}, not {ghosts!r}.")
    check_writable([path], model.files)
    try:
        companions = _check_format(model, _suffix(path), PLACEHOLDER in path.name)
    except InputError as cause:
        choices = ", ".join(suffix for suffix, _ in formats(model))
        raise InputError(f"Cannot write {path}: {cause}. Use one of: {choices}.") from None
    named = [_for_part(path, part) for part in range(k)] if PLACEHOLDER in path.name else [path]
    check_writable(named + [file.with_suffix(suffix) for file in named for suffix in companions], model.files)


def save(partition: Partition, path: str | PathLike[str], ghosts: int = 1) -> None:
    """Write one file, or with `{part}` in its name one submesh a part, with `ghosts` layers round it."""
    model, labels, k = partition.model, partition.labels, partition.k
    check(model, path, k, ghosts)
    path = Path(path).expanduser()
    suffix = _suffix(path)
    with staged(path, model.files) as file:
        if suffix in _WRITERS:
            _WRITERS[suffix](partition, file)
        elif suffix == ".zip":
            _write_archive(partition, file, ghosts)
        elif PLACEHOLDER in path.name:
            for part, piece in submeshes(model, labels, ghosts):
                write_mesh(_for_part(file, part), piece)
        else:
            write_mesh(file, labelled_mesh(model, labels))


def download(partition: Partition, suffix: str, ghosts: int = 1) -> tuple[str, bytes]:
    """A file's name and content. A format of several files comes as a zip."""
    stem = Path(partition.model.name.removesuffix(".gz")).stem.replace(PLACEHOLDER, "part")[:100]
    name = f"{stem}{suffix}" if suffix.endswith(("part", "graph")) else f"{stem}-parts{suffix}"
    name = name if suffix.startswith(".") else suffix
    with TemporaryDirectory() as folder:
        save(partition, Path(folder) / name, ghosts)
        files = sorted(Path(folder).iterdir())
        return (name, files[0].read_bytes()) if len(files) == 1 else (f"{name}.zip", _zipped(files))


def _suffix(path: Path) -> str:
    if split_part_count(path.name)[0].endswith(openfoam.NAME):
        return openfoam.NAME
    return Path(split_part_count(path.name)[0]).suffix.lower()


def _for_part(path: Path, part: int) -> Path:
    return path.with_name(path.name.replace(PLACEHOLDER, str(part)))


def _check_format(model: Model, suffix: str, split: bool = False) -> tuple[str, ...]:
    """The extensions of the files that come with one of this format, which must be able to hold the model."""
    plain = suffix in _WRITERS or suffix == ".zip"
    if plain and split:
        raise InputError(f"{PLACEHOLDER} asks for one submesh a part, and {suffix} is not a mesh format")
    if plain and suffix not in _NEED_A_MESH:
        return ()
    kind = mesh_format(".vtu" if plain else suffix)
    if model.mesh is None:
        raise InputError(f"{suffix} needs a mesh, and {model.name} is a graph")
    if suffix == openfoam.NAME and model.mesh.dimension < 3:
        raise InputError(f"OpenFOAM's cells are solids, and the elements of {model.name} are not")
    if suffix in _WRITERS:
        return ()
    kind.check(model.mesh.source)
    return kind.companions


def _can_hold(model: Model, suffix: str) -> bool:
    try:
        _check_format(model, suffix)
    except InputError:
        return False
    return True


def _loses_nodes(model: Model, suffix: str) -> bool:
    kinds = (kind for kind in MESH_FORMATS if suffix in kind.suffixes)
    return any(kind.lacks(model.mesh.source) for kind in kinds) if model.mesh else False


def _write_archive(partition: Partition, path: Path, ghosts: int) -> None:
    model = partition.model
    suffix = ".msh" if _loses_nodes(model, ".vtu") and _can_hold(model, ".msh") else ".vtu"
    with TemporaryDirectory(dir=path.parent) as folder:
        save(partition, Path(folder) / f"{path.stem}-{PLACEHOLDER}{suffix}", ghosts)
        path.write_bytes(_zipped(sorted(Path(folder).iterdir())))


def _zipped(files: list[Path]) -> bytes:
    content = BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in files:
            archive.write(file, file.name)
    return content.getvalue()
