"""The dashboard of antmesh."""

from antmesh_app.notebook import live_view

__all__ = ["live_view"]
