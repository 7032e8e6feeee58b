"""From whatever the user has to a model."""

from pathlib import Path
from typing import Any

import numpy as np

from antmesh.graph.csr import Graph
from antmesh.model import Model


def load(source: Any) -> Model:
    """Read an unweighted METIS graph file."""
    if isinstance(source, Model):
        return source
    path = Path(source)
    lines = [line for line in path.read_text().split("\n") if not line.startswith("%")]
    rows = [np.array(line.split(), np.int32) - 1 for line in lines[1 : int(lines[0].split()[0]) + 1]]
    starts, neighbours = np.cumsum([0, *map(len, rows)]).astype(np.int32), np.concatenate(rows)
    return Model(path.name, Graph(starts, neighbours, np.ones_like(neighbours), np.ones(len(rows), np.int64)))
