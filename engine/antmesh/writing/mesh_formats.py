"""The mesh formats that can hold a partition: added to the user's own file, or in a conversion."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import meshio
import numpy as np

from antmesh.arrays import Ints
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.mesh.lattices import Kind
from antmesh.mesh.original import Original, SideSet
from antmesh.mesh.shapes import CORNER_COUNTS
from antmesh.reading.formats.vtk_cells import DEGREES, WEIGHTS
from antmesh.writing import abaqus, exodus, gmsh, med, vtk, vtk_xml, xdmf
from antmesh.writing.editing import Parts, Tell
from antmesh.writing.fitting import Has, change_for, fitted
from antmesh.writing.grid import Grid, Group, are_numbers
from antmesh.writing.groups import as_fields
from antmesh.writing.meshes import kinds_of, labelled, parts_of, submeshes, tables_of

_MOST_NAMED = 12


class MeshFormat(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    reader: str
    add: Callable[[Path, Original, Parts, Tell], None]
    write: Callable[[Path, Grid], None] | None = None
    """None if no other format is converted to it."""
    has: Has = bool


def _legacy_has(kind: Kind) -> bool:
    return vtk.has(kind) and kind.name != "polyhedron"


VTU = MeshFormat("VTU", (".vtu",), "vtk_xml", vtk_xml.add, vtk_xml.write, vtk.has)
GMSH = MeshFormat("Gmsh", (".msh",), "gmsh", gmsh.add, gmsh.write, gmsh.has)
XDMF = MeshFormat("XDMF", (".xdmf", ".xmf"), "xdmf", xdmf.add, xdmf.write, xdmf.has)
MESH_FORMATS = (
    VTU,
    MeshFormat("VTK", (".vtk",), "vtk", vtk.add, vtk.write, _legacy_has),
    XDMF,
    GMSH,
    MeshFormat("MED", (".med", ".rmed", ".mmed"), "med", med.add, med.write, med.has),
    MeshFormat(
        "Exodus",
        (".exo", ".e", ".ex2", ".exii", ".gen", ".g"),
        "exodus",
        exodus.add,
        exodus.write,
        exodus.has,
    ),
    MeshFormat("Abaqus", (".inp",), "abaqus", abaqus.add),
    *(
        MeshFormat(end[1:].upper(), (end,), "vtk_xml", vtk_xml.add)
        for end in (".vtp", ".vts", ".vtr", ".vti")
    ),
)
_OTHER_NAMES = {"nastran": "Nastran", "medit": "Medit", "tecplot": "Tecplot"}


def mesh_format(suffix: str) -> MeshFormat:
    for kind in MESH_FORMATS:
        if suffix.lower() in kind.suffixes:
            return kind
    for name in meshio.extension_to_filetypes.get(suffix, ()):
        raise InputError(f"a part field cannot be written in {_OTHER_NAMES.get(name, name.upper())} format")
    raise InputError(
        f"{suffix} is not a known extension" if suffix else "it has no extension to name a format"
    )


def own_file(model: Model, kind: MeshFormat, partitioned: bool = False) -> Original | None:
    """The user's file, if it is in this format and can take the partition."""
    original = model.original
    if original is None or original.format != kind.reader or original.layout is None:
        return None
    if kind is GMSH:
        version, contents = original.layout.layout.version, original.layout
        can_be_split = version == 2 or (version == 41 and contents.groups)
        fits = are_numbers(contents.element_tags) and (can_be_split or not partitioned)
        return original if fits else None
    return original if kind.reader != "vtk_xml" or original.layout.suffix in kind.suffixes else None


def check_conversion(model: Model, kind: MeshFormat) -> None:
    """Refuse a format in which the mesh's geometry would change."""
    mesh, original = model.mesh, model.original
    assert mesh is not None
    if kind.write is None:
        lost = f", and a saved run does not hold {model.name}" if original and original.is_lost else ""
        raise InputError(
            f"in {kind.name} format the parts can only be added to the whole of your own file{lost}"
        )
    if original and original.misshapen:
        raise InputError(f"{original.misshapen[0]}, so the mesh's shape would change in a conversion")
    if kind is not VTU and _is_special_to_vtu(model):
        raise InputError("only VTU holds cells that are rational, or whose order differs between directions")
    for lacking in (cells for cells in kinds_of(mesh) if not kind.has(cells)):
        if lacking.shape not in CORNER_COUNTS:
            raise InputError(f"{lacking.shape} cells cannot be written in {kind.name} format")
        change_for(tables_of(mesh, lacking)[0][0], mesh.points, kind.has, kind.name)


def companions(path: Path, kind: MeshFormat, original: Original | None) -> list[Path]:
    return xdmf.companions(path, original) if kind is XDMF else []


def write_mesh(path: Path, model: Model, labels: Ints, tell: Tell, k: int = 0) -> None:
    """With `k`, a Gmsh file has that many partitions of Gmsh's own."""
    kind = mesh_format(path.suffix)
    if original := own_file(model, kind, k > 0):
        if model.mesh and model.mesh.welded is not None:
            tell("The export keeps the file's own nodes, unwelded. A conversion has the welded ones.")
        if k:
            gmsh.add(path, original, parts_of(model, labels), tell, k, model.mesh)
        else:
            kind.add(path, original, parts_of(model, labels), tell)
        return
    assert kind.write is not None
    if model.original and model.original.format == kind.reader and kind is not VTU:
        tell(f"The parts cannot be added to {model.name} as it is, so its mesh is written anew.")
    grid = _converted(model, labels, kind, tell, for_pieces=False)
    if kind is GMSH:
        gmsh.write(path, grid if k else gmsh.without_gaps(grid, tell), k)
    else:
        kind.write(path, grid)


def write_submeshes(name: Callable[[int], Path], model: Model, labels: Ints, ghosts: int, tell: Tell) -> None:
    kind = mesh_format(name(0).suffix)
    assert kind.write is not None
    whole = _converted(model, labels, kind, tell, for_pieces=True)
    for part, piece in submeshes(whole, model, labels, ghosts, tell):
        kind.write(name(part), piece)


def piece_of(path: Path, part: int) -> Path:
    return path.with_name(f"{path.stem}_{part}.vtu")


def write_pieces(path: Path, model: Model, labels: Ints, ghosts: int, tell: Tell) -> None:
    """A .pvtu, and a VTU for each part."""
    whole, written = _converted(model, labels, VTU, tell, for_pieces=True), []
    for part, piece in submeshes(whole, model, labels, ghosts, tell, as_one=True):
        written.append(piece_of(path, part))
        vtk_xml.write(written[-1], piece)
    vtk_xml.write_list(path, written, piece, ghosts)


def _converted(model: Model, labels: Ints, kind: MeshFormat, tell: Tell, for_pieces: bool) -> Grid:
    grid = fitted(labelled(model, labels, tell, for_pieces), kind.has, kind.name, tell)
    if grid.original.is_lost:
        tell(
            f"A saved run does not hold {model.name}, so this export has only its cells and fields, "
            "and not its sets, names or other data. To keep those, evaluate this run's .part on that file."
        )
    sets: list[Group | SideSet] = [*grid.node_groups, *([] if kind is GMSH else grid.side_sets)]
    loses_numbers = kind.reader != "exodus" and any(
        own.number and str(own.number) not in own.name for own in sets
    )
    if unread := grid.original.unread + ["the numbers of its named sets"] * loses_numbers:
        more = f" and {len(unread) - _MOST_NAMED} more" * (len(unread) > _MOST_NAMED)
        tell(f"The export leaves out, of {model.name}: {', '.join(unread[:_MOST_NAMED])}{more}.")
    return grid if kind.reader in ("med", "exodus") else as_fields(grid, tell, only_nodes=kind is GMSH)


def _is_special_to_vtu(model: Model) -> bool:
    assert model.mesh is not None
    source = model.mesh.source
    degrees = zip(source.cells, source.cell_data.get(DEGREES, ()), strict=False)
    return (WEIGHTS in source.point_data and np.ptp(source.point_data[WEIGHTS]) > 0) or any(
        cells.type.startswith("VTK_") and own.ndim == 2 and (own[:, : cells.dim] != own[:, :1]).any()
        for cells, own in degrees
    )
