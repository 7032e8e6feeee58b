"""One number for each element or node, from an array, a field of the mesh or a text file."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from antmesh.arrays import Floats
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.reading.text import read_text

Place = Literal["elements", "nodes"]

_COMMENT = re.compile(r"[%#].*")
_TITLE = re.compile(r'\A\s*"?(?!nan\b|inf\b)[^\W\d].*', re.IGNORECASE)


class Column(NamedTuple):
    values: Floats
    origin: str
    """What to call it in a message."""
    place: Place | None = None
    """What the values belong to, where the source says."""


def read_column(model: Model, source: Any, noun: str) -> Column:
    """Finite numbers, however many there are. `noun` says what they are, such as "weights"."""
    if (path := file_of(model, source)) is not None:
        column = Column(_read_file(model, path, noun), str(path))
    elif isinstance(source, str):
        column = read_field(model, source)
    else:
        column = Column(_as_numbers(source, f"The {noun} array"), f"The {noun} array")
    refuse_any(column, ~np.isfinite(column.values), f"The {noun} must be finite numbers.")
    return column


def read_field(model: Model, name: str) -> Column:
    """A field of the mesh. Of two with this name, it is the one on the graph's own vertices."""
    assert model.mesh is not None
    source, origin = model.mesh.source, f"The field {name!r} of {model.name}"
    if name in source.point_data and (model.nodal or name not in source.cell_data):
        return Column(_as_numbers(source.point_data[name], origin), origin, "nodes")
    return Column(_as_numbers(model.mesh.cell_field(name), origin), origin, "elements")


def field_names(model: Model) -> list[str]:
    source = model.mesh.source if model.mesh else None
    return [] if source is None else list(dict.fromkeys([*source.cell_data, *source.point_data]))


def file_of(model: Model, source: Any) -> Path | None:
    """The file that `source` names, if any. A field comes first, so a field's name never opens a file."""
    named = isinstance(source, PathLike) or (isinstance(source, str) and source not in field_names(model))
    return Path(source).expanduser() if named else None


def protecting(model: Model, *sources: Any) -> Model:
    """The model, with any files among `sources` added to those that no export may overwrite."""
    files = tuple(path.absolute() for source in sources if (path := file_of(model, source)) is not None)
    return replace(model, files=model.files + files) if files else model


def vertex_place(model: Model) -> Place | None:
    return None if model.mesh is None else "nodes" if model.nodal else "elements"


def refuse_any(column: Column, wrong: np.ndarray, rule: str) -> None:
    if wrong.any():
        index = int(wrong.argmax())
        raise InputError(f"{column.origin}: entry {index + 1:,} is {column.values[index]:g}. {rule}")


def wrong_length(model: Model, column: Column, noun: str) -> InputError:
    things = vertex_place(model) or "vertices"
    return InputError(
        f"{column.origin} has {len(column.values):,} {noun}, but {model.name} has "
        f"{model.graph.vertex_count:,} {things}. Give one for each, in the same order."
    )


def _as_numbers(given: Any, origin: str) -> Floats:
    try:
        values = np.asarray(given)
    except ValueError:
        values = np.empty(())
    values = values[:, 0] if values.shape[1:] == (1,) else values
    if values.ndim != 1 or values.dtype.kind not in "biuf":
        raise InputError(f"{origin} does not hold one number an entry. Use a plain list of numbers.")
    return values.astype(np.float64)


def _read_file(model: Model, path: Path, noun: str) -> Floats:
    """One number a line, or all on one line. Comments and a column's title are skipped."""
    if not path.is_file():
        fields = f" {model.name} has these fields: {', '.join(field_names(model))}." * bool(
            field_names(model)
        )
        raise InputError(f"There is no file or field {str(path)!r} to read the {noun} from.{fields}")
    lines = _TITLE.sub("", _COMMENT.sub("", read_text(path))).replace('"', "").splitlines()
    entries = [entry for line in lines if (entry := line.strip(" \t,;"))]
    if len(entries) == 1:
        entries = re.split(r"[\s,;]+", entries[0])
    try:
        return np.array(entries, np.float64)
    except ValueError:
        wrong = next(entry for entry in entries if not _is_number(entry))
        raise InputError(
            f"{path}: {wrong[:40]!r} is not one number. Write the {noun} one a line, with no other column "
            "and no comma in a number."
        ) from None


def _is_number(entry: str) -> bool:
    try:
        float(entry)
    except ValueError:
        return False
    return True
