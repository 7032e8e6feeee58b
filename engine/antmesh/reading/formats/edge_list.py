"""Edge lists, as programs and spreadsheets save them: two vertices a row, and maybe a weight."""

import csv
import re
import unicodedata

import numpy as np

from antmesh.arrays import Floats, Longs
from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.reading.files import File
from antmesh.reading.graphs import graph_from_pairs
from antmesh.reading.numbers import SPOILT_NUMBER, excerpt

_END = r"(?:[ _-]?(?:node|vertex|id|name|label|index))*"
_FIRST = re.compile(
    rf"(?:node[ _]?)?(?:source|src|from|start|tail|origin){_END}|(?:node|vertex|id|v|n)[ _]?[1a]{_END}"
)
_SECOND = re.compile(
    rf"(?:node[ _]?)?(?:target|dst|dest|destination|to|end|head){_END}|(?:node|vertex|id|v|n)[ _]?[2b]{_END}"
)
_WEIGHT = re.compile(r"(?:edge[ _]?)?(?:weights?|w|wt|value|cost|capacity|count|strength)\b.*")
_WHOLE = re.compile(r"[-+]?\d{1,15}(?:[.,](?!000$)0*)?")
_SCIENTIFIC = re.compile(r"\d(?:\.\d+)?[eE]\+?\d\d?")
_NUMBER = re.compile(r"[-+]?[\d.,]*\d[.,]?(?:[eE][-+]?\d+)?")
_REMARK = re.compile(rf'\s*"?(?!{SPOILT_NUMBER})(?:[#%]|//|sep=)')
_SAMPLE_ROWS = 50
_WAY_OUT = "Give two vertices a row, and maybe a weight, under the headings source, target and weight."

Row = list[str]


def read(file: File) -> Model:
    if file.suffix == ".csv" and not re.search(rb"[\t;|,\d]", file.text):
        raise InputError(f"it has only one column. {_WAY_OUT}")
    given = _rows(unicodedata.normalize("NFC", file.text.decode()))
    heading, table = _split_heading(given)
    table = table if heading else _without_counts(table, file)
    first, second, weight = _columns(heading, table, file)
    if b"#" in file.text:
        _refuse_spoilt(given, (first, second, weight))
    for row in table:
        if len(row) <= max(first, second) or not (row[first] and row[second]):
            raise InputError(f"the row {excerpt(' '.join(row))} does not name two vertices. {_WAY_OUT}")
    names, ends = _vertices([row[column] for row in table for column in (first, second)], file)
    weights = (
        None
        if weight is None
        else _weights([row[weight] if weight < len(row) else "" for row in table], file)
    )
    graph = graph_from_pairs(len(names), ends[::2], ends[1::2], weights, file.warn)
    return Model(file.name, graph, vertex_names=names)


def _refuse_spoilt(rows: list[Row], columns: tuple[int | None, ...]) -> None:
    """Such a cell would pass for a vertex's name, or its row for a title."""
    for row in rows:
        for column, cell in enumerate(row):
            if column in columns and (spoilt := re.search(SPOILT_NUMBER, cell)):
                raise InputError(
                    f"the row {excerpt(' '.join(row))} has {spoilt[0]}. Mend what worked it out."
                )


def _rows(text: str) -> list[Row]:
    lines = [line for line in text.split("\n") if line.strip() and not _REMARK.match(line)]
    sample = [re.sub(r'"[^"]*"', "q", line.strip(" ")) for line in lines[-_SAMPLE_ROWS:]]
    # A comma comes last, since it may be a decimal mark between other separators.
    separator = next(
        (mark for mark in "\t;|," if sum(mark in line for line in sample) > len(sample) / 2), " "
    )
    if separator == "," and all(
        re.fullmatch(r"[^\s,]+ +[^\s,]+ +\d+,\d+", line) for line in sample if "," in line
    ):
        separator = " "
    if separator == "\t" and not any(re.search(r"[^\d\s.eE+-]", line) for line in sample):
        separator = " "
    if separator == " ":  # NetworkX writes an edge's attributes as a dictionary.
        lines = [
            re.sub(r"\{(?:.*'weight': *([^,}]+))?.*\}", r"\1", line.replace("\t", " ").strip())
            for line in lines
        ]
    cells = (
        [cell.strip() for cell in row]
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)
    )
    rows = [row for row in cells if any(row)]
    for row in rows:
        while not row[-1]:
            row.pop()
    return rows


def _split_heading(rows: list[Row]) -> tuple[Row, list[Row]]:
    """The row of headings, if there is one, and the rows of edges. A title above them is dropped."""
    start = next((place for place, row in enumerate(rows) if sum(map(bool, row)) > 1), len(rows))
    for place, row in enumerate(rows[:_SAMPLE_ROWS]):
        if (
            _place_of(_FIRST, row) is not None
            and _place_of(_SECOND, row) is not None
            and not _are_names(row, rows)
        ):
            return row, rows[place + 1 :]
    sample = rows[start:][-_SAMPLE_ROWS:]
    if not sample:
        raise InputError(f"it has no edges. {_WAY_OUT}")
    # Otherwise a heading shows by having words where the last rows have numbers.
    numeric = [column for column, cell in enumerate(sample[-1]) if _NUMBER.fullmatch(cell)]
    if sum(_has_numbers(row, numeric) for row in sample) < len(sample) / 2:
        numeric = []
    end = next(place for place in range(start, len(rows)) if _has_numbers(rows[place], numeric[:2]))
    for row in rows[start:end]:
        if all(_WHOLE.fullmatch(cell) for cell in row[:2]) or (
            len(row) < len(sample[-1]) and _is_edge(row, sample)
        ):
            return [], rows[start:]
    return rows[end - 1] if end > start else [], rows[end:]


def _without_counts(table: list[Row], file: File) -> list[Row]:
    """Many programs start an edge list with its numbers of vertices and of edges."""
    first, rest = table[0], table[1:]
    if not (rest and all(map(str.isdecimal, first)) and int(first[-1]) == len(rest)):
        return table
    ends = [_whole_number(cell) or 0 for row in rest for cell in row[:2]]
    if int(first[0]) < max(ends) or len(first) > 3 or first[0] != first[-2]:
        return table
    if len(first) == len(rest[0]) and (len(first) > 2 or int(first[-1]) <= max(ends) + 1):
        file.warn("The first row was read as an edge. If it counts the vertices and edges, remove it.")
        return table
    file.warn("The first row was read as the numbers of vertices and edges, and not as an edge.")
    return rest


def _has_numbers(row: Row, columns: list[int]) -> bool:
    return all(column < len(row) and _NUMBER.fullmatch(row[column]) for column in columns)


def _is_edge(row: Row, sample: list[Row]) -> bool:
    return any(cell in other for cell in row for other in sample if other is not row)


def _are_names(row: Row, rows: list[Row]) -> bool:
    """Whether "n1" and "n2" are two of the graph's vertices, rather than headings."""
    return _is_edge([cell for cell in row if cell[-1:].isdigit()], rows[:1000])


def _place_of(pattern: re.Pattern[str], row: Row) -> int | None:
    return next((place for place, cell in enumerate(row) if pattern.fullmatch(cell.lower())), None)


def _columns(heading: Row, table: list[Row], file: File) -> tuple[int, int, int | None]:
    if not table:
        raise InputError(f"it has no edges. {_WAY_OUT}")
    first, second, weight = (_place_of(pattern, heading) for pattern in (_FIRST, _SECOND, _WEIGHT))
    width = max(map(len, table))
    if first is not None and second is not None:
        unused = [name for place, name in enumerate(heading) if name and place not in (first, second)]
        if weight is None and unused:
            file.warn(f"No column is headed 'weight', so every edge weighs 1. Not used: {', '.join(unused)}.")
        return first, second, weight
    # pandas saves its index under an empty heading, and a sheet may start with empty columns.
    first = next(place for place, cell in enumerate(heading or table[0]) if cell)
    if width > first + 3 or [name.lower() for name in heading[first : first + 2]] == ["x", "y"]:
        raise InputError(f"it is a table of {width} columns that is not clearly a list of edges. {_WAY_OUT}")
    if width < first + 3:
        return first, first + 1, None
    if not any(_has_numbers(row, [first + 2]) for row in table):
        file.warn("The third column holds no numbers, so every edge weighs 1.")
        return first, first + 1, None
    return first, first + 1, first + 2


def _vertices(ends: list[str], file: File) -> tuple[tuple[str, ...], Longs]:
    """Numbers in rising order, or names in the order in which they first appear."""
    distinct = dict.fromkeys(ends)
    number = {name: _whole_number(name) for name in distinct}
    if None not in number.values():
        numbers, places = np.unique(np.array([number[name] for name in ends]), return_inverse=True)
        if len(numbers) != numbers[-1] - min(max(numbers[0], 0), 1) + 1:
            file.warn(
                f"Its vertex numbers, {numbers[0]:,} to {numbers[-1]:,}, have gaps or start above 1. "
                f"The graph has just the {len(numbers):,} that appear, in rising order."
            )
        return tuple(map(str, numbers.tolist())), places
    odd = [name for name in distinct if number[name] is None]
    if all(map(_NUMBER.fullmatch, odd)) or len(odd) < len(distinct) / 10:
        raise InputError(
            f"it numbers its vertices, but {excerpt(odd[0])} is not a plain whole number. "
            "Mend or remove that row, and save numbers without thousands separators."
        )
    file.warn(f"Its vertices have names, and are numbered as they first appear, from {excerpt(ends[0])} on.")
    if len({name.casefold() for name in distinct}) < len(distinct):
        file.warn("Some names differ only in upper and lower case. They count as different vertices.")
    place = {name: place for place, name in enumerate(distinct)}
    return tuple(distinct), np.array([place[name] for name in ends])


def _whole_number(name: str) -> int | None:
    """NumPy saves 12 as 1.200000000000000000e+01. A spreadsheet's 1.2E+11 has lost its last digits."""
    if _WHOLE.fullmatch(name):
        return int(re.split("[.,]", name)[0])
    return (
        int(float(name))
        if _SCIENTIFIC.fullmatch(name) and float(name) % 1 == 0 and float(name) < 1e10
        else None
    )


def _weights(cells: list[str], file: File) -> Floats:
    """A comma is a decimal mark, unless it could just as well group thousands."""
    commas = [cell for cell in cells if "," in cell]
    if commas and all(re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?", cell) for cell in commas):
        raise InputError(
            f"the weight {excerpt(commas[0])} can be read in two ways. Save it without separators."
        )
    if commas and (points := [cell for cell in cells if "." in cell]):
        raise InputError(
            f"the weights {excerpt(commas[0])} and {excerpt(points[0])} differ in their marks. Use one."
        )
    if blanks := cells.count(""):
        file.warn(f"Rows without a weight ({blanks:,} of {len(cells):,}) weigh 1.")
    weights = np.ones(len(cells))
    for place, cell in enumerate(cells):
        try:
            weights[place] = float(cell.replace(",", ".") or 1)
        except ValueError:
            raise InputError(f"the weight {excerpt(cell)} is not a number. Mend that row.") from None
    return weights
