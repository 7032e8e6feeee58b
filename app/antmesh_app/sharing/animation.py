"""A run's timeline as an animated GIF: the habitat, where the method has a grid, beside the territory."""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from antmesh import Model, Snapshot
from antmesh.methods.maco.scene import HEADINGS, MacoScene
from antmesh.picture import palette
from antmesh.picture.still import Still
from antmesh_app.session.history import evenly, unpacked
from antmesh_app.views.scenes.backdrop import Backdrop, backdrop_of
from antmesh_app.views.scenes.habitat_picture import ant_positions, food_discs, trail_image
from antmesh_app.views.territory import territory_look
from antmesh_app.widgets.theme import colours

HEIGHT, TERRITORY_WIDTH, HABITAT_WIDTH, CAPTION_HEIGHT = 280, 480, 360, 34
MOST_FRAMES, SANDBOX_FRAMES = 70, 140
FRAME_MILLISECONDS, LAST_MILLISECONDS = 140, 2500
_FINE = 2
"""Pillow draws shapes with hard edges, so the habitat is drawn this much larger and then reduced."""


def animated_gif(
    model: Model, frames: Sequence[Snapshot], dark: bool, most_frames: int = MOST_FRAMES
) -> bytes:
    frames = [frame for frame in frames if frame.scene is not None] or frames
    scene, endless = frames[-1].scene, frames[-1].load is not None
    if endless:  # All that is kept of a sandbox would pass too fast to follow.
        frames = frames[-SANDBOX_FRAMES:]
    backdrop = backdrop_of(model, scene)
    still = Still(model, TERRITORY_WIDTH, HEIGHT, dark)
    pictures = [_picture(still, backdrop, unpacked(frame), dark) for frame in evenly(frames, most_frames)]
    # With one palette and no dither, pixels that stay the same cost nothing in the next frame.
    samples = [np.asarray(picture) for picture in (*pictures[:: len(pictures) // 5 + 1], pictures[-1])]
    shared = Image.fromarray(np.concatenate(samples)).quantize(127, Image.Quantize.FASTOCTREE)
    first, *rest = (picture.quantize(palette=shared, dither=Image.Dither.NONE) for picture in pictures)
    durations = [FRAME_MILLISECONDS] * len(rest) + [FRAME_MILLISECONDS if endless else LAST_MILLISECONDS]
    first.save(
        gif := io.BytesIO(),
        "GIF",
        save_all=True,
        append_images=rest,
        duration=durations,
        loop=0,
        optimize=True,
    )
    return gif.getvalue()


def _picture(still: Still, backdrop: Backdrop | None, snapshot: Snapshot, dark: bool) -> Image.Image:
    shade, scene = colours(dark), snapshot.scene
    left = HABITAT_WIDTH if isinstance(scene, MacoScene) else 0
    picture = Image.new("RGB", (left + TERRITORY_WIDTH, HEIGHT + CAPTION_HEIGHT), palette.theme(dark).paper)
    picture.paste(still.render(territory_look(snapshot)), (left, 0))
    if isinstance(scene, MacoScene):
        habitat = _habitat(scene, backdrop, snapshot, dark)
        picture.paste(habitat, ((left - habitat.width) // 2, (HEIGHT - habitat.height) // 2))
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(15)
    stage = f"level {snapshot.level + 1} of {snapshot.levels}, {snapshot.phase}"
    if snapshot.load is not None:
        stage = f"the load moves, and the parts follow: imbalance {snapshot.imbalance:.0%}"
    pen.text((14, HEIGHT + 12), stage, shade.muted, font, "lm")
    pen.text((picture.width - 100, HEIGHT + 12), f"cut {snapshot.cut:,}", shade.ink, font, "lm")
    pen.rectangle((0, picture.height - 3, snapshot.progress * picture.width, picture.height), shade.accent)
    return picture


def _habitat(scene: MacoScene, backdrop: Backdrop | None, snapshot: Snapshot, dark: bool) -> Image.Image:
    rows, columns = scene.food.shape
    cell = _FINE * min((HABITAT_WIDTH - 16) / columns, (HEIGHT - 16) / rows)
    shade, size = colours(dark), (round(columns * cell), round(rows * cell))
    tints = [*palette.part_colours(len(scene.nests)), shade.muted]
    habitat = Image.new("RGBA", size, shade.canvas)
    trails = trail_image(scene.trails)
    ground = trails if backdrop is None else backdrop.under(trails, snapshot)
    habitat = Image.alpha_composite(habitat, ground.resize(size, Image.Resampling.NEAREST))
    pen = ImageDraw.Draw(habitat)
    for line in backdrop.outlines if backdrop else ():
        pen.line((line * cell).ravel().tolist(), shade.muted, _FINE)
    for x, y, radius, colony in zip(*food_discs(scene), strict=True):
        pen.circle((x * cell, y * cell), radius * cell, tints[colony])
    for colony, nest in enumerate((scene.nests + 0.5) * cell):
        pen.regular_polygon((*nest, 0.8 * cell), 6, fill=tints[colony], outline=shade.ink, width=_FINE)
    steps = np.array(HEADINGS)[scene.ant_headings] * cell
    for place, step, colony, load in zip(
        ant_positions(scene) * cell, steps, scene.ant_colonies, scene.ant_loads, strict=True
    ):
        body = [(0.08, 0.13, tints[colony]), (-0.26, 0.23, tints[colony]), (0.33, 0.17, tints[colony])]
        for along, radius, tint in body + [(0.62, 0.19, "#ffffff")] * bool(load):
            pen.circle(tuple(place + along * step), radius * cell, tint, shade.ink)
    return habitat.convert("RGB").transpose(Image.Transpose.FLIP_TOP_BOTTOM).reduce(_FINE)
