"""What a lesson is, and how it acts on a tab's state."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from antmesh_app.session import pace
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import open_sample
from antmesh_app.session.state import TabState


@dataclass(frozen=True, eq=False, kw_only=True)
class Lesson:
    title: str
    icon: str
    idea: str
    watch: str
    task: str
    button: str
    """The label of the button that does the task."""
    sample: str
    settings: Settings
    speed: int = pace.NORMAL
    shows_graph: bool = False
    tuned: Mapping[str, Any] = field(default_factory=dict)
    """The parameters that the task changes."""
    configured: Mapping[str, Any] = field(default_factory=dict)
    """The other settings that it changes."""

    def start(self, state: TabState) -> None:
        state.open(open_sample(self.sample, self.settings))
        state.param.update(lesson=self, speed=self.speed, tab="Live")
        state.play()

    def try_it(self, state: TabState) -> None:
        if self.configured:
            state.configure(**self.configured)
        state.tune(**self.tuned)
        state.play()
