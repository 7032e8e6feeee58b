"""A slider or switch for each parameter that the method declares."""

import math
from functools import partial
from typing import Any

import panel_material_ui as pmui
import param

from antmesh.methods import run_class
from antmesh.runs.parameters import Parameter
from antmesh_app.session.state import TabState
from antmesh_app.widgets.controls import FIELD, SLIDER, Controls, Fold, explained, stack

RESTART_MARK = "(restarts)"


class ParameterPanel(Controls):
    def __init__(self, state: TabState) -> None:
        super().__init__(state)
        self._method = ""
        self._widgets: dict[str, Any] = {}
        self._primary = stack(margin=(4, 0, 0, 0))
        self._rest = Fold(
            "More parameters", "Every other parameter of the method.", partial(self._controls, False)
        )
        restore = pmui.Button(
            label="Restore defaults", variant="text", icon="restart_alt", **{**FIELD, "margin": 0}
        )
        restore.on_click(lambda _: state.restore_defaults())
        tooltip = "Put every parameter of the method back to its default."
        self.layout = stack(self._primary, explained(restore, tooltip), self._rest)
        state.param.watch(lambda *_: self._follow(), ["values", "refusals"])
        self._follow()

    def _follow(self) -> None:
        state = self.state
        if not state.values:
            return
        if self._method != state.settings.method:
            self._rebuild()
        with self.following():
            for name, widget in self._widgets.items():
                widget.value = state.values[name]
                if "value_throttled" in widget.param:
                    # Or letting go at the same place as last time would not count as a change.
                    with param.edit_constant(widget):
                        widget.value_throttled = state.values[name]
        declared = run_class(self._method).parameters.declared()
        self._rest.count(sum(not declared[name].primary for name in state.settings.params))

    def _rebuild(self) -> None:
        self._method, self._widgets = self.state.settings.method, {}
        self._primary[:] = self._controls(True)
        self._rest.refill()

    def _controls(self, primary: bool) -> list[Any]:
        declared = run_class(self._method).parameters.declared().values()
        return [self._control(parameter) for parameter in declared if parameter.primary == primary]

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
            "step": _step(parameter),
        }
        slider = kind(label=label, value=value, description=tooltip, format="0,0.[0000]", **span, **SLIDER)
        # A restart waits until the slider is let go.
        self._widgets[name] = self.on_use(slider, act, "value" if parameter.live else "value_throttled")
        return slider

    def _tune(self, name: str, value: Any) -> None:
        if name in self.state.values:
            self.state.tune(**{name: round(value, 10) if isinstance(value, float) else value})


def _step(parameter: Parameter[Any]) -> float:
    """A power of ten that gives a real parameter's slider at least 50 stops."""
    if isinstance(parameter.default, int):
        return 1
    return 10.0 ** math.floor(math.log10((parameter.high - parameter.low) / 50))
