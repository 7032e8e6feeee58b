"""The server's processor time for one 700×600 picture, in milliseconds."""

import argparse
import statistics
import time
from collections.abc import Sequence

import numpy as np

import antmesh
from antmesh.picture.camera import Camera, opening_window
from antmesh.picture.look import Look
from antmesh.picture.painter import Painter
from antmesh.picture.palette import LIGHT
from antmesh.picture.surface import Cutaway
from common import models_in, print_heading, print_row

WIDTH, HEIGHT, PARTS, REPEATS = 700, 600, 8, 6


def milliseconds(painter: Painter, frames: Sequence[tuple[Look, Camera, Cutaway]]) -> str:
    """The median of all but the first, which may compile."""
    times = []
    for frame in frames:
        began = time.thread_time()
        painter.frame(*frame, LIGHT)
        times.append(time.thread_time() - began)
    return f"{1000 * statistics.median(times[1:]):.0f}"


def measure(model: antmesh.Model) -> None:
    painter, steps, whole = Painter(model), range(REPEATS), Cutaway()
    x, y, _ = painter.geometry.places.T
    turns = np.arctan2(y, x) / (2 * np.pi)
    looks = [Look(((turns + step / 50) % 1 * PARTS).astype(np.int32)) for step in steps]
    window = opening_window(painter.geometry).shaped(WIDTH, HEIGHT)
    cameras = [Camera(window.centred_on(step / 1000, 0), WIDTH, HEIGHT) for step in steps]
    slices = [(looks[0], cameras[0], Cutaway(depth=0.3 + step / 50)) for step in steps]
    print_row(
        model.name,
        milliseconds(painter, [(look, cameras[0], whole) for look in looks]),
        milliseconds(painter, [(looks[0], camera, whole) for camera in cameras]),
        "flat" if painter.geometry.flat else milliseconds(painter, slices),
        milliseconds(painter, [(look, cameras[0], Cutaway(explode=0.5)) for look in looks]),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("meshes", nargs="+", help="files, folders or samples")
    print_heading("Mesh", "New partition", "New view", "Moved cutting plane", "New partition, exploded")
    for model in models_in(parser.parse_args().meshes):
        measure(model)


if __name__ == "__main__":
    main()
