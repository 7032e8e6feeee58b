"""Pictures of partitions: arrays in, images out.

A viewport is rasterized once into an image of vertex ids. Each frame only looks up their colours.
"""

from antmesh.picture.still import portrait, warm_up

__all__ = ["portrait", "warm_up"]
