"""If these fail after an upgrade of meshio, mend mesh/meshio_internals.py or keep the version bound."""

import ast
import inspect
from pathlib import Path

import meshio
import pytest

import antmesh
from antmesh.mesh import meshio_internals as internals
from antmesh.reading.formats.common import quietly


def test_no_other_module_imports_from_inside_meshio():
    importers = {
        path.name
        for path in Path(antmesh.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("meshio")
    }
    assert importers == {"meshio_internals.py"}


@pytest.mark.parametrize("name", [name for name in vars(internals) if name.startswith("read_")])
def test_meshios_partial_readers_still_take_a_stream_first(name):
    assert next(iter(inspect.signature(getattr(internals, name)).parameters)) == "f"


def test_meshio_still_takes_cell_types_from_the_table_that_we_extend():
    assert meshio.CellBlock("wedge15", [list(range(15))]).dim == 3


def test_meshio_still_prints_through_the_console_that_we_give_it(tmp_path, capsys):
    with quietly() as remarks:
        meshio.vtu.write(tmp_path / "flat.vtu", meshio.Mesh([[0.0, 0], [1, 0]], [("line", [[0, 1]])]))
    assert "2D points" in remarks[0] and not capsys.readouterr().err
