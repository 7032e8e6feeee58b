"""Bringing one part, or the interface between two, forward from the rest."""

from dataclasses import replace

import numpy as np

from antmesh.arrays import Bools, Ints
from antmesh.graph.csr import Graph
from antmesh.picture.look import Look
from antmesh.picture.raster import Raster
from antmesh.report.layers import cut_edges, halo

Selection = tuple[int, ...]
"""Nothing, a part, or the two parts of an interface."""

HALO_STRENGTHS = (1.0, 0.8, 0.62, 0.46)
"""Of a part, and of each layer of its halo."""
NEIGHBOUR_STRENGTH = 0.22


def focused(look: Look, graph: Graph, selection: Selection, depth: int = 1) -> Look:
    labels = look.labels
    if not selection or labels is None or labels.max() < max(selection):
        return look
    if len(selection) == 2:
        first, second = selection
        near = interface_vertices(graph, labels, selection)
        both = (labels == first) | (labels == second)
        strength = np.where(near, 1, np.where(both, 0.45, 0.08))
        return replace(_dimmed(look, strength, near), interface=(first, second))
    layers = halo(graph, labels, selection[0], max(depth, 1))
    beside = np.isin(labels, np.unique(labels[layers == 1]))
    layers[layers > depth] = -1
    strength = np.where(layers >= 0, np.take(HALO_STRENGTHS, layers), NEIGHBOUR_STRENGTH * beside)
    fills = np.where(beside | (layers >= 0), labels if look.fills is None else look.fills, -1)
    return replace(_dimmed(look, strength, layers >= 0), fills=fills)


def _dimmed(look: Look, strength: np.ndarray, front: Bools) -> Look:
    if look.strength is not None:
        strength = np.minimum(strength, look.strength)
    return replace(look, strength=strength, front=front if look.front is None else front & look.front)


def interface_vertices(graph: Graph, labels: Ints, parts: Selection) -> Bools:
    """The vertices of either part that touch the other."""
    near = np.zeros(len(labels), np.bool_)
    near[np.concatenate(cut_edges(graph, labels, (parts[0], parts[1])))] = True
    return near


def selection_at(raster: Raster, graph: Graph, labels: Ints, column: int, row: int) -> Selection:
    """What a click on a pixel means: the interface, if it lands on the cut, or else the part."""
    vertex, reach = raster.vertex_at(column, row), round(3 * raster.camera.ratio)
    if vertex < 0 or labels[vertex] < 0:
        return ()
    part = int(labels[vertex])
    near = raster.patch(raster.ids if raster.far_ends is None else raster.far_ends, column, row, reach)
    for other in np.setdiff1d(labels[near[near >= 0]], [part, -1]).tolist():
        # In 3D, two parts may meet on the screen and nowhere else.
        if len(cut_edges(graph, labels, (part, other))[0]):
            return min(part, other), max(part, other)
    return (part,)
