"""A chart whose layers are fed row by row, for the few marks of a race or a sweep."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from antmesh_app.chart import Chart

_TEXTS = ("colour", "text")


class RowChart(Chart):
    def feed_rows(self, layer: str, names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        # Without its type, an empty column of colours would be taken for numbers.
        columns = {
            name: np.array([row[place] for row in rows], str if name in _TEXTS else float)
            for place, name in enumerate(names)
        }
        self.feed(layer, **columns)
