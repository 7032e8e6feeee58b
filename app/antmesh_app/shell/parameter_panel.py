"""A slider or switch for each parameter that the method declares, and the aids to setting them."""

import time
from functools import partial
from typing import Any

import panel_material_ui as pmui
import param

from antmesh.methods import run_class
from antmesh.runs.parameters import Parameter
from antmesh.sweeps.response import step_of
from antmesh_app.session.state import TabState
from antmesh_app.session.tuning import Tuning
from antmesh_app.shell.tuning.bar import TuningBar
from antmesh_app.shell.tuning.curves import CurveView
from antmesh_app.widgets.controls import FIELD, SLIDER, Controls, Fold, explained, stack

RESTART_MARK = "(restarts)"
HEAD_START = 2.0
"""Seconds that a new page has to itself, before runs are made for its curves."""


class ParameterPanel(Controls):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self.tuning = Tuning(state)
        self._method, self._sandbox, self._began = "", False, 0.0
        self._widgets: dict[str, Any] = {}
        self._curves: dict[str, CurveView] = {}
        self._undrawn: list[str] = []
        self._primary, self._bar = stack(margin=(2, 0, 0, 0)), TuningBar(state, self.tuning)
        self._rest = Fold(
            "More parameters", "Every other parameter of the method.", partial(self._controls, False)
        )
        self.layout = stack(self._primary, self._bar, self._rest)
        state.param.watch(lambda *_: self._follow(), ["settings", "values", "model", "refusals"])
        self._follow()

    def tick(self) -> None:
        self._began = self._began or time.monotonic()
        if time.monotonic() - self._began < HEAD_START:
            return
        declared = run_class(self._method).parameters.offered()
        shown = [name for name in self._curves if declared[name].primary or self._rest.is_open]
        if self.tuning.tick(shown):
            self._bar.draw()
            self._undrawn = self._undrawn or shown
        # One curve a tick, so that no frame waits for all of them.
        while self._undrawn and not self._draw(self._undrawn.pop(0)):
            pass

    def close(self) -> None:
        self.tuning.close()

    def _draw(self, name: str) -> bool:
        return self._curves[name].draw(self.tuning.curves.get(name), *self._bar.measure)

    def _follow(self) -> None:
        state = self.state
        if not state.values:
            return
        if (self._method, self._sandbox) != (state.settings.method, state.settings.sandbox):
            self._rebuild()
        with self.following():
            for name, widget in self._widgets.items():
                widget.value = state.values[name]
                if "value_throttled" in widget.param:
                    # Or letting go at the same place as last time would not count as a change.
                    with param.edit_constant(widget):
                        widget.value_throttled = state.values[name]
        declared = run_class(self._method).parameters.offered()
        self._rest.count(sum(not declared[name].primary for name in declared.keys() & state.settings.params))
        self._bar.draw()
        for name in self._curves.keys() - self.tuning.curves.keys():
            self._draw(name)

    def _rebuild(self) -> None:
        self._method, self._widgets, self._curves, self._undrawn = self.state.settings.method, {}, {}, []
        self._sandbox = self.state.settings.sandbox
        self._primary[:] = self._controls(True)
        self._rest.refill()

    def _controls(self, primary: bool) -> list[Any]:
        parameters = run_class(self._method).parameters
        return [
            self._control(parameter)
            for name, parameter in parameters.offered().items()
            if parameter.primary == primary and not (self._sandbox and name in parameters.solve_only)
        ]

    def _control(self, parameter: Parameter[Any]) -> Any:
        name, value = parameter.name, self.state.values[parameter.name]
        label = name.replace("_", " ") + ("" if parameter.live else f" {RESTART_MARK}")
        tooltip = parameter.doc + ("" if parameter.live else " Changing it starts the run again.")
        act = partial(self._tune, name)
        if isinstance(value, bool):
            self._widgets[name] = self.on_use(pmui.Switch(label=label, value=value, **FIELD), act)
            return explained(self._widgets[name], tooltip)
        kind = pmui.IntSlider if isinstance(value, int) else pmui.FloatSlider
        span = {
            "start": type(value)(parameter.low),
            "end": type(value)(parameter.high),
            "step": step_of(parameter),
        }
        slider = kind(label=label, value=value, description=tooltip, format="0,0.[0000]", **span, **SLIDER)
        # A restart waits until the slider is let go.
        self._widgets[name] = self.on_use(slider, act, "value" if parameter.live else "value_throttled")
        self._curves[name] = CurveView(parameter, act)
        return stack(slider, self._curves[name], styles={"position": "relative"})

    def _tune(self, name: str, value: Any) -> None:
        if name in self.state.values:
            self.state.tune(**{name: round(value, 10) if isinstance(value, float) else value})
