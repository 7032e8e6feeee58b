"""The view's own browser components."""

from panel.custom import Child

from antmesh_app.widgets import Component
from antmesh_app.widgets.bundles import script, styles


class MeshStage(Component):
    """Holds the figure, and reports its size and what the pointer does on it."""

    picture = Child()
    _esm = script(__file__, "stage.js")
    _stylesheets = styles(__file__, "view.css")


class ToolStrip(Component):
    """The strip of controls under a picture."""

    _esm = script(__file__, "tools.js")
    _stylesheets = styles(__file__, "view.css")
