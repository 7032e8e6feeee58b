"""The picture of a mesh that every tab uses: zoom, turn, cut open, hover and pick."""

from antmesh_app.views.mesh.controls import ViewControls
from antmesh_app.views.mesh.view import MeshView
from antmesh_app.views.mesh.viewpoint import Viewpoint

__all__ = ["MeshView", "ViewControls", "Viewpoint"]
