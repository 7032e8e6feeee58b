"""Version 1 in today's form. It kept a mesh's cells and numeric fields, and of a result only the labels."""

from typing import Any

import numpy as np

from antmesh.mesh.building import build_mesh
from antmesh.mesh.lattices import Kind
from antmesh.mesh.original import Original
from antmesh.mesh.polyhedra import Polyhedra
from antmesh.reading.formats import cells, gmsh, med
from antmesh.reading.formats.common import CellBlock, Mesh
from antmesh_app.sharing.saved.changes import pack_changes
from antmesh_app.sharing.saved.meshes import pack_mesh
from antmesh_app.sharing.saved.originals import pack_original
from antmesh_app.sharing.saved.values import Arrays, Record, shaped, starts_of


def migrated(record: Record, old: Arrays) -> tuple[Record, Arrays]:
    arrays = {
        key: old[key] for key in old if key.startswith("graph/") or key in ("labels", "weights", "initial")
    }
    given, settings = record["model"], record["settings"]
    model = {"name": given["name"], "warnings": [], "reading_warnings": [], "offers": []}
    if "cells" in given:
        model["mesh"], of_mesh = pack_mesh(_source(given, old))
        model["original"], of_original = pack_original(Original(is_lost=True))
        model["options"] = given["options"]
        arrays |= of_mesh | of_original
    elif "points" in old:
        arrays["coordinates"] = old["points"]
    if settings["method"] == "maco":
        settings["params"]["geometric"] = False
    names, of_changes = pack_changes(record["changes"])
    return record | {"model": model, "changes": names, "ticks": 0, "result": {}}, arrays | of_changes


def _source(given: Record, arrays: Arrays) -> Mesh:
    blocks = [
        CellBlock(kind, _cells(f"cells/{number}", arrays)) for number, kind in enumerate(given["cells"])
    ]
    source = Mesh(
        arrays["points"],
        blocks,
        {name: arrays[f"node_fields/{number}"] for number, name in enumerate(given["node_fields"])},
        {
            name: [arrays[f"fields/{number}/{block}"] for block in range(len(blocks))]
            for number, name in enumerate(given["fields"])
        },
    )
    build_mesh(source)  # It checks the nodes, which are about to be looked up.
    source.cells = _in_present_order(source, given["name"])
    return source


def _cells(key: str, arrays: Arrays) -> Any:
    if f"{key}/cell_ends" not in arrays:
        return arrays[key]
    faces, solids = (np.diff(arrays[f"{key}/{name}_ends"], prepend=0) for name in ("face", "cell"))
    face_starts = starts_of(faces, len(shaped(arrays[key], "polyhedra", None)), "faces")
    return Polyhedra(starts_of(solids, len(faces), "polyhedra"), face_starts, arrays[key])


def _in_present_order(source: Mesh, name: str) -> list[CellBlock]:
    """The first release left some cells' nodes in the order of their file."""

    def order(kind: Kind) -> Any:
        if name.lower().endswith("med") and kind.name in med.MED_TYPES:
            return np.argsort(med.med_order(kind))
        return gmsh.ORDERS.get(kind, slice(None)) if "gmsh:geometrical" in source.cell_data else slice(None)

    blocks = [
        CellBlock(block.type, block.data[:, order(kind)]) if (kind := cells.kind_of(block)).width else block
        for block in source.cells
    ]
    return cells.upright_wedges(blocks, source.points)
