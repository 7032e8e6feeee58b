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
    question: str
    """To be answered by the class before the button is pressed."""
    button: str
    answer: str
    """Shown after that."""
    minutes: int = 4
    sample: str = "plate"
    settings: Settings = field(default_factory=Settings)
    speed: int = pace.NORMAL
    shows_graph: bool = False
    shows_halos: bool = False
    tuned: Mapping[str, Any] = field(default_factory=dict)
    """The parameters that the button changes."""
    configured: Mapping[str, Any] = field(default_factory=dict)
    """The other settings that it changes."""
    reseeds: bool = False
    """Whether it goes on to the next seed."""

    def start(self, state: TabState) -> None:
        state.open(open_sample(self.sample, self.settings))
        state.param.update(lesson=self, speed=self.speed, tab="Boundaries" if self.shows_halos else "Live")
        state.play()

    def is_tried(self, state: TabState) -> bool:
        now = vars(state.settings) | state.values
        changed = all(now.get(name) == value for name, value in {**self.configured, **self.tuned}.items())
        return state.settings.seed != self.settings.seed if self.reseeds else changed

    def try_it(self, state: TabState) -> None:
        self._change(
            state, {"seed": state.settings.seed + 1} if self.reseeds else self.configured, self.tuned
        )

    def undo(self, state: TabState) -> None:
        first = vars(self.settings) | state.defaults | dict(self.settings.params)
        self._change(
            state, *({name: first[name] for name in names} for names in (self.configured, self.tuned))
        )

    def _change(self, state: TabState, settings: Mapping[str, Any], values: Mapping[str, Any]) -> None:
        if settings:
            state.configure(**settings)
        state.tune(**values)
        state.play()
