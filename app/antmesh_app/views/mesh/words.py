"""What the view says of the vertex under the pointer, and of a selection."""

from typing import Any

import numpy as np

from antmesh import Model
from antmesh.arrays import Ints
from antmesh.mesh.elements import NODE_ID
from antmesh.picture.focus import Selection
from antmesh.picture.palette import ACCENT, part_colour
from antmesh.report.layers import gains

MOST_LISTED = 8


def vertex_noun(model: Model) -> str:
    return "vertex" if model.mesh is None else "node" if model.nodal else "element"


def file_names(model: Model, vertices: Ints) -> list[object]:
    """What the user's own file calls these vertices, or their positions from 0."""
    mesh = model.mesh
    if mesh is None:
        return [model.vertex_names[at] if model.vertex_names else at for at in vertices.tolist()]
    numbers = mesh.source.point_data.get(NODE_ID) if model.nodal else mesh.element_ids
    return (vertices if numbers is None else np.ravel(numbers)[vertices]).tolist()


def describe(model: Model, labels: Ints | None, vertex: int) -> dict[str, Any]:
    """A vertex's number and part, its neighbours, and what moving it would gain."""
    graph, part = model.graph, -1 if labels is None else int(labels[vertex])
    around = graph.neighbours[graph.starts[vertex] : graph.starts[vertex + 1]]
    number, *listed = file_names(model, np.append(np.int32(vertex), around[:MOST_LISTED]))
    more = f" and {len(around) - len(listed):,} more" if len(around) > len(listed) else ""
    lines = [f"Neighbours: {', '.join(map(str, listed)) or 'none'}{more}"]
    if labels is not None and part >= 0:
        lines += _moves(model, labels, vertex)
    owner = f"part {part}" if part >= 0 else "no part yet"
    colour = part_colour(part) if part >= 0 else None
    return {"title": f"{vertex_noun(model).capitalize()} {number}, {owner}", "colour": colour, "lines": lines}


def _moves(model: Model, labels: Ints, vertex: int) -> list[str]:
    graph, moves = model.graph, gains(model.graph, labels, vertex)
    if moves:
        return [f"Gain of moving to part {part}: {_signed(moves[part])}" for part in list(moves)[:3]]
    edges = slice(graph.starts[vertex], graph.starts[vertex + 1])
    inner = graph.edge_weights[edges][labels[graph.neighbours[edges]] >= 0].sum()
    return [f"Gain of moving to any other part: {_signed(-int(inner))}"]


def _signed(gain: int) -> str:
    return f"{gain:+,}".replace("-", "−") if gain else "0"


def caption(selection: Selection) -> dict[str, str] | None:
    if len(selection) == 2:
        return {"text": "Interface of parts {} and {}".format(*selection), "colour": ACCENT}
    if selection:
        return {"text": f"Part {selection[0]}, its halo and neighbours", "colour": part_colour(selection[0])}
    return None
