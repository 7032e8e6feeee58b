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
from antmesh.mesh.elements import NODE_ID
from antmesh.reading.numbers import SPOILT_NUMBER
from antmesh.reading.text import read_text

Place = Literal["elements", "nodes"]

_MOST_NAMED = 5
_COMMENT = re.compile(rf"(?!{SPOILT_NUMBER})[%#].*")
_TITLE = re.compile(r'\A\s*"?(?!nan\b|inf\b)[^\W\d].*', re.IGNORECASE)


class Column(NamedTuple):
    values: Floats
    origin: str
    """What to call it in a message."""
    place: Place | None = None
    """What the values belong to, where the source says."""


def read_column(model: Model, source: Any, noun: str, wide: bool = False) -> Column:
    """Finite numbers, however many there are. `noun` says what they are, such as "weights".

    If `wide`, an entry may be a row of numbers.
    """
    if (path := file_of(model, source)) is not None:
        column = Column(_read_file(model, path, noun, wide), str(path))
    elif isinstance(source, str):
        column = read_field(model, source, wide)
    else:
        column = Column(_as_numbers(source, f"The {noun} array", wide), f"The {noun} array")
    refuse_any(column, ~np.isfinite(column.values), f"The {noun} must be finite numbers.")
    return column


def read_field(model: Model, name: str, wide: bool = False) -> Column:
    """A field of the mesh. Of two with this name, it is the one on the graph's own vertices."""
    assert model.mesh is not None
    source, origin = model.mesh.source, f"The field {name!r} of {model.name}"
    if name in source.point_data and (model.nodal or name not in source.cell_data):
        return Column(_as_numbers(source.point_data[name], origin, wide), origin, "nodes")
    return Column(_as_numbers(model.mesh.cell_field(name), origin, wide), origin, "elements")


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


def vertex_words(model: Model | None, vertices: np.ndarray) -> str:
    """The first few vertices as the user's file knows them, such as "elements 4, 7 and 9"."""
    shown, mesh = vertices[:_MOST_NAMED], model.mesh if model else None
    if model is None or mesh is None:
        given = model.vertex_names if model else None
        noun, names = "vertex", [given[vertex] for vertex in shown] if given else shown + 1
    elif model.nodal:
        numbers = mesh.source.point_data.get(NODE_ID)
        noun, names = "node", shown if numbers is None else np.ravel(numbers)[shown]
    else:
        noun, names = "element", mesh.element_ids[shown]
    words = [*map(str, names), *[f"{len(vertices) - len(shown):,} more"] * (len(vertices) > len(shown))]
    if len(words) == 1:
        return f"{noun} {words[0]}"
    return f"{'vertices' if noun == 'vertex' else noun + 's'} {', '.join(words[:-1])} and {words[-1]}"


def refuse_any(column: Column, wrong: np.ndarray, rule: str) -> None:
    if wrong.any():
        place = np.unravel_index(wrong.argmax(), wrong.shape)
        raise InputError(f"{column.origin}: entry {place[0] + 1:,} is {column.values[place]:g}. {rule}")


def check_fits(model: Model, column: Column, noun: str) -> None:
    """Refuse a column that does not have an entry for each graph vertex."""
    if column.place not in (None, vertex_place(model)):
        graph = "nodal" if column.place == "nodes" else "dual"
        raise InputError(f"{column.origin} is on the {column.place}. It can serve the {graph} graph only.")
    if len(column.values) != model.graph.vertex_count:
        raise wrong_length(model, column, noun)


def wrong_length(model: Model, column: Column, noun: str) -> InputError:
    things = vertex_place(model) or "vertices"
    return InputError(
        f"{column.origin} has {len(column.values):,} {noun}, but {model.name} has "
        f"{model.graph.vertex_count:,} {things}. Give one for each, in the same order."
    )


def _as_numbers(given: Any, origin: str, wide: bool) -> Floats:
    try:
        values = np.asarray(given)
    except ValueError:
        values = np.empty(())
    values = values[:, 0] if values.shape[1:] == (1,) else values
    if (
        not (values.ndim == 1 or (wide and values.ndim == 2 and values.size))
        or values.dtype.kind not in "biuf"
    ):
        raise InputError(f"{origin} does not hold one number an entry. Use a plain list of numbers.")
    return values.astype(np.float64)


def _read_file(model: Model, path: Path, noun: str, wide: bool) -> Floats:
    """One number a line, or all on one line. Comments and a column's title are skipped."""
    if not path.is_file():
        fields = f" {model.name} has these fields: {', '.join(field_names(model))}." * bool(
            field_names(model)
        )
        raise InputError(f"There is no file or field {str(path)!r} to read the {noun} from.{fields}")
    text = _COMMENT.sub("", read_text(path))
    if spoilt := re.search(SPOILT_NUMBER, text):
        line = text.count("\n", 0, spoilt.start()) + 1
        raise InputError(f"{path}: line {line:,} has {spoilt[0]} for a number. Mend what worked it out.")
    lines = _TITLE.sub("", text).replace('"', "").splitlines()
    entries = [entry for line in lines if (entry := line.strip(" \t,;"))]
    if len(entries) == 1:
        entries = re.split(r"[\s,;]+", entries[0])
    elif wide and entries and (table := _as_table(path, text, entries)) is not None:
        return table
    try:
        return np.array(entries, np.float64)
    except ValueError:
        wrong = next(entry for entry in entries if not _is_number(entry))
        raise InputError(
            f"{path}: {wrong[:40]!r} is not one number. Write the {noun} one a line, with no other column "
            "and no comma in a number."
        ) from None


def _as_table(path: Path, text: str, entries: list[str]) -> Floats | None:
    """Several columns, if the lines hold that. A comma may be a decimal one, unless the title has one too."""
    title = _TITLE.match(text)
    blanks = str.maketrans(",;" if title and "," in title[0] else ";;", "  ")
    if len(entries[0].translate(blanks).split()) < 2:
        return None
    try:
        table = np.array([entry.translate(blanks).split() for entry in entries], np.float64)
    except ValueError:
        raise InputError(
            f"{path}: its lines do not all hold the same count of plain numbers. Part the columns by spaces, "
            "and write no comma in a number."
        ) from None
    if len(table) > 2 and (np.diff(table[:, 0]) > 0).all() and not (table[:, 0] % 1).any():
        raise InputError(
            f"{path}: its first column counts the lines, so it is no weight. Remove that column."
        )
    return table


def _is_number(entry: str) -> bool:
    try:
        float(entry)
    except ValueError:
        return False
    return True
