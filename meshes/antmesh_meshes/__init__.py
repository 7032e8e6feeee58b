"""The sample meshes. `meshes/make_samples.py` makes them with Gmsh."""

from pathlib import Path
from typing import NamedTuple


class MeshSample(NamedTuple):
    title: str
    description: str
    path: Path


_DESCRIPTIONS = {
    "plate": ("Plate with holes", "Triangles, finer round the holes. Good cuts run from hole to hole."),
    "teaching": ("Teaching mesh", "Two lobes and a neck, small enough to follow every element."),
    "airfoil": ("Airfoil", "The air round a NACA 4412 wing section, finest at its edges and in its wake."),
    "gear": ("Gear", "Quadrilaterals in the rim and the hub, triangles in the web between them."),
    "shell": ("Curved shell", "The wall of a vase: triangles on a curved surface."),
    "solid": ("Bearing block", "A solid of tetrahedra, whose interfaces lie inside it."),
}

SAMPLES = {
    name: MeshSample(title, description, Path(__file__).parent / f"{name}.msh")
    for name, (title, description) in _DESCRIPTIONS.items()
}
DEFAULT_SAMPLE = "plate"
