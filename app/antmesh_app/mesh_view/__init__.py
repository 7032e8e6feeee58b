"""The picture of a mesh that every tab uses: zoom, turn, cut open, hover and pick."""

from antmesh_app.mesh_view.controls import ViewControls
from antmesh_app.mesh_view.view import MeshView
from antmesh_app.mesh_view.viewpoint import Viewpoint

__all__ = ["MeshView", "ViewControls", "Viewpoint"]
