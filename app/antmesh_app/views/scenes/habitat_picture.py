"""MACO's habitat as arrays, for the page and for animations. A cell is one unit wide."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from antmesh.arrays import Floats, Ints
from antmesh.methods.maco.scene import MacoScene
from antmesh.picture.palette import part_rgb

ROAD = 3
"""The width of a trail in pixels. A cell has one more on either side."""
FULL_TRAIL = 30
"""A trail this many times its initial value has the full colour, unless there are stronger ones."""
_CROWD = np.array([(0, 0), (0.2, 0.2), (-0.2, -0.2), (0.2, -0.2), (-0.2, 0.2), (0.3, 0), (-0.3, 0)])


class Discs(NamedTuple):
    x: Floats
    y: Floats
    radius: Floats
    colony: Ints


def trail_image(trails: NDArray[np.float32]) -> Image.Image:
    """Each cell in the colours of the colonies whose trails cross it, the stronger the more opaque."""
    # Squares let the strongest colony's colour win a shared cell, where a plain mix would be mud.
    shares = np.square(np.log(np.maximum(trails, 1)) / np.log(max(FULL_TRAIL, trails.max()))) + 1e-12
    total = shares.sum(axis=0)
    colours = np.einsum("krc,kp->rcp", shares / total, part_rgb(len(trails)).astype(np.float32))
    cells = np.dstack([colours + 0.5, 255 * np.minimum(total / 1.7, 1) ** 0.7]).astype(np.uint8)
    # Each cell is a square. Between two that one colony leads, the fainter colour joins them up.
    marked = np.dstack([cells, trails.argmax(axis=0).astype(np.uint8)])
    roads = _widened(_widened(marked).swapaxes(0, 1)).swapaxes(0, 1)
    return Image.fromarray(np.ascontiguousarray(roads[..., :4]))


def _widened(rows: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Each row as `ROAD` rows, with a verge on either side. The channels are RGBA and the colony."""
    padded = np.pad(rows, ((1, 1), (0, 0), (0, 0)))
    before, after = padded[:-1], padded[1:]
    joins = np.where(before[..., 3:4] < after[..., 3:4], before, after)
    joins[..., 3] *= before[..., 4] == after[..., 4]
    return np.stack([joins[:-1], *[rows] * ROAD, joins[1:]], axis=1).reshape(-1, *rows.shape[1:])


def food_discs(scene: MacoScene) -> Discs:
    """A disc for each cell with food, its area growing with the amount."""
    rows, columns = np.nonzero(scene.food)
    amounts = scene.food[rows, columns]
    radii = 0.07 + 0.2 * np.sqrt(amounts / max(8, amounts.max(initial=0)))
    return Discs(np.add(columns, 0.5), np.add(rows, 0.5), radii, scene.food_owners[rows, columns])


def ant_positions(scene: MacoScene) -> Floats:
    """The middle of each ant's cell, with those that share a cell moved a little apart."""
    cells = scene.ant_places @ (1, scene.food.shape[1])
    order = np.argsort(cells, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - np.searchsorted(cells[order], cells[order])
    return scene.ant_places + 0.5 + _CROWD[ranks % len(_CROWD)]
