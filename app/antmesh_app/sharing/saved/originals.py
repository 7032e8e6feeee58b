"""The user's own file in a saved run. Its bytes are stored, and where its cells lie is found afresh."""

from dataclasses import replace

import numpy as np

from antmesh.mesh.original import BACK, Original, SideSet
from antmesh.reading.formats.common import Mesh
from antmesh.reading.kept import layout_of
from antmesh_app.sharing.saved.values import (
    Arrays,
    Record,
    indices,
    pack_list,
    plain_fields,
    shaped,
    typed,
    typed_fields,
    unpack_list,
)

_APART = "layout", "data", "includes", "stamps", "side_sets"
_MOST_SIDES = 2**16


def pack_original(original: Original) -> tuple[Record, Arrays]:
    includes = {name: data for name, data in original.includes.items() if data is not None}
    record = {
        "facts": plain_fields(original, _APART),
        "includes": list(includes),
        "side_sets": [[each.name, each.number] for each in original.side_sets],
    }
    files = (np.frombuffer(data, np.uint8) for data in (original.data, *includes.values()))
    sides = (column for each in original.side_sets for column in (each.cells, each.sides))
    return record, pack_list("files", files) | pack_list("side_sets", sides)


def unpack_original(record: Record, arrays: Arrays, source: Mesh) -> Original:
    names = typed(record["includes"], list[str], "includes")
    data, *included = (each.tobytes() for each in unpack_list("files", arrays, 1 + len(names)))
    columns = iter(unpack_list("side_sets", arrays, 2 * len(record["side_sets"])))
    side_sets, cell_count = [], sum(map(len, source.cells))
    for name, number in record["side_sets"]:
        cells = indices(shaped(next(columns), "side sets", None), cell_count, "side sets")
        sides = indices(shaped(next(columns), "side sets", len(cells)), _MOST_SIDES, "side sets", BACK)
        side_sets.append(SideSet(typed(name, str, "side set"), typed(number, int, "side set"), cells, sides))
    original = Original(
        **typed_fields(record["facts"], Original, _APART),
        data=data,
        includes=dict(zip(names, included, strict=True)),
        side_sets=side_sets,
    )
    return replace(original, layout=layout_of(original, source)) if data else original
