"""The Sweep tab. The mesh, the method and all that is not varied are those of the sidebar."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import panel as pn

from antmesh import InputError, Model
from antmesh.compiled.crew import usable_cores
from antmesh.methods import METHODS
from antmesh.picture.palette import HEAT
from antmesh.sweeps.job import SweepJob
from antmesh.sweeps.measures import Row
from antmesh_app.session.settings import Settings
from antmesh_app.session.state import TabState
from antmesh_app.tabs.base import Tab
from antmesh_app.tabs.sweep.chart import SweepChart
from antmesh_app.tabs.sweep.form import MOST_SEEDS, Form, variables
from antmesh_app.tabs.sweep.summary import settings_text, verdict
from antmesh_app.widgets import flex
from antmesh_app.widgets.bundles import FileSender, script, styles


class SweepBar(FileSender):
    _esm = script(__file__, "bar.js")
    _stylesheets = styles(__file__, "sweep.css")


class Study(NamedTuple):
    """A sweep, with what it was started from: Live's settings may change while it is on show."""

    job: SweepJob
    model: Model
    settings: Settings


class SweepTab(Tab):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self.form = Form.suggested(state.settings.method)
        self.study: Study | None = None
        self._drawn: object = None
        self._told = False
        self._bar, self._chart = SweepBar(self._act, sizing_mode="stretch_width"), SweepChart(self.choose)
        self._chart.pane.css_classes = ["sweep-chart"]
        self._layout = flex.column(self._bar, self._chart.pane, padding="12px 16px")
        state.param.watch(self._forget, "model")
        state.param.watch(self._restyle, ["dark", "presenting"])
        self._restyle()
        self.tick()

    def __panel__(self) -> pn.Column:
        return self._layout

    def close(self) -> None:
        if self.study is not None:
            self.study.job.cancel()

    def start(self) -> None:
        state = self.state
        try:
            if state.model is None:
                raise InputError("No mesh is loaded yet.")
            sweep = self.form.sweep(state.model, state.settings)
        except InputError as error:
            state.report(error)
            return
        self.close()
        job = SweepJob(sweep, workers=max(1, usable_cores() - 1))  # One is left for the page.
        self.study, self._told = Study(job.start(), state.model, state.settings), False

    def choose(self, row: Row) -> None:
        """A map of two of the present method's parameters is their control. Any other chart loads the run."""
        if not self._is_control:
            return self.load(row)
        assert self.study is not None
        self.state.tune(**{name: row[name] for name in self.study.job.sweep.vary})

    @property
    def _is_control(self) -> bool:
        if self.study is None or self.study.settings.method != self.state.settings.method:
            return False
        varied = self.study.job.sweep.vary
        return len(varied) == 2 and varied.keys() <= self.state.values.keys()

    def load(self, row: Row) -> None:
        """Set Live up to repeat one of the sweep's runs."""
        if self.study is None:
            return
        state, sweep, settings = self.state, self.study.job.sweep, self.study.settings
        varied = {name: row[name] for name in sweep.vary}
        asked = {name: varied.pop(name) for name in ("k", "imbalance") if name in varied}
        params, seed = {**settings.params, **varied}, row.get("seed", 1)
        before = state.settings
        state.configure(**vars(replace(settings, params=params, seed=seed, **asked)))
        if state.settings is not before:
            state.tab = "Live"
            found = (
                f" In the sweep this run cut {row['cut']:,}." if "cut" in row and not sweep.sandbox else ""
            )
            state.notify(
                f"Loaded {settings_text(sweep, [row[name] for name in sweep.vary])}, seed {seed}.{found}"
            )

    def tick(self) -> None:
        if self.form.method != self.state.settings.method:
            self.form = Form.suggested(self.state.settings.method)
        job = self.study.job if self.study else None
        done, rows = (job.done, job.rows) if job else (True, [])
        if job is not None and job.failure is not None and not self._told:
            self._told = True
            self.state.report(job.failure)
        sliders = self.state.values if self._is_control else {}
        now = self.form, job, done, len(rows), sliders
        if now != self._drawn:
            self._drawn = now
            self._chart.pane.visible = job is not None
            if job is not None:
                self._chart.plot(job.sweep, rows, sliders)
            self._bar.content = self._form_content() | self._results(done, rows)

    def _form_content(self) -> dict[str, Any]:
        form = self.form
        return {
            "variables": variables(form.method),
            "names": list(form.names),
            "values": list(form.values),
            "seeds": form.seeds,
            "most_seeds": MOST_SEEDS,
            "method": METHODS[form.method].title,
        }

    def _results(self, done: bool, rows: list[Row]) -> dict[str, Any]:
        if self.study is None:
            return {"running": False}
        sweep, settings = self.study.job.sweep, self.study.settings
        parts = "" if "k" in sweep.vary else f", {settings.k} parts"
        parts += ", in the sandbox" * sweep.sandbox
        unbalanced = sum(not row["balanced"] for row in rows)
        notes = [f"{len(rows):,} of {sweep.total:,} runs"]
        notes += ["cancelled"] * (done and len(rows) < sweep.total and self.study.job.failure is None)
        notes += [f"{unbalanced:,} not balanced"] * (unbalanced > 0)
        return {
            "running": not done,
            "title": f"{METHODS[sweep.method].title} on {sweep.model.name}{parts}",
            "progress": [len(rows), sweep.total],
            "count": ", ".join(notes),
            "verdict": verdict(sweep, sweep.cells(rows)),
            "control": self._is_control,
            "ramp": list(HEAT) if len(sweep.vary) == 2 else None,
        }

    def _act(self, action: str, value: Any) -> None:
        if action == "start":
            self.start()
        elif action == "cancel":
            self.close()
        elif action == "csv" and self.study is not None:
            name = f"{Path(self.study.model.name).stem}-sweep.csv"
            self._bar.send_file((name, self.study.job.csv().encode()))
        elif action == "seeds":
            self.form = replace(self.form, seeds=min(max(round(float(value or 1)), 1), MOST_SEEDS))
        elif action in ("name 0", "name 1"):
            self.form = self.form.varying(int(action[-1]), value)
        elif action in ("values 0", "values 1"):
            self.form = self.form.listing(int(action[-1]), str(value))

    def _forget(self, *_: object) -> None:
        self.close()
        self.study = None

    def _restyle(self, *_: object) -> None:
        self._chart.restyle(self.state.dark, self.state.presenting)
