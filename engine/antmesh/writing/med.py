"""MED, for Salome and Code_Aster."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np

from antmesh.mesh.lattices import Kind
from antmesh.mesh.original import Original
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.med import MED_TYPES, med_order, part_field
from antmesh.reading.partitions import FIELD
from antmesh.writing.editing import Parts, Tell, displaced
from antmesh.writing.grid import NOT_PLAIN, Grid, Group, allowed_names, renamed
from antmesh.writing.groups import cell_families, families, with_side_cells
from antmesh.writing.hdf import hdf_file

_MESH, _NODES = "mesh", "NOE"
_NO_STEP, _NO_PROFILE = "-0000000000000000001" * 2, "MED_NO_PROFILE_INTERNAL"
_NAME_LENGTH, _GROUP_LENGTH, _AXIS_LENGTH = 64, 80, 16
_REAL = 6
# From version 4, a field has a bit for each type that it is on.
_BITS = "PO1 SE2 SE3 SE4 TR3 QU4 TR6 TR7 QU8 QU9 TE4 PY5 PE6 HE8 T10 O12 P13 P15 P18 H20 H27"


def has(kind: Kind) -> bool:
    return kind.name in MED_TYPES


def write(path: Path, grid: Grid) -> None:
    grid, cell_numbers, node_numbers = (
        with_side_cells(grid).without_fields("cell_tags", "point_tags").numbered()
    )
    grid = grid.with_fields(lambda fields: renamed(fields, NOT_PLAIN, _NAME_LENGTH))
    members = {MED_TYPES[table.kind.name]: cells for table, cells in grid.by_kind()}
    with hdf_file(path) as root:
        # Older programs refuse later versions, and only those have the wedge of 18 nodes.
        _group(root, "INFOS_GENERALES", MAJ=4 if "P18" in members else 3, MIN=0, REL=0)
        axes = "".join(axis.ljust(_AXIS_LENGTH) for axis in "XYZ"[: grid.space])
        sizes = {"DIM": int(grid.dimensions.max()), "ESP": grid.space, "NOM": axes, "UNI": " " * len(axes)}
        mesh = _group(root, f"ENS_MAA/{_MESH}", **sizes, DES="", UNT="", REP=0, SRT=0, TYP=0, NXI=-1, NXT=-1)
        step = _group(mesh, _NO_STEP, CGT=1, NDT=-1, NOR=-1, PDT=0.0, NXI=-1, NXT=-1, PVI=-1, PVT=-1)
        _group(root, f"FAS/{_MESH}/FAMILLE_ZERO", NUM=0)
        node_families = _add_families(
            root, "NOEUD", grid.node_groups, *families(grid.node_groups, len(grid.points))
        )
        kin = _add_families(root, "ELEME", grid.groups, *cell_families(grid))
        _add_arrays(step, _NODES, COO=grid.points[:, : grid.space], NUM=node_numbers, FAM=node_families)
        types = _group(step, "MAI", CGT=1)
        for (table, cells), code in zip(grid.by_kind(), members, strict=True):
            nodes = np.add(table.nodes.T, 1, dtype="i4", order="C")[med_order(table.kind)].T
            added = _add_arrays(types, code, NOD=nodes, NUM=cell_numbers[cells], FAM=kin[cells])
            added.attrs["GEO"] = np.int32(100 * table.dimension + table.kind.width)
        for name in grid.cell_fields | grid.node_fields:
            on_cells, on_nodes = grid.cell_fields.get(name), grid.node_fields.get(name)
            values = {} if on_cells is None else {code: on_cells[cells] for code, cells in members.items()}
            if on_nodes is not None and on_cells is not None and on_nodes.shape[1:] != on_cells.shape[1:]:
                _add_field(root, f"{name[:56]}_nodes", _MESH, {_NODES: on_nodes})
            elif on_nodes is not None:
                values[_NODES] = on_nodes
            _add_field(root, name, _MESH, values)


def add(path: Path, original: Original, parts: Parts, tell: Tell) -> None:
    cells, nodes = parts
    with hdf_file(path, original.data) as root:
        fields = root.require_group("CHA")
        for body in original.layout:
            values = {}
            for code, count in body.counts.items():
                values[code], cells = cells[:count], cells[count:]
            if nodes is not None:
                values[_NODES], nodes = nodes[: body.node_count], nodes[body.node_count :]
            name = FIELD if len(original.layout) == 1 else part_field(body.name)
            if name in fields:
                fields.move(name, displaced(name[:50], fields))
            _add_field(root, name, body.name, values)


def _add_families(
    root: h5py.File, kind: str, groups: list[Group], family: Array, holders: list[tuple[int, ...]]
) -> Array:
    """Returns each one's family. Those of nodes count up from 1, and those of cells down from -1."""
    names = allowed_names((group.name for group in groups), r"[\x00-\x1f]", _GROUP_LENGTH)
    present = np.bincount(family) > 0
    present[0] = False
    numbers = (1 if kind == "NOEUD" else -1) * np.cumsum(present)
    for index in np.flatnonzero(present).tolist():
        own = [names[groups[group].name].encode() for group in holders[index]]
        parent = root[f"FAS/{_MESH}"]
        parent = parent[kind] if kind in parent else parent.create_group(kind, track_order=True)
        entry = _group(parent, f"FAM_{numbers[index]}", NUM=int(numbers[index]))
        if own:
            letters = np.array(own, f"S{_GROUP_LENGTH}").view("i1").reshape(len(own), -1)
            listed = _group(entry, "GRO", NBR=len(own))
            listed.create_dataset("NOM", (len(own),), f"({_GROUP_LENGTH},)i1")[...] = letters
    return numbers[family]


def _add_arrays(parent: h5py.Group, name: str, **arrays: Array) -> h5py.Group:
    group = _group(parent, name, CGT=1, CGS=1, PFL=_NO_PROFILE)
    for key, values in arrays.items():
        group[key] = np.ascontiguousarray(values.T, "f8" if key == "COO" else "i4").ravel()
        group[key].attrs.update(CGT=np.int32(1), NBR=np.int32(len(values)))
    return group


def _add_field(root: h5py.File, name: str, mesh: str, by_type: dict[str, Array]) -> None:
    by_type = {code: values for code, values in by_type.items() if len(values)}
    width, first = (
        next(iter(by_type.values()))[0].size,
        root["ENS_MAA"][mesh][min(root["ENS_MAA"][mesh])].attrs,
    )
    blanks = " " * _AXIS_LENGTH * width
    field = root.require_group("CHA").create_group(name, track_order=True)
    _describe(field, MAI=mesh, TYP=_REAL, NCO=width, NOM=blanks, UNI=blanks, UNT="")
    step = _group(
        field, _NO_STEP, NDT=-1, NOR=-1, PDT=0.0, RDT=int(first.get("NDT", -1)), ROR=int(first.get("NOR", -1))
    )
    for code, values in by_type.items():
        support = _group(step, code if code == _NODES else f"MAI.{code}", GAU="", PFL=_NO_PROFILE)
        profile = _group(support, _NO_PROFILE, GAU="", NBR=len(values), NGA=1)
        profile["CO"] = np.ascontiguousarray(values.T, "f8").ravel()
    if root["INFOS_GENERALES"].attrs["MAJ"] >= 4:
        cells = sum(1 << _BITS.split().index(code) for code in by_type if code != _NODES)
        masks = {"LEN": bool(cells) + 8 * (_NODES in by_type), "LGC": cells, "LGN": int(_NODES in by_type)}
        _describe(
            field, LAA=1, **{count: 1 for count, mask in (("LCA", "LGC"), ("LNA", "LGN")) if masks[mask]}
        )
        for group in (field, step):
            for key in (key for key in masks if masks[key]):
                bits = h5py.h5a.create(
                    group.id, key.encode(), h5py.h5t.STD_B32LE, h5py.h5s.create(h5py.h5s.SCALAR)
                )
                bits.write(np.array(masks[key], "<u4"), h5py.h5t.STD_B32LE)


def _group(parent: h5py.Group, name: str, **attributes: Any) -> h5py.Group:
    return _describe(parent.create_group(name), **attributes)


def _describe(group: h5py.Group, **attributes: Any) -> h5py.Group:
    for key, value in attributes.items():
        if isinstance(value, str):
            value = np.array(value.encode(), f"S{len(value.encode()) + 1}")
        group.attrs[key] = np.int32(value) if isinstance(value, int) else value
    return group
