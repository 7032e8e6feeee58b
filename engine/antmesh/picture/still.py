"""Pictures for files and notebooks."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from antmesh.graph.csr import from_edges
from antmesh.graph.model import Model
from antmesh.picture.camera import Camera, opening_window
from antmesh.picture.look import Look, Marks
from antmesh.picture.painter import Frame, Painter
from antmesh.picture.palette import theme
from antmesh.picture.surface import Cutaway

if TYPE_CHECKING:
    from PIL import Image

_PLAIN_SIZE = 1000
"""Lines thicken in pictures that are larger than this."""


class Still:
    """Draws one model from its opening view, as often as needed."""

    def __init__(self, model: Model, width: int = 1200, height: int = 900, dark: bool = False) -> None:
        self._painter, self._theme = Painter(model), theme(dark)
        window = opening_window(self._painter.geometry).shaped(width, height)
        self._camera = Camera(window, width, height, ratio=max(1.0, max(width, height) / _PLAIN_SIZE))

    def frame(self, look: Look) -> Frame:
        return self._painter.frame(look, self._camera, Cutaway(), self._theme)

    def render(self, look: Look) -> "Image.Image":
        from PIL import Image  # MACO imports this package, and draws nothing.

        return Image.fromarray(self.frame(look).rgb())


def portrait(model: Model, labels: ArrayLike, width: int = 1200, height: int = 900) -> "Image.Image":
    """A partition in its parts' colours, with the cut outlined."""
    return Still(model, width, height).render(Look(np.asarray(labels, np.int32)))


@cache
def warm_up() -> None:
    """Compile what the first picture of a flat mesh needs."""
    import meshio

    from antmesh.mesh.building import build_mesh

    square = meshio.Mesh([[0.0, 0], [1, 0], [1, 1], [0, 1]], [("triangle", [[0, 1, 2], [0, 2, 3]])])
    labels = np.arange(2, dtype=np.int32)
    model = Model("square", from_edges(2, [0], [1]), build_mesh(square))
    Still(model, 16, 16).render(Look(labels, marks=(Marks(labels),)))
