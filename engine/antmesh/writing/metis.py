"""Part files and graphs, as METIS writes and reads them."""

from pathlib import Path

import numpy as np

from antmesh.arrays import Ints, Longs
from antmesh.graph.csr import Graph
from antmesh.graph.loads import load_table

_ROWS_AT_ONCE = 100_000


def as_lines(parts: Ints) -> bytes:
    return b"%d\n" * len(parts) % tuple(parts.tolist())


def write_parts(path: Path, parts: Ints) -> None:
    path.write_bytes(as_lines(parts))


def write_graph(path: Path, graph: Graph, loads: Longs | None = None) -> None:
    """Weights are written only where some differ from 1."""
    table = load_table(graph, loads)
    columns = table.shape[1]
    on_vertices, on_edges = columns > 1 or bool((table != 1).any()), bool((graph.edge_weights != 1).any())
    values, starts = graph.neighbours.astype(np.int64) + 1, graph.starts.astype(np.int64)
    if on_edges:
        values, starts = np.column_stack([values, graph.edge_weights]).ravel(), 2 * starts
    if on_vertices:
        values = np.insert(values, starts[:-1].repeat(columns), table.ravel())
        starts = starts + columns * np.arange(len(starts))
    code = f" 0{on_vertices:d}{on_edges:d}" if on_vertices or on_edges else ""
    code += f" {columns}" * (columns > 1)
    lines = {width: b" ".join([b"%d"] * width) + b"\n" for width in np.unique(np.diff(starts)).tolist()}
    with path.open("wb") as stream:
        stream.write(f"{graph.vertex_count} {graph.edge_count}{code}\n".encode())
        for first in range(0, graph.vertex_count, _ROWS_AT_ONCE):
            rows = starts[first : first + _ROWS_AT_ONCE + 1]
            template = b"".join(map(lines.__getitem__, np.diff(rows).tolist()))
            stream.write(template % tuple(values[rows[0] : rows[-1]].tolist()))
