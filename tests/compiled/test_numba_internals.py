"""If one of these fails after an upgrade of numba, mend antmesh/compiled or keep the version bound."""

from pathlib import Path

import numba
import numpy as np
import pytest

from antmesh.compiled import stamps
from antmesh.compiled.jit import helper
from antmesh.graph import pieces


def test_a_stamp_follows_indirect_imports_and_nothing_else(tmp_path):
    found = []
    for edited in ("nothing", "unrelated.py", "deep/callee.py"):
        package = tmp_path / edited.replace("/", "-")
        (package / "deep").mkdir(parents=True)
        (package / "caller.py").write_text("from antmesh.middle import step\n")
        (package / "middle.py").write_text("from antmesh.deep import (\n    callee,\n)\n")
        (package / "deep/callee.py").write_text("SIZE = 1\n")
        (package / edited).write_text("SIZE = 2\n")
        found.append(stamps.source_stamp(package / "caller.py", package))
    assert found[0] == found[1] != found[2]


def test_numba_still_keeps_its_stamp_where_we_put_ours():
    index = pieces.label_pieces._index
    assert index._source_stamp == stamps.source_stamp(Path(pieces.__file__))
    assert "_source_stamp" in type(index).__init__.__code__.co_names


def test_numba_still_asks_us_which_types_to_compile_a_callee_for():
    @helper
    def doubled(number):
        return 2 * number

    assert numba.njit(lambda narrow: doubled(narrow[0]) + doubled(3))(np.ones(1, np.int32)) == 8
    assert list(doubled.callees) == [(numba.int64,)]


def test_numba_still_lets_us_switch_its_runtime_off():
    @helper
    def allocating():
        return len([each for each in range(3)])  # noqa: C416

    with pytest.raises(Exception, match="NRT required but not enabled"):
        numba.njit(lambda: allocating())()
