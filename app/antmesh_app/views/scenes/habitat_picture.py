"""MACO's habitat as arrays, for the page and for animations. A cell is one unit wide."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from antmesh.arrays import Floats, Ints
from antmesh.methods.maco.scene import MacoScene
from antmesh.picture.trails import trail_pixels

_CROWD = np.array([(0, 0), (0.2, 0.2), (-0.2, -0.2), (0.2, -0.2), (-0.2, 0.2), (0.3, 0), (-0.3, 0)])


class Discs(NamedTuple):
    x: Floats
    y: Floats
    radius: Floats
    colony: Ints


def trail_image(trails: NDArray[np.float32]) -> Image.Image:
    return Image.fromarray(trail_pixels(trails))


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
