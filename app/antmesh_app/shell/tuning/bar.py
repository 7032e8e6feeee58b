"""Under the sliders: what the curves show, what more runs would cost, and the search for good settings."""

from typing import Any

from antmesh_app.session.state import TabState
from antmesh_app.session.tuning import POOL, Cost, Tuning
from antmesh_app.shell.tuning.curves import Measure, measures
from antmesh_app.widgets import Component
from antmesh_app.widgets.bundles import script, styles
from antmesh_app.widgets.controls import value_text


class TuningBar(Component):
    _esm = script(__file__, "bar.js")
    _stylesheets = styles(__file__, "tuning.css")

    def __init__(self, state: TabState, tuning: Tuning) -> None:
        super().__init__(self._use, sizing_mode="stretch_width")
        self._state, self._tuning, self._figure = state, tuning, "cut"
        self.draw()

    @property
    def measure(self) -> tuple[str, Measure]:
        """The chosen figure, or the cut where there is no such figure."""
        known = measures(self._state.settings)
        figure = self._figure if self._figure in known else "cut"
        return figure, known[figure]

    def draw(self) -> None:
        state, tuning, search = self._state, self._tuning, self._tuning.search
        offer = search.verdict.changes if search and search.verdict and search.verdict.better else {}
        left = search.seconds_left / POOL.size if search else 0
        self.content = {
            "measures": [[figure, each.title] for figure, each in measures(state.settings).items()],
            "measure": self.measure[0],
            "cost": "" if tuning.cost is None else _cost_text(tuning.cost, tuning.asked),
            "asked": tuning.asked,
            "racing": tuning.searching and "Racing" + f": about {_duration(left)} left" * (left > 0),
            "outcome": search.text if search else "",
            "offer": ", ".join(f"{name.replace('_', ' ')} {value_text(offer[name])}" for name in offer),
            # A race on the cut would undo what such a run is asked to trade it for.
            "raceable": state.settings.objective == "cut" and not state.settings.migration,
            "published": bool(state.settings.kind.parameters.published),
        }

    def _use(self, action: str, value: Any) -> None:
        state, tuning = self._state, self._tuning
        if action == "measure":
            self._figure = str(value)
        elif action == "agree":
            tuning.agree(bool(value))
        elif action in ("find", "close"):
            tuning.find(action == "find")
        elif action == "restore":
            state.restore_defaults(published=bool(value))
        elif action == "take" and tuning.search and tuning.search.verdict:
            state.tune(**tuning.search.verdict.changes)
        self.draw()


def _cost_text(cost: Cost, asked: bool) -> str:
    time = f"{'over' if cost.at_least else 'about'} {_duration(cost.seconds)}"
    if asked:
        return f"{cost.runs:,} runs to go" + f", {time}" * (cost.seconds > 0) + "."
    return f"The curves need {cost.runs:,} more runs: {time}."


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(5, 5 * round(seconds / 5))} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
