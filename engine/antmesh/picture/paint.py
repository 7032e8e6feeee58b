"""The layer that changes with every frame: colours, the cut and symbols."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Bools, Floats, Ints
from antmesh.compiled.jit import lean
from antmesh.graph.csr import Graph
from antmesh.picture.look import Look, Marks
from antmesh.picture.palette import COLOUR_COUNT, GLOW, Bytes, Theme
from antmesh.picture.raster import Raster
from antmesh.picture.seams import Shades, differing, draw_seams, neighbours
from antmesh.picture.swatches import ACCENT_SWATCH, CONTRAST, FIRST_PART, HEAT_STEPS, PAPER, Swatches
from antmesh.picture.zbuffer import columns_near, nearest_on, rows_near
from antmesh.report.layers import cut_edges

_GOLDEN_ANGLE = 2.39996
GLOW_TINTS = 0.9 * (1 - np.exp(-np.arange(256) / 60))
"""It levels off, so that a part's colour still shows at the brightest."""


class Canvas(NamedTuple):
    swatch: NDArray[np.uint16]
    tint: Bytes
    ink: Shades


def paint(raster: Raster, graph: Graph, look: Look, theme: Theme) -> tuple[NDArray[Any], Swatches]:
    """An indexed image, and its colours."""
    ids, labels = raster.ids, look.labels
    fills = labels if look.fills is None else look.fills
    coloured = [fills, *(marks.parts for marks in look.marks)]
    parts = 1 + max((int(array.max(initial=0)) for array in coloured if array is not None), default=0)
    glow = look.glow if look.strength is None else None
    theme, tinted = theme if glow is None else theme._replace(pale=GLOW), look.strength is not None
    swatches = Swatches.holding(parts, theme, look.values is not None, tinted or glow is not None)
    canvas = Canvas(
        np.empty(ids.shape, np.uint16), np.zeros(ids.shape, np.uint8), np.zeros(ids.shape, np.float32)
    )
    seen = _gather(ids, labels)
    _colour(ids, seen if fills is labels and look.values is None else _fills(ids, fills, look), canvas.swatch)
    if look.strength is not None:
        strength = np.nan_to_num(np.asarray(look.strength).take(ids).astype(np.float32)).clip(0, 1)
        canvas.tint[:] = np.where(ids >= 0, (1 - strength) * (swatches.tints - 1) + 0.5, 0)
    elif glow is not None:
        tints = (GLOW_TINTS * (swatches.tints - 1) + 0.5).astype(np.uint8)
        np.append(tints.take(glow), np.uint8(0)).take(ids, out=canvas.tint)
    if labels is not None:
        _draw_cut(raster, graph, look, labels, seen, canvas)
    if look.pointed >= 0 and raster.cover is None:
        _draw_bold(raster, differing(ids == look.pointed), 0.9, canvas)
    for marks in look.marks:
        _draw_marks(raster, marks, canvas)
    image = np.empty(ids.shape, np.uint16)
    _index(canvas, swatches.tints, swatches.inks, image)
    return image.astype(np.uint8) if swatches.size <= 256 else image, swatches


def _gather(ids: Ints, labels: NDArray[Any] | None) -> Ints:
    """Each pixel's label. What the paper gets does not matter."""
    return (
        np.full(ids.shape, -1, np.int32) if labels is None else labels.take(ids).astype(np.int32, copy=False)
    )


def _fills(ids: Ints, fills: NDArray[Any] | None, look: Look) -> Ints:
    if look.values is None:
        return _gather(ids, fills)
    steps = look.values.take(ids).astype(np.float32).clip(0, 1) * (HEAT_STEPS - 1) + 0.5
    return np.nan_to_num(steps, nan=-1).astype(np.int32)


@lean
def _colour(ids: Ints, fills: Ints, swatch: NDArray[np.uint16]) -> None:
    for row in range(ids.shape[0]):
        for column in range(ids.shape[1]):
            fill = fills[row, column]
            fill = max(fill, ACCENT_SWATCH - FIRST_PART) if fill < 0 else fill & (COLOUR_COUNT - 1)
            swatch[row, column] = PAPER if ids[row, column] < 0 else FIRST_PART + fill


@lean
def _index(canvas: Canvas, tints: int, inks: int, image: NDArray[np.uint16]) -> None:
    for row in range(image.shape[0]):
        for column in range(image.shape[1]):
            ink = np.int32(canvas.ink[row, column] * np.float32(inks - 1) + np.float32(0.5))
            image[row, column] = (canvas.swatch[row, column] * tints + canvas.tint[row, column]) * inks + ink


def _draw_cut(raster: Raster, graph: Graph, look: Look, labels: Ints, seen: Ints, canvas: Canvas) -> None:
    if raster.far_ends is not None:
        _colour_cut_edges(raster.far_ends, look, labels, seen, canvas)
        return
    ratio = raster.camera.ratio
    seams = differing(seen) & ~raster.rim
    if look.outline:
        # Where parts are still confetti, a bold line would leave nothing but ink.
        crowding = np.count_nonzero(seams) * ratio / max(raster.covered, 1)
        radius, weight = (
            np.interp(crowding, [0.02, 0.1], [1.05, 0.5]),
            np.interp(crowding, [0.06, 0.5], [1, 0]),
        )
        if weight > 0:
            draw_seams(seams, raster.crossings, radius * ratio, weight, canvas.ink)
        if look.strength is not None:
            np.multiply(canvas.ink, 1 - 0.05 * canvas.tint, out=canvas.ink, casting="unsafe")
    if look.interface is not None:
        _draw_interface(raster, seams, np.isin(seen, look.interface), canvas)
    if look.cut_edges:
        first, second = cut_edges(graph, labels, look.interface)
        (starts, start_seen), (ends, end_seen) = raster.locate(first), raster.locate(second)
        lengths = np.hypot(*(ends - starts).T)
        drawn = start_seen & end_seen & (lengths > 1.5 * ratio)
        segments, radii = (
            np.stack([starts, ends], axis=1)[drawn],
            (lengths[drawn] / 8).clip(0.7 * ratio, 1.6 * ratio),
        )
        _stamp(segments, radii, 0.0, 0.6 * ratio, np.full(len(radii), ACCENT_SWATCH, np.int32), canvas)


def _colour_cut_edges(far_ends: Ints, look: Look, labels: Ints, seen: Ints, canvas: Canvas) -> None:
    """A graph has no outline: its cut edges stand out instead."""
    far = labels.take(far_ends)
    cut = (far_ends >= 0) & (far != seen) & (far >= 0) & (seen >= 0)
    if look.outline or look.cut_edges:
        canvas.swatch[cut] = ACCENT_SWATCH if look.cut_edges and look.interface is None else CONTRAST
    if look.interface is not None:
        cut &= np.isin(far, look.interface) & np.isin(seen, look.interface)
        canvas.swatch[cut], canvas.tint[cut] = ACCENT_SWATCH, 0


def _draw_interface(raster: Raster, seams: Bools, either: Bools, canvas: Canvas) -> None:
    between = seams & ~raster.silhouette
    for place, here, there in neighbours(either):
        between[place] &= here & there
    _draw_bold(raster, between, 1.8, canvas)


def _draw_bold(raster: Raster, seams: Bools, radius: float, canvas: Canvas) -> None:
    """A line in the accent colour, with a rim of ink."""
    core, ratio = np.zeros_like(canvas.ink), raster.camera.ratio
    draw_seams(seams, raster.crossings, (radius + 0.9) * ratio, 1.0, canvas.ink)
    draw_seams(seams, raster.crossings, radius * ratio, 1.0, core)
    inside = core > 0
    canvas.swatch[inside], canvas.tint[inside], canvas.ink[inside] = ACCENT_SWATCH, 0, 1 - core[inside]


def _draw_marks(raster: Raster, marks: Marks, canvas: Canvas) -> None:
    (places, swatch), ratio = placed(raster, marks), raster.camera.ratio
    ends, radius = np.stack([places] * 2, axis=1), marks.radius * ratio
    hollow = radius if marks.shape == "ring" else 0.0
    if marks.shape == "cross":
        arms = 0.7 * radius * np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]])
        ends, swatch = (ends[:, None] + arms).reshape(-1, 2, 2), swatch.repeat(2)
    radii = np.full(len(ends), radius - 0.4 * ratio if marks.shape == "dot" else 0.85 * ratio)
    _stamp(ends, radii, float(hollow), 0.8 * ratio, swatch, canvas)


def placed(raster: Raster, marks: Marks) -> tuple[Floats, Ints]:
    """The pixel and the swatch of each mark that is in view."""
    vertices = np.asarray(marks.vertices, np.int64)
    places, seen = raster.locate(vertices)
    swatch = np.full(len(vertices), ACCENT_SWATCH)
    if marks.parts is not None:
        parts = np.asarray(marks.parts)
        swatch = np.where(
            parts >= 0, FIRST_PART + parts % COLOUR_COUNT, np.maximum(FIRST_PART + parts, ACCENT_SWATCH)
        )
    if marks.scatter:
        places = places + _scatter(
            vertices, np.sqrt(raster.areas[vertices]), marks.radius * raster.camera.ratio
        )
    return places[seen], swatch[seen].astype(np.int32)


def _scatter(vertices: NDArray[np.int64], widths: Floats, radius: float) -> Floats:
    """Offsets that set the marks of one vertex on a spiral, within its element."""
    order = np.argsort(vertices, kind="stable")
    rank = np.empty(len(vertices))
    rank[order] = np.arange(len(vertices)) - np.searchsorted(vertices[order], vertices[order])
    distance, angle = (
        np.minimum(1.9 * radius * np.sqrt(rank), 0.4 * widths),
        _GOLDEN_ANGLE * (rank + vertices),
    )
    return distance[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])


@lean
def _stamp(ends: Floats, radii: Floats, hollow: float, rim: float, swatch: Ints, canvas: Canvas) -> None:
    """Draw segments, or rings of radius `hollow` round them, in colour with a rim of ink."""
    height, width = canvas.ink.shape
    for index in range(len(ends)):
        reach = hollow + radii[index] + rim + 0.5
        bottom, top = rows_near(ends, index, reach, height)
        for row in range(bottom, top):
            left, right = columns_near(ends, index, reach, row, width)
            for column in range(left, right):
                core = radii[index] + 0.5 - abs(nearest_on(ends, index, column, row)[1] - hollow)
                if core > 0:
                    canvas.swatch[row, column], canvas.tint[row, column] = swatch[index], 0
                    canvas.ink[row, column] = max(1 - core, 0.0)
                elif canvas.swatch[row, column] != ACCENT_SWATCH:
                    canvas.ink[row, column] = max(canvas.ink[row, column], min(core + rim, 1.0))
