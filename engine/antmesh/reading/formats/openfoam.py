"""An OpenFOAM polyMesh. Element i is cell i, and the faces of patches and zones are boundary cells."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.errors import InputError
from antmesh.mesh.building import check_size
from antmesh.mesh.face_cells import STANDARD_SHAPES, cells_of_faces, standard_corners
from antmesh.mesh.owners import distinct
from antmesh.mesh.polyhedra import Polyhedra, stretches
from antmesh.mesh.sides import Block, find_sides
from antmesh.reading.cases import later_meshes
from antmesh.reading.files import File
from antmesh.reading.foam_files import FoamFile
from antmesh.reading.formats.cells import by_block, polygon_blocks, runs
from antmesh.reading.formats.common import CellBlock, Mesh

Found = TypeVar("Found")
Sets = dict[str, Longs]

_MOST_BLOCKS = 2000
"""Cells keep their order, so each change of shape starts a block. Past this, one of polyhedra is quicker."""
_MIXED_UP = "Its files may come from different meshes. Run checkMesh, or make the mesh again."


class Faces(NamedTuple):
    starts: Longs
    corners: Ints
    owners: Ints
    neighbours: Ints
    """Of the inner faces, which come first."""


def read(file: File) -> Mesh:
    if not (file.find("faces") and file.find("owner")):
        raise InputError(
            "it is one file of an OpenFOAM case. Open the case's folder, or a zip of its constant/polyMesh."
        )
    if later := later_meshes(file.path.resolve().parent):
        file.warn(f"This is constant/polyMesh. If the solver starts from {later[-1]}/polyMesh, open that.")
    points = _parsed(file, "points", FoamFile.vectors)
    faces = _faces(file, len(points))
    solids = _solids(cells_of_faces(*faces))
    cell_count, face_count = sum(map(len, solids)), len(faces.owners)
    patches = _parsed(file, "boundary", lambda source: _patches(source, len(faces.neighbours), face_count))
    cyclic = _cyclic_faces(file, patches, np.diff(faces.starts))
    sets = _zones(file, "cell", cell_count)
    face_sets = _merged(patches, _zones(file, "face", face_count), "faceZone")
    named = np.concatenate([np.empty(0, np.int64), *face_sets.values()])
    kept, sizes = np.flatnonzero(np.bincount(named)), np.diff(faces.starts)
    kept = kept[np.argsort(sizes[kept], kind="stable")]
    places = np.empty(face_count, np.int64)
    places[kept] = cell_count + np.arange(len(kept))
    # A patch's name is the one that boundary conditions use, so a zone's gives way.
    sets = _merged({name: np.sort(places[members]) for name, members in face_sets.items()}, sets, "cellZone")
    cells = solids + polygon_blocks(faces.corners, faces.starts[kept], sizes[kept])
    mesh = Mesh(points, cells, point_sets=_zones(file, "point", len(points)), cell_sets=by_block(sets, cells))
    mesh.baffles = _baffles(faces, len(points))
    if len(cyclic):
        mesh.periodic_cells, mesh.periodic_nodes = faces.owners[cyclic], _cyclic_nodes(faces, cyclic)
    return mesh


def _parsed(file: File, name: str, parse: Callable[[FoamFile], Found]) -> Found:
    data = file.data if file.name == name else file.include(name).data
    try:
        return parse(FoamFile(data))
    except InputError as error:
        raise InputError(f"in its file {name}, {error}") from None


def _faces(file: File, point_count: int) -> Faces:
    starts, corners = _parsed(file, "faces", FoamFile.faces)
    owners, neighbours = (_parsed(file, name, FoamFile.labels) for name in ("owner", "neighbour"))
    # Early versions list -1 as the neighbour of each boundary face.
    neighbours = neighbours[: len(np.trim_zeros(neighbours + 1, "b"))]
    if len(owners) == 0:
        raise InputError("it has no cells. Make the mesh again.")
    if not len(neighbours) < len(owners) == len(starts) - 1:
        counts = f"{len(starts) - 1:,} faces, {len(owners):,} owners and {len(neighbours):,} neighbours"
        raise InputError(f"it has {counts}. {_MIXED_UP}")
    if np.diff(starts).min() < 3 or corners.min() < 0 or corners.max() >= point_count:
        raise InputError(f"a face lacks corners, or uses a point beyond its {point_count:,}. {_MIXED_UP}")
    cells = np.concatenate([owners, neighbours])
    check_size(int(cells.max()) + 1, "cells")
    if cells.min() < 0 or np.bincount(cells).min() < 4:
        raise InputError(f"one of its cells has fewer than four faces. {_MIXED_UP}")
    return Faces(starts, *(each.astype(np.int32) for each in (corners, owners, neighbours)))


def _solids(cells: Polyhedra) -> list[CellBlock]:
    standard = standard_corners(cells)
    if standard is None or np.count_nonzero(np.diff(standard[0])) >= _MOST_BLOCKS:
        return [CellBlock("polyhedron", cells)]
    counts, rows = standard
    return [
        CellBlock(STANDARD_SHAPES[counts[run.start]], rows[run, : counts[run.start]]) for run in runs(counts)
    ]


def _patches(source: FoamFile, first: int, end: int) -> Sets:
    """They take up the boundary faces, one after another."""
    patches = {}
    for name, entry in source.entries():
        start, count = (str(entry.get(key)) for key in ("startFace", "nFaces"))
        if start != str(first) or not count.isdecimal() or first + int(count) > end:
            raise InputError(f"the patch {name} does not fit the faces. {_MIXED_UP}")
        patches[name] = np.arange(first, first + int(count))
        first += int(count)
    if first != end:
        raise InputError(f"{end - first:,} boundary faces are in no patch. {_MIXED_UP}")
    return patches


def _cyclic_faces(file: File, patches: Sets, sizes: Longs) -> Longs:
    """Each face of a cyclic patch, with the face in the same place of its neighbour's list."""
    pairs, unmatched = [np.empty((0, 2), np.int64)], []
    for name, entry in _parsed(file, "boundary", lambda source: list(source.entries())):
        kind, own = str(entry.get("type")), patches[name]
        if "cyclic" not in kind.lower() or kind.startswith("processor") or len(own) == 0:
            continue
        if "neighbourPatch" in entry:
            other = patches.get(str(entry["neighbourPatch"]), own[:0])
        else:  # Early versions keep both halves in one patch.
            own, other = np.array_split(own, 2)
        if kind in ("cyclic", "cyclicSlip") and np.array_equal(sizes[own], sizes[other]):
            pairs.append(np.column_stack([own, other]))
        else:
            unmatched.append(f"{name} ({kind})")
    if unmatched:
        file.warn(
            "Even with --periodic, no edges cross patches whose faces are not paired one to one: "
            f"{', '.join(unmatched)}."
        )
    return np.vstack(pairs)


def _cyclic_nodes(faces: Faces, cyclic: Longs) -> Longs:
    """As `mesh.periodic` takes them. Paired faces start at the same corner, and run opposite ways."""
    starts, places = stretches(faces.starts, cyclic[:, 0])
    sizes = np.diff(starts)
    steps = np.arange(len(places)) - np.repeat(starts[:-1], sizes)
    opposite = np.repeat(faces.starts[cyclic[:, 1]], sizes) + -steps % np.repeat(sizes, sizes)
    keys = distinct(faces.corners[places].astype(np.int64) << 32 | faces.corners[opposite])
    return np.column_stack([np.zeros_like(keys), *np.divmod(keys, 2**32)])


def _zones(file: File, kind: str, count: int) -> Sets:
    """The mesh is whole without its zones, so a bad one only draws a warning."""
    zones: Sets = {}
    entries: list[tuple[str, dict[str, Any]]] = []
    try:
        if file.find(f"{kind}Zones"):
            entries = _parsed(file, f"{kind}Zones", lambda source: list(source.entries()))
    except InputError as error:
        file.warn(f"The {kind} zones are left out: {error}")
    for name, entry in entries:
        members = entry.get(f"{kind}Labels")
        if members is None or ((members < 0) | (members >= count)).any():
            file.warn(f"The {kind} zone {name} is left out: it does not list {kind}s of this mesh.")
        else:
            zones[name] = np.flatnonzero(np.bincount(members))
    return zones


def _merged(first: Sets, second: Sets, kind: str) -> Sets:
    return first | {f"{name}_{kind}" if name in first else name: members for name, members in second.items()}


def _baffles(faces: Faces, point_count: int) -> Ints:
    """The pairs of cells whose boundary faces coincide, and which no inner face joins."""
    inner = len(faces.neighbours)
    starts = faces.starts[inner:]
    each = Polyhedra(np.arange(len(starts)), starts - starts[0], faces.corners[starts[0] : starts[-1]])
    across = find_sides(
        [Block("polyhedron", np.empty((len(each), 0), np.int32), each)], point_count, 3
    ).across
    walls = np.flatnonzero(across > np.arange(len(across)))
    pairs = np.sort(faces.owners[inner + np.column_stack([walls, across[walls]])])
    if len(pairs) == 0:
        return pairs
    key = np.array([2**31, 1])
    return pairs[
        ~np.isin(pairs @ key, np.sort(np.column_stack([faces.owners[:inner], faces.neighbours])) @ key)
    ]
