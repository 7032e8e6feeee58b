"""From whatever the user has to a model."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from scipy import sparse

from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.limits import MAX_UPLOAD_BYTES
from antmesh.mesh.original import Original
from antmesh.reading.archives import is_zip, main_file, store_upload, unpack_zip
from antmesh.reading.cases import entry_file, is_case, model_name
from antmesh.reading.coordinates import checked_coordinates, read_coordinates
from antmesh.reading.detection import detect, read_file
from antmesh.reading.files import File, Reading
from antmesh.reading.graphs import graph_from_matrix, graph_from_networkx
from antmesh.reading.isolation import needs_isolation, read_isolated
from antmesh.reading.models import Options, model_of_mesh, rebuilt, with_warnings
from antmesh.reading.samples import SAMPLES
from antmesh.reading.text import wide_encoding

Progress = Callable[[str], object]


def load(
    source: Any,
    *,
    nodal: bool | None = None,
    dimension: int | None = None,
    weld: bool | float | None = None,
    tolerance: float | None = None,
    periodic: bool | None = None,
    hanging: bool | None = None,
    coordinates: Any = None,
    progress: Progress | None = None,
) -> Model:
    """The model of a path, a sample's name, a `meshio.Mesh`, a SciPy sparse matrix or a NetworkX graph.

    A path may also be the folder of an OpenFOAM case, or its polyMesh.

    `nodal` makes the mesh's nodes the graph's vertices, rather than its elements. `dimension` chooses
    the elements: 1 for beams, 2 for surfaces, 3 for solids; by default the highest. `weld` merges nodes
    that coincide, or that are within a given distance, or within `tolerance` of the shortest edge at a
    node. `periodic` joins across periodic sides, and `hanging` at hanging nodes. `coordinates` is a .xyz
    file or an array, for a graph. `progress` is called with a few words at each stage.

    Given a model, it changes only the options that are named, and does not read the file again.
    """
    options, tell = Options(nodal, dimension, weld, tolerance, periodic, hanging), progress or _quietly
    if isinstance(source, Model):
        with _blaming(source.name):
            model = rebuilt(source, options)
    elif not isinstance(source, str | PathLike):
        model = _from_object(source, options)
    elif _is_sample(source):
        model = load_sample(str(source), **vars(options), progress=progress)
    else:
        with TemporaryDirectory(prefix="antmesh-") as scratch:
            model = _from_path(Path(source).expanduser(), Reading(Path(scratch)), options, tell)
    return model if coordinates is None else _with_coordinates(model, coordinates)


def load_sample(name: str, **options: Any) -> Model:
    """The sample of this name. `options` are those of `load`."""
    if name not in SAMPLES:
        raise InputError(f"There is no sample {name!r}. Choose one of: {', '.join(SAMPLES)}.")
    sample = SAMPLES[name]
    source = sample.path if sample.build is None else replace(sample.build(), name=name)
    return replace(load(source, **options), name=name)


def load_upload(
    files: Mapping[str, bytes],
    *,
    nodal: bool | None = None,
    dimension: int | None = None,
    weld: bool | float | None = None,
    tolerance: float | None = None,
    periodic: bool | None = None,
    hanging: bool | None = None,
    progress: Progress | None = None,
) -> Model:
    """The model of files given by name and content: one, several that belong together, or a zip.

    Nothing but those files is read, whatever they refer to, and nothing stays on disk.
    """
    with TemporaryDirectory(prefix="antmesh-") as scratch:
        root = Path(scratch, "upload")
        reading = Reading(Path(scratch), root, MAX_UPLOAD_BYTES)
        with _blaming(next(iter(files)) if len(files) == 1 else "the upload"):
            store_upload(files, root, reading.most_bytes)
            path = main_file(root)
        return replace(
            _from_path(
                path,
                reading,
                Options(nodal, dimension, weld, tolerance, periodic, hanging),
                progress or _quietly,
            ),
            files=(),
        )


def _is_sample(source: str | PathLike[str]) -> bool:
    name = os.fspath(source)
    if re.fullmatch(r"[a-z-]+", name) and name not in SAMPLES and not os.path.exists(name):
        raise InputError(
            f"Cannot read {name}: it is no file, and no sample. The samples are {', '.join(SAMPLES)}."
        )
    return name in SAMPLES and not os.path.isfile(name) and not is_case(Path(name))


def _from_path(path: Path, reading: Reading, options: Options, tell: Progress) -> Model:
    with _blaming(path.name or str(path)):
        tell(f"Reading {path.name}")
        file = reading.open(entry_file(path))
        if is_zip(file.data):
            reading.root, reading.bytes_read = reading.scratch / "unpacked", 0
            unpack_zip(file.data, reading.root, reading.most_bytes)
            file = reading.open(entry_file(main_file(reading.root)))
        name = model_name(file)
        found = read_isolated(file) if needs_isolation(file) else read_file(file)
        if isinstance(found, Model):
            model = _with_coordinates_beside(rebuilt(found, options), file)
        else:
            original = _original(file)
            del file  # Its bytes can be as large as the mesh.
            tell(f"Building the {'nodal' if options.nodal else 'dual'} graph")
            model = replace(model_of_mesh(name, found, options), original=original)
    kept = (path for path in reading.paths if not path.is_relative_to(reading.scratch.resolve()))
    return with_warnings(replace(model, files=tuple(dict.fromkeys(kept))), tuple(reading.warnings))


def _original(file: File) -> Original:
    original = file.original
    original.format = detect(file).module
    is_encoded = re.search(rb"""format\s*=\s*["'](?:binary|appended)""", file.head)
    contents = (data or b"" for data in (file.data, *original.includes.values()))
    original.is_text = not is_encoded and all(wide_encoding(data) or b"\0" not in data for data in contents)
    if original.format in ("ansys", "kratos", "permas"):
        original.leaves("its element types, and any materials, loads and settings")
    if original.layout is None:
        original.includes.clear()
    else:
        original.data = file.data
    return original


def _from_object(source: Any, options: Options) -> Model:
    # Whoever holds one of these objects has imported its library.
    meshio, networkx = sys.modules.get("meshio"), sys.modules.get("networkx")
    warnings: list[str] = []
    if meshio and isinstance(source, meshio.Mesh):
        with _blaming("the mesh"):
            return model_of_mesh("mesh", source, options)
    if sparse.issparse(source):
        with _blaming("the matrix"):
            model = rebuilt(Model("matrix", graph_from_matrix(source, warnings.append)), options)
    elif networkx and isinstance(source, networkx.Graph):
        with _blaming("the NetworkX graph"):
            model = rebuilt(Model("graph", graph_from_networkx(source, warnings.append)), options)
    else:
        raise InputError(
            f"Cannot read a {type(source).__name__}. Give a path, a sample's name, a meshio.Mesh, "
            "a SciPy sparse matrix or a NetworkX graph."
        )
    return with_warnings(model, tuple(warnings))


def _with_coordinates_beside(model: Model, file: File) -> Model:
    """A .xyz that nobody asked for is used if it fits, and is no reason to refuse the graph."""
    path = file.find(f"{Path(file.name).stem}.xyz") or file.find(f"{file.name}.xyz")
    if path is None:
        return model
    try:
        return replace(model, coordinates=read_coordinates(file.reading.open(path), model.graph.vertex_count))
    except InputError as error:
        file.warn(f"{path.name} was not used: {error}")
        return model


def _with_coordinates(model: Model, given: Any) -> Model:
    count = model.graph.vertex_count
    if model.mesh is not None:
        raise InputError(f"{model.name} is a mesh, and has coordinates of its own. Leave the others out.")
    if not isinstance(given, str | PathLike):
        with _blaming("the coordinates"):
            return replace(model, coordinates=checked_coordinates(given, count))
    path = Path(given)
    with _blaming(path.name):
        points = read_coordinates(Reading(path.parent).open(path), count)
    return replace(model, coordinates=points, files=(*model.files, path.resolve()))


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    """Readers give the cause and the way out. This puts the file's name before them."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Cannot read {name}: {error}") from error.__cause__
    except MemoryError:
        raise InputError(
            f"Cannot read {name}: it needs more memory than is free. Use a smaller mesh."
        ) from None


def _quietly(_: str) -> None:
    pass
