"""The mesh's outline and its territories, drawn faintly under MACO's ants. A cell is one unit wide."""

from typing import Any

import contourpy
import numpy as np
from PIL import Image

from antmesh import Model, Snapshot
from antmesh.arrays import Floats
from antmesh.methods.maco.scene import MacoScene
from antmesh.picture.ground import ground_of
from antmesh.picture.palette import LIGHT, part_rgb, to_rgb
from antmesh.picture.trails import ROAD

_OPACITY = 44


def backdrop_of(model: Model, scene: object) -> "Backdrop | None":
    return (
        Backdrop(model, scene) if isinstance(scene, MacoScene) and scene.vertex_places is not None else None
    )


def _blurred(image: Any) -> Any:
    for _ in range(4):  # Twice along each axis, which is close to a Gaussian of one pixel.
        image = ((np.roll(image, 1, 0) + 2 * image + np.roll(image, -1, 0)) / 4).T
    return image


class Backdrop:
    def __init__(self, model: Model, scene: MacoScene) -> None:
        assert scene.vertex_places is not None
        self.places = scene.vertex_places
        ids, shade, pixels = ground_of(model, self.places, scene.node_places, scene.food.shape)
        land = np.pad(ids >= 0, 2).astype(np.float32)
        shores: Any = contourpy.contour_generator(z=_blurred(land), line_type="Separate").lines(0.5)
        self.outlines: list[Floats] = [
            (np.vstack([line[:-1:3], line[-1:]]) - 1.5) / pixels for line in shores
        ]
        # Territories share the pixels of the trails, so that they cost nothing more to send.
        middles = (np.arange(0.5, cells * (ROAD + 2)) * pixels / (ROAD + 2) for cells in scene.food.shape)
        sampled = np.ix_(*(axis.astype(int) for axis in middles))
        self._ids = ids[sampled]
        lit = 1 if shade is None else 0.8 + 2 * shade[sampled]
        self._opacity = np.where(self._ids >= 0, _OPACITY * lit, 0).astype("<u4") << 24

    def under(self, trails: Image.Image, snapshot: Snapshot) -> Image.Image:
        colours = np.vstack([part_rgb(len(snapshot.part_weights)), to_rgb(LIGHT.unowned)]) @ (1, 2**8, 2**16)
        pixels = colours.astype("<u4").take(snapshot.labels.take(self._ids)) | self._opacity
        return Image.alpha_composite(
            Image.frombuffer("RGBA", trails.size, pixels.data, "raw", "RGBA", 0, 1), trails
        )
