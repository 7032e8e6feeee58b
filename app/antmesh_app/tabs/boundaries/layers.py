"""The layers of the Boundaries tab, and the picture and legend that they make."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from antmesh import Model
from antmesh.arrays import Ints
from antmesh.picture.focus import HALO_STRENGTHS
from antmesh.picture.look import Look, Marks
from antmesh.report import layers
from antmesh_app.views.mesh.words import vertex_noun

MOST_RINGS = 200
"""Beyond this many stray pieces, rings round them would hide the mesh."""

LINES = {
    "edges": ("Mesh edges", "The edges of the elements, wherever they are large enough to see."),
    "graph": ("Dual graph", "The graph that is being partitioned, drawn over the mesh."),
    "cut_edges": ("Cut edges", "The graph's edges that join different parts."),
}
FILLS = {
    "border": ("Border", "What has a neighbour in another part."),
    "halos": ("Halos", "The layers that a solver would copy from one part to the next."),
    "strays": ("Stray pieces", "What is cut off from the largest piece of its part."),
    "changes": ("Owner changes", "How often the owner changed from one frame of the run to the next."),
}


@dataclass(frozen=True)
class Layers:
    """Any of the lines may be on, but only one fill."""

    edges: bool = True
    graph: bool = False
    cut_edges: bool = False
    fill: str = ""
    depth: int = 1

    def toggled(self, name: str) -> "Layers":
        if name in LINES:
            change: dict[str, Any] = {name: not getattr(self, name)}
            return replace(self, **change)
        return replace(self, fill=name if name in FILLS and name != self.fill else "")

    def is_on(self, name: str) -> bool:
        return getattr(self, name) if name in LINES else name == self.fill


class Drawing(NamedTuple):
    look: Look
    remark: str = ""
    most_changes: int = 0


def draw_layers(model: Model, labels: Ints, changes: Ints, chosen: Layers) -> Drawing:
    look = Look(labels, edges=chosen.edges, graph=chosen.graph, cut_edges=chosen.cut_edges)
    graph, plural = model.graph, {"vertex": "vertices"}.get(vertex_noun(model), f"{vertex_noun(model)}s")
    if chosen.fill in ("border", "halos"):
        depth = chosen.depth if chosen.fill == "halos" else 1
        distances = layers.halo(graph, labels, None, depth)
        inside = distances > 0
        strength = np.where(inside, np.take(HALO_STRENGTHS, distances - 1, mode="clip"), 0.15)
        where = "touch another part" if depth == 1 else f"lie within {depth} steps of another part"
        return Drawing(replace(look, strength=strength, front=inside), f"{inside.sum():,} {plural} {where}.")
    if chosen.fill == "strays":
        return _strays(model, look, labels, plural)
    if chosen.fill == "changes":
        most, changed = int(changes.max()), np.count_nonzero(changes)
        values = np.where(changes > 0, (changes - 1) / max(most - 1, 1), np.nan)
        look = replace(look, values=values, strength=changes > 0)
        return Drawing(look, f"{changed:,} {plural} have changed owner.", most)
    return Drawing(look)


def _strays(model: Model, look: Look, labels: Ints, plural: str) -> Drawing:
    stray = layers.strays(model.graph, labels)
    if not stray.any():
        return Drawing(look, "There are no stray pieces.")
    vertices = np.flatnonzero(stray)
    firsts = vertices[np.unique(layers.piece_owners(model.graph, labels)[0][vertices], return_index=True)[1]]
    marks = (Marks(firsts, radius=11, shape="ring"),) if len(firsts) <= MOST_RINGS else ()
    look = replace(look, strength=np.where(stray, 1, 0.15), front=stray, marks=marks)
    return Drawing(look, f"Stray pieces: {len(firsts):,}, with {len(vertices):,} {plural} in all.")
