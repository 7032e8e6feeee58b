"""The dashboard of antmesh."""

from antmesh_app.shell.notebook import live_view

__all__ = ["live_view"]
