"""A frame's two pictures, as the small arrays from which the handout's script draws them."""

import base64
import io
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from antmesh import Model, Snapshot
from antmesh.methods.maco.scene import MacoScene
from antmesh.picture.look import ACCENTED, Look
from antmesh.picture.paint import GLOW_TINTS, placed
from antmesh.picture.still import Still
from antmesh.picture.swatches import FIRST_PART
from antmesh_app.session.settings import MOST_PARTS
from antmesh_app.session.state import TabState
from antmesh_app.views.mesh import Viewpoint
from antmesh_app.views.scenes import scene_class
from antmesh_app.views.scenes.backdrop import Backdrop, backdrop_of
from antmesh_app.views.scenes.base import MeshScene
from antmesh_app.views.scenes.habitat_picture import ant_positions, food_discs, trail_image
from antmesh_app.views.territory import territory_look

WIDTH, HEIGHT = 780, 540
TINTS = 16
FINE = 32
"""Places are stored as whole numbers of this many to a cell."""


class Pictures:
    """Each array becomes a compressed text in `blobs`, where equal ones are stored once."""

    def __init__(self, model: Model, method: str) -> None:
        self.blobs: dict[str, int] = {}
        self.scene = scene_class(method)(TabState(model=model), Viewpoint())
        self._model = model
        self._backdrop: Backdrop | None = None
        self._blank = Still(model, WIDTH, HEIGHT).frame(Look())
        # Only vertices in view are stored, in the order in which they appear, which compresses best.
        raster = self._blank.raster
        both = np.append(raster.ids, [] if raster.far_ends is None else raster.far_ends).astype(np.int32)
        seen, firsts = np.unique(both[both >= 0], return_index=True)
        self._seen = seen[np.argsort(firsts)]

    def mesh(self) -> dict[str, Any]:
        raster, numbers = self._blank.raster, np.full(self._model.graph.vertex_count + 1, -1)
        numbers[self._seen] = np.arange(len(self._seen))
        return {
            "width": WIDTH,
            "height": HEIGHT,
            "ids": self._packed(numbers[raster.ids[::-1]], "<i4"),
            "far": None if raster.far_ends is None else self._packed(numbers[raster.far_ends[::-1]], "<i4"),
            "overlay": self._packed(self._blank.overlay[::-1] & 0xFC, "u1"),
        }

    def of(self, snapshot: Snapshot) -> list[dict[str, Any]]:
        if isinstance(self.scene, MeshScene):
            workings = self._on_mesh(self.scene.look_of(snapshot))
        else:
            workings = (
                self._habitat(snapshot.scene, snapshot) if isinstance(snapshot.scene, MacoScene) else {}
            )
        return [workings, self._on_mesh(territory_look(snapshot))]

    def _on_mesh(self, look: Look) -> dict[str, Any]:
        assert look.labels is not None
        seen, fills = self._seen, look.labels if look.fills is None else look.fills
        swatches = FIRST_PART + np.where(fills < 0, np.maximum(fills, ACCENTED), fills % MOST_PARTS)
        picture: dict[str, Any] = {"swatches": self._packed(swatches[seen], "u1")}
        if look.outline:
            picture["parts"] = self._packed(FIRST_PART + look.labels[seen], "u1")
        if look.clusters is not None:
            picture["clusters"] = self._packed(look.clusters[seen], "<i4")
        if look.strength is not None:
            faded = 1 - np.nan_to_num(look.strength[seen]).clip(0, 1)
            picture["pale"] = self._packed(faded * (TINTS - 1), "u1")
        elif look.glow is not None:
            picture["glow"] = self._packed(GLOW_TINTS[look.glow[seen]] * (TINTS - 1), "u1")
        picture["marks"] = [
            [marks.shape, marks.radius, self._rows(*placed(self._blank.raster, marks))]
            for marks in look.marks
        ]
        return picture

    def _habitat(self, scene: MacoScene, snapshot: Snapshot) -> dict[str, Any]:
        if self._backdrop is None or self._backdrop.places is not scene.vertex_places:
            self._backdrop = backdrop_of(self._model, scene)
        backdrop, trails, food = self._backdrop, trail_image(scene.trails), food_discs(scene)
        ground = np.asarray(trails if backdrop is None else backdrop.under(trails, snapshot))
        Image.fromarray((ground >> 4) * 17).save(image := io.BytesIO(), "WEBP", lossless=True, quality=30)
        return {
            "cells": scene.food.shape,
            "ground": self._stored(image.getvalue()),
            "outlines": [self._rows(FINE * line) for line in backdrop.outlines] if backdrop else [],
            "food": self._rows(FINE * np.column_stack(food[:3]), food.colony),
            "nests": self._rows(FINE * (scene.nests + 0.5)),
            "ants": self._rows(
                FINE * ant_positions(scene),
                scene.ant_headings,
                scene.ant_colonies,
                scene.ant_loads > 0,
                scene.ant_calling * FINE * max(scene.help_radius, 0.7),
            ),
        }

    def _rows(self, *columns: ArrayLike) -> int:
        return self._packed(np.column_stack(columns).T, "<i2")

    def _packed(self, values: ArrayLike, kind: str) -> int:
        return self._stored(zlib.compress(np.rint(values).astype(kind).tobytes(), 7))

    def _stored(self, data: bytes) -> int:
        return self.blobs.setdefault(base64.b64encode(data).decode(), len(self.blobs))
