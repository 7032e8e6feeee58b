"""Small files to read, and a dual graph worked out by brute force."""

import csv
from collections import defaultdict
from itertools import combinations
from pathlib import Path

import numpy as np

import antmesh

SMALL = Path(__file__).parent.parent / "reading" / "small"
EXPECTED = {
    row["file"]: row
    for row in csv.DictReader((SMALL / "expected.tsv").read_text().splitlines(), delimiter="\t")
}
READABLE = [name for name, row in EXPECTED.items() if row["may_refuse"] == "no"]

# Most of the files hold one grid of 3 by 2 unit squares, numbered row by row.
GRID_POINTS = np.array([(x, y, 0.0) for y in range(3) for x in range(4)])
GRID_QUADS = np.array([(n, n + 1, n + 5, n + 4) for n in (0, 1, 2, 4, 5, 6)])
GRID_CENTRES = GRID_POINTS[GRID_QUADS].mean(axis=1)


def load_text(folder, name, text, **options):
    path = folder / name
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return antmesh.load(path, **options)


def edges_of(graph):
    """Each edge once, as (lower vertex, higher vertex): weight."""
    sources = np.repeat(np.arange(graph.vertex_count), np.diff(graph.starts)).tolist()
    entries = dict(
        zip(zip(sources, graph.neighbours.tolist(), strict=True), graph.edge_weights.tolist(), strict=True)
    )
    assert len(entries) == len(sources), "An edge is repeated."
    assert all(a != b and entries[b, a] == weight for (a, b), weight in entries.items())
    return {(a, b): weight for (a, b), weight in entries.items() if a < b}


def sharing(elements, count):
    """The pairs that share at least `count` nodes. In a conforming mesh, those share a side."""
    users = defaultdict(set)
    for element, nodes in enumerate(elements):
        for shared in combinations(sorted(set(map(int, nodes))), count):
            users[shared].add(element)
    return {pair for group in users.values() for pair in combinations(sorted(group), 2)}


def assert_same_mesh(model, reference):
    assert edges_of(model.graph) == edges_of(reference.graph)
    if reference.mesh is not None:
        np.testing.assert_allclose(model.mesh.centroids, reference.mesh.centroids, atol=1e-12)
