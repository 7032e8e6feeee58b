"""The folded options that say how a mesh becomes a graph."""

from pathlib import Path

import pytest

import antmesh
from antmesh_app.session.settings import Settings
from antmesh_app.session.sources import Opening, Origin
from antmesh_app.session.state import TabState
from antmesh_app.sharing import recipes
from antmesh_app.sharing.saved_runs import unpack_run
from antmesh_app.shell.mesh_panel import MeshPanel
from antmesh_app.shell.takeaways import saved_run
from support.tab_state import finish, settle

INPUTS = Path(__file__).parents[2] / "graph/inputs"


@pytest.mark.parametrize(
    ("name", "option", "value", "flags", "edges"),
    [
        ("gmsh22_periodic_strip.msh", "periodic", True, "--periodic", 112),
        ("abaqus_hanging_nodes.inp", "hanging", True, "--hanging", 10),
        ("abaqus_near_coincident.inp", "tolerance", 0.001, "--weld --tolerance 0.001", 16),
    ],
)
def test_a_join_is_copied_and_saved_with_the_run(name, option, value, flags, edges):
    state = TabState()
    panel = MeshPanel(state)
    state.open(Opening(antmesh.load(INPUTS / name), Origin(name), Settings("multilevel", 2, imbalance=0.2)))
    settle(state)
    getattr(panel, f"_{option}").value = value
    assert settle(state).model.graph.edge_count == edges
    finish(state)
    for opening in (state.opening, reopened := unpack_run(*saved_run(state))):
        assert f"{option}={value}" in recipes.as_python(opening.origin, state.settings)
        assert flags in recipes.as_command(opening.origin, state.settings)
    assert (reopened.model.periodic_pairs is not None) == (option == "periodic")
    assert antmesh.load(reopened.model, nodal=False).graph.edge_count == edges
    state.open(reopened)
    settle(state)
    (panel._weld if option == "tolerance" else getattr(panel, f"_{option}")).value = False
    assert settle(state).model.graph.edge_count < edges
