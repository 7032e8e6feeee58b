"""METIS graphs, with every fmt code."""

import re

import numpy as np
from scipy import sparse

from antmesh.arrays import Longs
from antmesh.errors import InputError
from antmesh.graph.csr import Graph
from antmesh.graph.model import Model
from antmesh.reading.files import File
from antmesh.reading.graphs import check_counts, check_weights
from antmesh.reading.numbers import SPOILT_NUMBER, Rows, cut_off, excerpt, rows, uncommented

_COMMENT_LINE = re.compile(rf"(?m)^[ \t]*(?!{SPOILT_NUMBER})[%#].*\n?".encode())


def read(file: File) -> Model:
    text = file.text
    if b"%" in text or b"#" in text:  # A comment line is no vertex, though an empty line is one.
        text = uncommented(_COMMENT_LINE.sub(b"", text), b"%#")
    header, _, body = text.lstrip().partition(b"\n")
    count, edges, has_sizes, weight_count, has_edge_weights = _header(header)
    lines = _vertex_lines(rows(body, np.int64), count)
    del text, body  # On a large graph, reading sets the peak of memory.
    leading = has_sizes + weight_count
    stride = 1 + has_edge_weights
    if len(bad := np.flatnonzero((lines.sizes < leading) | ((lines.sizes - leading) % stride != 0))):
        raise InputError(
            f"the line of vertex {bad[0] + 1:,} lacks a weight that the header {excerpt(header)} asks for. "
            "Mend the line, or the header's fmt code."
        )
    vertex_weights = lines.columns(has_sizes, 1)[:, 0] if weight_count else np.ones(count, np.int64)
    loads = np.ascontiguousarray(lines.columns(has_sizes, weight_count)) if weight_count > 1 else None
    entries = np.delete(lines.values, lines.starts[:-1, None] + np.arange(leading))
    starts = (lines.starts - leading * np.arange(count + 1)) // stride
    del lines
    weights = entries[1::2] if has_edge_weights else np.broadcast_to(np.int64(1), len(entries))
    entries[::stride] -= 1
    graph = _checked(starts, entries[::stride], weights, vertex_weights)
    if graph.edge_count != edges:
        raise InputError(
            f"its header promises {edges:,} edges, but its lines hold {graph.edge_count:,}. "
            "Mend the header, counting each edge once, or copy the file again."
        )
    if loads is None:
        return Model(file.name, graph)
    for column in loads.T[loads.any(axis=0)]:
        check_weights(weights[:0], column)
    return Model(file.name, graph, loads=loads)


def _header(line: bytes) -> tuple[int, int, bool, int, bool]:
    found = re.fullmatch(rb"(\d{1,18})\s+(\d{1,18})(?:\s+0*([01]{1,3})(?:\s+(\d{1,4}))?)?\s*", line)
    if found is None:
        raise InputError(
            f"it starts with {excerpt(line)}, but a METIS graph starts with 'vertices edges [fmt [ncon]]'. "
            "Mend that line or, if this is an edge list, name it .csv or .edges."
        )
    count, edges = int(found[1]), int(found[2])
    check_counts(count, edges)
    has_sizes, has_weights, has_edge_weights = (digit == ord("1") for digit in (found[3] or b"").zfill(3))
    weight_count = int(found[4] or 0)
    if weight_count > 1 and not has_weights:
        raise InputError(
            f"its header {excerpt(line)} has an ncon but no vertex weights. Set fmt to 10 or 11."
        )
    return count, edges, has_sizes, max(weight_count, 1) * has_weights, has_edge_weights


def _vertex_lines(lines: Rows, count: int) -> Rows:
    found = len(lines.starts) - 1
    # Editors trim the empty lines of isolated vertices from the end. The checks on edges catch a real loss.
    if count - found > found + 1000:
        raise cut_off(f"{count:,} vertices", found)
    starts = np.pad(lines.starts, (0, max(0, count - found)), "edge")
    if starts[count] != starts[-1]:
        raise InputError(
            f"it has more lines than the {count:,} vertices that its header promises. "
            "Mend the header, or remove stray lines: an empty line is a vertex without neighbours."
        )
    return Rows(lines.values, starts[: count + 1])


def _checked(starts: Longs, neighbours: Longs, weights: Longs, vertex_weights: Longs) -> Graph:
    count = len(vertex_weights)
    sources = np.repeat(np.arange(count, dtype=np.int32), np.diff(starts))
    if len(bad := np.flatnonzero((neighbours < 0) | (neighbours >= count))):
        raise InputError(
            f"vertex {sources[bad[0]] + 1:,} lists the neighbour {neighbours[bad[0]] + 1:,}, "
            f"but vertices are numbered from 1 to {count:,}. Mend that line."
        )
    if len(bad := np.flatnonzero(neighbours == sources)):
        raise InputError(f"vertex {sources[bad[0]] + 1:,} lists itself as a neighbour. Remove that loop.")
    check_weights(weights[(sources < neighbours) | (weights < 1)], vertex_weights)
    # The two ends of an edge may disagree, so a weight that was not checked may still be too large.
    narrow = (
        np.minimum(weights, 2**31 - 1).astype(np.int32),
        neighbours.astype(np.int32),
        starts.astype(np.int32),
    )
    matrix = sparse.csr_array(narrow, (count, count))
    matrix.sort_indices()
    if len(bad := np.flatnonzero((np.diff(matrix.indices) == 0) & (np.diff(sources) == 0))):
        twice = f"vertex {sources[bad[0]] + 1:,} lists the neighbour {matrix.indices[bad[0]] + 1:,} twice"
        raise InputError(f"{twice}. List it once, with an edge weight if you need one.")
    _check_symmetry(matrix)
    arrays = (array.astype(np.int32, copy=False) for array in (matrix.indptr, matrix.indices, matrix.data))
    return Graph(*arrays, np.ascontiguousarray(vertex_weights))  # type: ignore[call-arg, arg-type]


def _check_symmetry(matrix: sparse.csr_array) -> None:
    first, second = (matrix > matrix.T).nonzero()
    if len(first):
        here, there = first[0] + 1, second[0] + 1
        fault = (
            "gives their edge another weight" if matrix[second[0], first[0]] else f"does not list {here:,}"
        )
        raise InputError(
            f"it is not symmetric: vertex {here:,} lists {there:,}, but {there:,} {fault}. "
            "List every edge at both of its ends, or copy the file again if it was cut off."
        )
