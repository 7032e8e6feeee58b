"""The layer that lies over the colours and changes only with the view: light, edges and clusters."""

from functools import cache

import numpy as np

from antmesh.arrays import Floats, Ints
from antmesh.graph.csr import Graph
from antmesh.picture.aggregate import segment_ids
from antmesh.picture.palette import Bytes, Theme, to_rgb
from antmesh.picture.raster import Raster, edges_among
from antmesh.picture.seams import Shades, draw_hairlines, draw_seams
from antmesh.picture.zbuffer import FAR, draw_rods

_STEPS = 128
"""Values below this darken a pixel; those from it on veil it with paper."""


@cache
def overlay_palette(theme: Theme) -> Bytes:
    """Red, green, blue and opacity for each value of an overlay."""
    opacity = np.tile(np.linspace(0, 255, _STEPS).round().astype(np.uint8), 2)
    return np.column_stack([to_rgb(theme.ink, theme.paper).repeat(_STEPS, axis=0), opacity])


def draw_overlay(raster: Raster, clusters: Ints | None, edges: bool, graph: Graph | None) -> Bytes:
    ratio, ink = raster.camera.ratio, np.zeros(raster.ids.shape, np.float32)
    if raster.geometry.kind != "graph":
        if edges:
            weight = 0.36 if clusters is None and graph is None else 0.16
            weights = weight * _fade(raster.sizes, 2 * ratio, 11 * ratio)
            draw_hairlines(raster.faces, raster.crossings, weights * min(ratio, 1.5), ink)
        if clusters is not None:
            _draw_clusters(raster, clusters, ink)
        if graph is not None:
            _draw_graph(raster, graph, ink)
    if raster.cover is None:
        draw_seams(raster.silhouette, raster.crossings, 0.55 * ratio, 0.6, ink)
        draw_seams(raster.rim, raster.crossings, 0.7 * ratio, 0.85, ink)
    if raster.shade is not None:
        ink += raster.shade * (1 - ink)
    overlay = (ink * (_STEPS - 1) + 0.5).astype(np.uint8)
    if raster.cover is not None:
        fringe = (raster.cover < 1) & (raster.ids >= 0)
        overlay[fringe] = _STEPS + (1 - raster.cover[fringe]) * (_STEPS - 1)
    return overlay


def _fade(sizes: Shades | Floats, unseen: float, clear: float) -> Shades:
    """Lines fade in as things grow, since round small ones they would only darken the picture."""
    return np.clip((sizes - unseen) / (clear - unseen), 0, 1).astype(np.float32)


def _draw_clusters(raster: Raster, clusters: Ints, ink: Shades) -> None:
    groups = np.where(raster.ids >= 0, clusters.take(raster.ids) + 1, 0).astype(np.int32)
    widths = np.sqrt(np.bincount(groups.ravel()))
    weights = 0.62 * _fade(widths, 2 * raster.camera.ratio, 14 * raster.camera.ratio)
    draw_hairlines(groups, raster.crossings, weights.take(groups), ink)


def _draw_graph(raster: Raster, graph: Graph, ink: Shades) -> None:
    """The graph's edges and vertices, wherever the elements leave room for them."""
    ratio, (height, width) = raster.camera.ratio, ink.shape
    places, seen = raster.locate(np.arange(graph.vertex_count))
    first, second = edges_among(graph, seen)
    large = np.maximum(raster.areas[first], raster.areas[second]) > 4 * ratio**2
    first, second = first[large], second[large]
    _, cover = segment_ids(places[first], places[second], width, height)
    roomy = np.flatnonzero(seen & (raster.areas > 30 * ratio**2))
    ends = np.zeros((len(roomy), 2, 3))
    ends[:, :, :2] = places[roomy, None]
    radii = np.minimum(0.13 * np.sqrt(raster.areas[roomy]), 3.5 * ratio)
    draw_rods(ends, radii, np.empty_like(raster.ids), np.full(ink.shape, FAR), cover)
    np.maximum(ink, 0.8 * cover * _fade(raster.sizes, 0, 8 * ratio), out=ink)
