"""A first start, on one small kernel."""

import os
import signal
import subprocess
import sys
import threading

import numba
import numpy as np
import psutil
import pytest

from antmesh.compiled import crew, progress, rng
from antmesh.methods import run_class
from antmesh.runs import run

FIRST_START = """
import sys
from antmesh.compiled import crew, rng
crew.keep_responsive()
{before}
crew.together("dice", 4, [lambda: print(rng.below(rng.seeded(0), 1000))])
print("here" if rng.next_word.callees else "elsewhere")
"""


def first_start(cache, before="", **variables):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)} | variables
    command = [sys.executable, "-c", FIRST_START.format(before=before)]
    return subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def outcome(process):
    printed, said = process.communicate()
    number, place = printed.split()
    assert int(number) == rng.below(rng.seeded(0), 1000)
    return place, said


def test_a_kernel_is_compiled_elsewhere_once_and_again_if_its_cache_is_damaged(tmp_path):
    place, said = outcome(first_start(tmp_path))
    assert place == "elsewhere" and "Compiling dice, only this once: 2 of about 4" in said
    assert outcome(first_start(tmp_path)) == ("elsewhere", "")
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:50])
    place, said = outcome(first_start(tmp_path, "crew._COMMAND = ('no such program',)"))
    assert place == "here" and "Compiling dice" in said and "Warning" not in said


def test_without_a_folder_for_the_cache_it_runs_and_warns(tmp_path):
    (tmp_path / "file").touch()
    nowhere = first_start(tmp_path / "file" / "cache", NUMBA_CACHE_LOCATOR_CLASSES="UserProvidedCacheLocator")
    place, said = outcome(nowhere)
    assert place == "elsewhere" and "Set NUMBA_CACHE_DIR" in said


@pytest.mark.skipif(sys.platform == "win32", reason="It sends a signal.")
def test_ctrl_c_leaves_no_compiler_behind(tmp_path):
    process = first_start(tmp_path)
    assert "0 of about" in process.stderr.readline() and "1 of about" in process.stderr.readline()
    compilers = psutil.Process(process.pid).children()
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert compilers and not psutil.wait_procs(compilers, timeout=30)[1]


def test_a_method_does_not_wait_for_another(monkeypatch):
    ready, slow = run_class("multilevel"), type("Slow", (run_class("multilevel"),), {})
    began, release = threading.Event(), threading.Event()
    monkeypatch.setattr(slow, "_warm_up_pieces", lambda *_: [lambda: (began.set(), release.wait(120))])
    monkeypatch.setattr(run, "_compiled", set())
    threading.Thread(target=slow.compile, daemon=True).start()
    began.wait()
    ready.compile()
    assert ready.is_compiled() and not slow.is_compiled()
    release.set()


def test_a_failing_piece_fails_the_whole():
    with pytest.raises(ZeroDivisionError):
        crew.together("", 0, [bool, lambda: 1 / 0])


def test_progress_neither_runs_back_nor_ends_early(monkeypatch):
    monkeypatch.setattr(progress, "_tasks", [])
    shares = []
    with progress.task("first", 2), progress.compiling():
        with progress.task("second", 2), progress.compiling():
            for _ in range(3):
                progress.advance()
                shares.append(progress.status().share)
            assert progress.status().title == "first and second"
        shares.append(progress.status().share)
    assert shares == sorted(shares) and shares[-1] < 1 and progress.status() is None


def test_a_function_of_the_user_may_call_kernels():
    order = numba.njit(lambda random: rng.permutation(random, 9))(rng.seeded(1))
    assert np.array_equal(order, rng.permutation(rng.seeded(1), 9))
