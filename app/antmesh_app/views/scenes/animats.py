"""ABMGP's habitat, which is the graph itself: pheromone, animats, fights and jolts."""

from typing import Any

import numpy as np

from antmesh import Snapshot
from antmesh.methods.abmgp.scene import CAPTURED, AbmgpScene
from antmesh.picture.look import ACCENTED, Look, Marks
from antmesh.picture.palette import part_colour
from antmesh_app.session.state import TabState
from antmesh_app.views.mesh import Viewpoint
from antmesh_app.views.scenes.base import MeshScene, spread
from antmesh_app.widgets.legend import Key

FULL_PHEROMONE = 40
MOST_ANIMATS = 2500
"""Drawn at once; beyond that, an even sample."""
MOST_ON_A_VERTEX = 6
MOST_FIGHTS = 200
JOLT_SHOWN = 12
"""Iterations for which the vertices of a jolt stay marked."""


class AnimatsView(MeshScene):
    title = "Habitat"
    hint = "Click an animat for the odds of its next fight."
    keys = (
        Key("fade", "pheromone", "The owner's pheromone on each vertex: the more, the deeper the colour."),
        Key("dot", "animat", "An active animat. Far from the borders of a fine level they idle, undrawn."),
        Key("cross", "fight", "A vertex that was attacked in the last iteration, and held."),
        Key("accent ring", "capture", "A vertex that was taken in the last iteration."),
        Key("accented", "jolt", "Vertices whose owners were swapped at random, to get off a plateau."),
    )

    def __init__(self, state: TabState, viewpoint: Viewpoint) -> None:
        super().__init__(state, viewpoint)
        self.view.param.watch(lambda _: setattr(self, "stale", True), "picked")

    def look(self, snapshot: Snapshot, scene: AbmgpScene) -> Look:
        strength = 0.1 + 0.6 * np.minimum(np.sqrt(scene.pheromone / FULL_PHEROMONE), 1)
        fills = snapshot.level_labels.copy()
        if scene.since_jolt < JOLT_SHOWN:
            fills[scene.jolted], strength[scene.jolted] = ACCENTED, 1 - 0.6 * scene.since_jolt / JOLT_SHOWN
        targets, captured = scene.targets[:MOST_FIGHTS], scene.outcomes[:MOST_FIGHTS] == CAPTURED
        marks = [
            self._animats(snapshot, scene),
            Marks(self.seats.of(targets[~captured], snapshot), radius=3, shape="cross"),
            Marks(self.seats.of(targets[captured], snapshot), radius=4.5, shape="ring"),
        ]
        if self._followed(snapshot) is not None:
            marks.append(Marks(np.array([self.view.picked]), radius=10, shape="ring"))
        fills, strength = spread(fills, snapshot), spread(strength, snapshot)
        return Look(
            snapshot.labels, fills=fills, strength=strength, marks=tuple(marks), outline=False, edges=False
        )

    def card(self, snapshot: Snapshot | None) -> dict[str, Any]:
        vertex = None if snapshot is None else self._followed(snapshot)
        if snapshot is None or vertex is None or not isinstance(snapshot.scene, AbmgpScene):
            return {}
        owners, scene = snapshot.level_labels, snapshot.scene
        odds = scene.fight_odds(vertex, self.state.values["alpha"], self.state.values["beta"])
        card = {"title": f"An animat of colony {owners[vertex]}", "colour": part_colour(owners[vertex])}
        if not odds.attack:
            reason = (
                "It is alone on its vertex, so it must stay" if len(odds.targets) else "No enemy is in reach"
            )
            return card | {"lines": [["", f"{reason}: it cannot attack now."]]}
        rows = [
            [
                f"colony {owners[odds.targets[foe]]}",
                str(odds.defenders[foe]),
                f"{odds.choices[foe]:.0%}",
                f"{odds.wins[foe]:.0%}",
                float(odds.wins[foe]),
            ]
            for foe in np.argsort(-odds.choices)[:3]
        ]
        return card | {
            "lines": [["", f"One of {scene.animats[vertex]} here; {odds.attack:.0%} likely to attack."]],
            "table": [["target", "defenders", "chosen", "wins"], *rows],
        }

    def unfollow(self) -> None:
        self.view.picked = -1

    def _followed(self, snapshot: Snapshot) -> int | None:
        picked = self.view.picked
        if snapshot.done or not 0 <= picked < len(snapshot.labels):
            return None
        return picked if snapshot.clusters is None else int(snapshot.clusters[picked])

    def _animats(self, snapshot: Snapshot, scene: AbmgpScene) -> Marks:
        held = np.flatnonzero(scene.contested)
        held = held[:: 1 + 2 * len(held) // MOST_ANIMATS]
        counts = np.minimum(scene.animats[held], MOST_ON_A_VERTEX)
        vertices = np.repeat(held, counts)
        seats = np.arange(len(vertices)) - np.repeat(np.cumsum(counts) - counts, counts)
        radius = 2.6 if len(vertices) < 700 else 1.7
        places = self.seats.of(vertices, snapshot, seats)
        return Marks(places, snapshot.level_labels[vertices], radius, scatter=True)
