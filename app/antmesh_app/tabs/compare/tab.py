"""The Compare tab. The mesh, the parts and the constraints are those of the sidebar."""

from functools import partial
from typing import Any

import numpy as np
import panel as pn

from antmesh import InputError
from antmesh.picture.look import Look
from antmesh_app.session.settings import COLUMNS
from antmesh_app.session.state import TabState
from antmesh_app.tabs.base import Tab
from antmesh_app.tabs.compare.chart import RaceChart, lane_colours
from antmesh_app.tabs.compare.entrants import Entry, Standing, choices, format_settings
from antmesh_app.tabs.compare.lane import Lane
from antmesh_app.tabs.compare.race import LETTERS, LONGEST, SHORTEST, Race, matched
from antmesh_app.views.mesh import ViewControls, Viewpoint
from antmesh_app.widgets import Component, flex
from antmesh_app.widgets.bundles import script, styles
from antmesh_app.widgets.legend import heading_html, text_pane

FEWEST = 2
RIVALS = ("maco", "abmgp", "metis", "multilevel", "kahip", "supercolony")
"""The order in which entrants are suggested."""


class RaceBar(Component):
    _esm = script(__file__, "bar.js")
    _stylesheets = styles(__file__, "compare.css")


class CompareTab(Tab):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self.entries = [Entry(state.settings.method, format_settings(state.settings.in_mode(False).params))]
        self._add_rival()
        self.seconds = 3.0
        self.race: Race | None = None
        self._raced: object = None
        self._reference: int | None = None
        self._drawn: tuple[object, ...] = ()
        self._told = False
        viewpoint = Viewpoint()
        self.lanes = [
            Lane(letter, viewpoint, state.param.dark, partial(self._edit, index))
            for index, letter in enumerate(LETTERS)
        ]
        for lane in self.lanes:
            lane.view.param.watch(self._share_selection, "selection")
        self._bar, self._chart = RaceBar(self._act, sizing_mode="stretch_width"), RaceChart()
        pictures = flex.row(*(lane.layout for lane in self.lanes), gap="12px", flex="5 1 0")
        heading = text_pane(heading_html("Cut", RaceChart.KEYS), 1.2)
        chart = flex.column(heading, self._chart.pane, flex="2 1 0")
        self._layout = flex.column(
            self._bar, pictures, ViewControls(viewpoint), chart, padding="12px 16px 6px"
        )
        state.param.watch(self._forget_other_problems, ["model", "settings"])
        state.param.watch(self._restyle, ["dark", "presenting"])
        self._restyle()
        self.tick()

    def __panel__(self) -> pn.Column:
        return self._layout

    def close(self) -> None:
        if self.race is not None:
            self.race.stop()

    def tick(self) -> None:
        race, state = self.race, self.state
        if race is not None and race.error is not None and not self._told:
            self._told = True
            state.report(race.error)
        progress = (race.done, race.preparing, race.standings) if race else (True, "", ())
        now = (state.model, race, *progress, self._reference, state.dark, self.seconds, *self.entries)
        same = len(now) == len(self._drawn) and all(a is b for a, b in zip(now, self._drawn, strict=True))
        if state.model is not None and not same:
            self._drawn = now
            self._draw(*progress)

    def start(self) -> None:
        state = self.state
        try:
            if state.problem is None:
                raise InputError("No mesh is loaded yet.")
            race = Race(state.model, state.problem, self.entries, self.seconds)
        except InputError as error:
            state.report(error)
            return
        self.close()
        state.pause()  # Live's colonies would take a share of the processor.
        self.race, self._raced, self._told = race.start(), self._problem(), False

    def _draw(self, done: bool, preparing: str, standings: tuple[Standing, ...]) -> None:
        count, dark = len(self.entries), self.state.dark
        cuts = [each.cut for each in standings if each.valid and each.cut is not None]
        for index, lane in enumerate(self.lanes):
            lane.layout.visible = index < count
            if index < count:
                standing = standings[index] if standings else None
                look, difference = self._look(standings, index)
                lane.view.show(self.state.model, look)
                won = done and standing is not None and standing.valid and standing.cut == min(cuts)
                colour, removable = lane_colours(dark)[index], count > FEWEST
                lane.describe(
                    self.entries[index], standing, difference, colour=colour, won=won, removable=removable
                )
        race = self.race
        self._chart.plot(race.courses if race else [], race.seconds if race else self.seconds, dark)
        self._bar.content = {
            "racing": not done,
            "seconds": self.seconds,
            "range": [SHORTEST, LONGEST],
            "room": count < len(LETTERS),
            "letters": list(LETTERS[:count]),
            "reference": "" if self._reference is None else LETTERS[self._reference],
            "remark": f"Preparing {preparing}…" if preparing else self._remark(done, bool(standings)),
        }

    def _remark(self, done: bool, raced: bool) -> str:
        if raced and self._reference is not None:
            return "In full colour: what lies in another part, once the parts are matched."
        if raced:
            return "Colours are matched to A's." if done else "The entrants take turns on one core."
        return "Each gets the same compute time, on the sidebar's mesh and parts."

    def _look(self, standings: tuple[Standing, ...], index: int) -> tuple[Look, str]:
        """The picture of one lane, and in the difference view, how much of it differs."""
        if not standings:
            return Look(), ""
        labels, reference = standings[index].labels, self._reference
        if reference is None or reference == index:
            return Look(labels), ""
        other = standings[reference].labels
        if reference:
            labels = matched(labels, other)
        differs = labels != other
        share = f"{differs.mean():.1%} differs from {LETTERS[reference]}"
        return Look(labels, strength=np.where(differs, 1, 0.12), front=differs), share

    def _act(self, action: str, value: Any) -> None:
        if action == "race":
            self.start()
        elif action == "stop":
            self.close()
        elif action == "add" and len(self.entries) < len(LETTERS):
            self._clear()
            self._add_rival()
        elif action == "seconds":
            self.seconds = min(max(float(value or SHORTEST), SHORTEST), LONGEST)
        elif action == "reference":
            self._reference = LETTERS.index(value) if value in list(LETTERS[: len(self.entries)]) else None

    def _edit(self, index: int, action: str, value: Any) -> None:
        if index >= len(self.entries):
            return
        if action == "method" and value in choices():
            self.entries[index] = Entry(value)
        elif action == "settings":
            self.entries[index] = self.entries[index]._replace(settings=str(value))
        elif action == "close" and len(self.entries) > FEWEST:
            del self.entries[index]
            self._reference = None
        self._clear()

    def _add_rival(self) -> None:
        unused = (name for name in RIVALS if name in choices() and name not in dict(self.entries))
        self.entries.append(Entry(next(unused, self.entries[0].method)))

    def _clear(self) -> None:
        """Results must never stand under settings that did not give them."""
        self.close()
        self.race = None

    def _problem(self) -> tuple[object, ...]:
        model, asked = self.state.model, self.state.settings
        arrays = id(model), *(id(getattr(asked, name)) for name in COLUMNS)
        return (
            *arrays,
            asked.k,
            asked.imbalance,
            asked.seed,
            asked.contiguous,
            asked.targets,
            asked.objective,
            asked.migration,
        )

    def _forget_other_problems(self, *_: object) -> None:
        if self._problem() != self._raced:
            self._clear()

    def _share_selection(self, event: Any) -> None:
        for lane in self.lanes:
            lane.view.selection = event.new

    def _restyle(self, *_: object) -> None:
        self._chart.restyle(self.state.dark, self.state.presenting)
