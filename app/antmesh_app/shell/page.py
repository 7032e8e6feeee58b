"""The whole page of one browser tab."""

import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.document import Document
from bokeh.themes import Theme
from panel.io.resources import get_dist_path
from panel.util import edit_readonly

from antmesh_app.session import pace, preparing
from antmesh_app.session.resuming import Lease, resumed
from antmesh_app.session.sources import Opening
from antmesh_app.session.state import TabState
from antmesh_app.sharing.links import Link, query_of
from antmesh_app.shell import takeaways
from antmesh_app.shell.constraint_panel import ConstraintPanel
from antmesh_app.shell.export_menu import ExportMenu
from antmesh_app.shell.mesh_panel import MeshPanel
from antmesh_app.shell.parameter_panel import ParameterPanel
from antmesh_app.shell.problem_panel import ProblemPanel
from antmesh_app.tabs import TABS, Tab, build_tab
from antmesh_app.views.mesh import workers
from antmesh_app.widgets import Notices, Transport
from antmesh_app.widgets.controls import stack
from antmesh_app.widgets.theme import material_theme

_LOGO = Path(__file__).parents[1] / "widgets" / "logo.svg"
_BUSY_LAG = 2
_SIDEBAR_PATIENCE = 0.5
_PAGE_STYLE = {
    "& .header": {
        "bgcolor": "background.paper",
        "backgroundImage": "none",
        "color": "text.primary",
        "boxShadow": "none",
        "borderBottom": 1,
        "borderColor": "divider",
    },
    "& .MuiToolbar-root": {"minHeight": "52px"},
    "& .header .title": {"color": "text.primary", "fontSize": "20px", "fontWeight": 700, "ml": -1, "mr": 3},
    "& .header .logo": {"height": "28px !important"},
    "& .sidebar": {"overflowY": "auto"},
}
_TAB_STYLE = {
    "& .MuiTabs-root": {
        "minHeight": 38,
        "px": 0.5,
        "borderBottom": 1,
        "borderColor": "divider",
        "flex": "none",
    },
    "& .MuiTab-root": {"minHeight": 38, "minWidth": 0, "px": 1.5, "py": 0, "fontSize": "var(--text, 13px)"},
}
# The Page restyles every kind of Bokeh model that the document's theme does not name.
_OWN_STYLES: dict[str, Any] = {"attrs": {"Axis": {}, "Grid": {}, "Plot": {}}}


class Shell:
    def __init__(self, document: Document, query: Mapping[str, str], served: Opening | None = None) -> None:
        self.document, self._served = document, served
        self.state = state = resumed(query.get("resume", "")) or _opened(query, served)
        self._lease, self._beat = Lease(state, self._stop), 0
        self._kept = {name: query[name] for name in ("embedded",) if name in query}
        self._was_connected = False
        self._tabs: dict[str, Tab] = {}
        self._holders = {
            title: pn.Column(sizing_mode="stretch_both", styles={"min-height": "0"}) for title in TABS
        }
        self._transport = Transport(self._steer, sizing_mode="stretch_width", align="center")
        self._notices = Notices(self._answer, width=0, height=0)
        self._visible_tab()
        self._show_status()
        self._sidebar = stack(margin=(10, 14))
        self._parameters: ParameterPanel | None = None
        self._panels: list[Any] = []
        self._sidebar_due = 0.0
        self.page = self._build_page()
        state.param.watch(lambda _: self._present(), "presenting")
        if state.presenting:
            self._present()

    def serve(self) -> None:
        # Bokeh's own way to reconnect would rebuild the page from a session that has missed its frames.
        self.document.config.update(reconnect_session=False, notify_connection_status=False)
        self.document.theme = Theme(json=_OWN_STYLES)
        # A slow browser gets a second session, for which Panel would take style sheets from the internet.
        self.document.template_variables["dist_url"] = get_dist_path(cdn=False)
        self.page.server_doc(self.document, title="antmesh", location=False)
        self.document.add_periodic_callback(self.tick, round(1000 * pace.FRAME))
        self.document.on_session_destroyed(self._close)

    def tick(self) -> None:
        if self._lease.dropped or not self._connected():
            return
        parameters = self._parameters or self._build_panels()
        # Panel drops changes that are made while the browser is still building the page.
        if not pn.state.loaded:
            return
        # Held together, a tick's changes travel in one message, and in order.
        with pn.io.hold(self.document):
            try:
                workers.collect(self.document, keep_next=self.state.lag.factor > _BUSY_LAG)
                tab = self._visible_tab()
                self.state.tick(tab.ready)
                tab.tick()
                self._tick_sidebar(parameters, tab)
            except Exception as error:
                self.state.pause()
                self.state.report(error)
            self._show_status()

    def _tick_sidebar(self, parameters: ParameterPanel, tab: Tab) -> None:
        """It would hold up the first picture, so it follows that, or comes when that is late."""
        if self._sidebar.objects:
            parameters.tick()
            return
        self._sidebar_due = self._sidebar_due or time.monotonic() + _SIDEBAR_PATIENCE
        if tab.pictured or time.monotonic() > self._sidebar_due:
            self._sidebar[:] = self._panels

    def _connected(self) -> bool:
        """Bokeh ends a session half a minute after its browser tab closes; the work stops at once."""
        context: Any = self.document.session_context
        connected = context.session.connection_count > 0
        if self._was_connected and not connected:
            self._lease.drop()
        self._was_connected = connected
        return connected

    def _stop(self) -> None:
        workers.forget(self.document)
        for tab in self._tabs.values():
            tab.close()
        if self._parameters is not None:
            self._parameters.close()

    def _close(self, _: object) -> None:
        self._lease.drop()

    def _visible_tab(self) -> Tab:
        title = self.state.tab
        if title not in self._tabs:
            self._tabs[title] = build_tab(title, self.state)
            self._holders[title][:] = [self._tabs[title]]
        return self._tabs[title]

    def _build_panels(self) -> ParameterPanel:
        """While the browser builds the rest. It would lay all of that out again for each widget."""
        state, mesh = self.state, MeshPanel(self.state)
        self._parameters = ParameterPanel(state)
        self._panels = [mesh, ProblemPanel(state), self._parameters, ConstraintPanel(state), mesh.options]
        self._panels.append(takeaways.copy_buttons(state))
        return self._parameters

    def _build_page(self) -> pmui.Page:
        state, titles = self.state, list(TABS)
        tabs = pmui.Tabs(*self._holders.items(), sizing_mode="stretch_both", margin=0, sx=_TAB_STYLE)
        tabs.active = titles.index(state.tab)
        tabs.param.watch(lambda event: setattr(state, "tab", titles[event.new]), "active")
        state.param.watch(lambda event: setattr(tabs, "active", titles.index(event.new)), "tab")
        export = ExportMenu(state, extra=takeaways.downloads(state))
        # The Page gives its header's widgets inverted colours, unless they have a theme of their own.
        header = pmui.Row(
            self._transport,
            export,
            self._notices,
            theme_config=material_theme(),
            margin=0,
            sizing_mode="stretch_width",
            sx={"alignItems": "center"},
        )
        page = pmui.Page(
            title="antmesh",
            logo=_LOGO,
            favicon=_LOGO,
            site_url="",
            header=[header],
            sidebar=[self._sidebar],
            main=[tabs],
            sidebar_width=264,
            sidebar_resizable=False,
            sidebar_open=not self._kept,
            busy_indicator=None,
            dark_theme=state.dark,
            theme_config=material_theme(),
            sx=_PAGE_STYLE,
        )
        # While linked to Panel's busy flag, every page walks all its models at each message from any browser.
        with edit_readonly(page):
            page.busy = False
        page.param.watch(lambda event: setattr(state, "dark", event.new), "dark_theme")
        return page

    def _present(self) -> None:
        presenting = self.state.presenting
        self.page.param.update(
            sidebar_open=not presenting, sx=_PAGE_STYLE | {"--text": "18px" if presenting else "13px"}
        )

    def _steer(self, action: str, value: Any) -> None:
        state = self.state
        if action == "speed":
            state.speed = int(value)
        elif action == "hidden":
            state.hidden = bool(value)
        elif action in ("present", "leave"):
            state.presenting = action == "present" and not state.presenting
        elif action == "sandbox":
            state.set_mode(bool(value))
        elif action in ("play", "pause", "step", "reset", "branch"):
            getattr(state, action)()
        self._show_status()

    def _answer(self, action: str, value: Any) -> None:
        if action == "beat":
            self._beat = value
        elif action == "offer":
            self.state.notices.accept(*value)
        else:
            self.state.notices.close(value)

    def _show_status(self) -> None:
        state, playback = self.state, self.state.playback
        assert state.opening is not None
        rate = None if playback is None else playback.driver.track.rate_at(state.speed)
        kept = self._kept | ({"theme": "dark"} if state.dark else {})
        # An address with settings starts a run of its own, so a served result is left without one.
        served = state.saved is not None and self._served and state.saved.result is self._served.result
        status = {
            "playing": state.playing,
            "presenting": state.presenting,
            "sandbox": state.settings.sandbox,
            "branched": state.original is not None,
            "speed": state.speed,
            "fastest": pace.FLAT_OUT,
            "pace": "" if rate is None else pace.describe(state.speed, rate, state.run.tick_name),
            "query": query_of(state.opening.origin, None if served else state.settings, state.speed, kept),
        }
        self._transport.offer(status)
        notices = [
            {
                "number": each.number,
                "kind": each.kind,
                "text": each.text,
                "code": each.code,
                "offers": [*each.offers],
            }
            for each in state.notices.showing()
        ]
        compiling = preparing.compiling(waiting=bool(state.jobs))
        news = {
            "notices": notices,
            "busy": str(compiling or state.jobs.label),
            "share": compiling and compiling.share,
            "tab": self._lease.key,
            "beat": self._beat,
        }
        self._notices.offer(news)


def _opened(query: Mapping[str, str], served: Opening | None) -> TabState:
    link = Link(query, served)
    state = TabState(dark=query.get("theme") == "dark", speed=link.speed)
    state.open(opening := link.open())
    for fault in link.faults:
        state.notify(f"Part of the link was ignored. {fault}", "warning")
    if served and served.result and opening.model is served.model and not opening.result:
        offers = {"Show the saved result": partial(state.open, served)}
        state.notify("The settings in the address start a new run on the saved mesh.", "warning", offers)
    if "resume" in query:
        state.notify("The server no longer had this run, so it starts again from the address.", "warning")
    return state
