"""Each method's view of its own workings, shown in the habitat's place."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from antmesh_app.views.scenes.base import SceneView

SCENES = {
    "maco": "habitat:HabitatView",
    "abmgp": "animats:AnimatsView",
    "multilevel": "levels:LevelsView",
    "memetic": "population:PopulationView",
    "generational": "families:FamiliesView",
    "fusion-fission": "atoms:AtomsView",
    "supercolony": "trials:TrialsView",
}
PLAIN_SCENE = "base:MeshScene"
"""For a method that has no view of its own."""


def scene_class(method: str) -> "type[SceneView]":
    module, attribute = SCENES.get(method, PLAIN_SCENE).split(":")
    return getattr(import_module(f"{__name__}.{module}"), attribute)
