import csv
import json
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

import antmesh
from support.command import command, launch
from support.graphs import recount_cut
from support.partitions import stripes

QUICK = "partition", "teaching", "--method", "multilevel"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def answer(*arguments):
    code, out, err = command(*arguments, "--json")
    assert code == 0, err
    return json.loads(out)


def test_info_counts_the_dual_or_the_nodal_graph():
    stripes().save("sheet.vtu")
    facts = answer("info", "sheet.vtu")
    assert (facts["vertices"], facts["edges"], facts["components"]) == (24, 38, 1)
    assert answer("info", "sheet.vtu", "--nodal")["vertices"] == 35
    assert answer("info", "sheet.vtu", "--dimension", 1)["shapes"] == {"line": 6}
    assert "1,313 quad, 2,082 triangle" in command("info", "gear").out


def test_demands_reach_the_run_the_report_and_a_sweep():
    places = np.arange(205)
    files = {"dust": places % 3, "pins": np.where(places < 2, places, -1), "old": places // 103}
    for name, numbers in (files | {"ones": places**0, "groups": np.where(places % 50, -1, 0)}).items():
        np.savetxt(name, numbers)
    flags = [
        "--weights",
        "ones",
        "--weights",
        "dust",
        "--fixed",
        "pins",
        "--together",
        "groups",
        "--initial",
        "old",
    ]
    prices = "--objective", "volume", "--migration", 0.5
    record = answer(*QUICK, "-k", 2, *flags, *prices, "-o", "x.part")
    labels = np.loadtxt("x.part", int)
    assert labels[:2].tolist() == [0, 1] and not labels[::50].any()
    assert [part["weight_2"] for part in record["parts"]] == np.bincount(labels, files["dust"]).tolist()
    assert (record["objective"], record["migration"], record["balanced"]) == ("volume", 0.5, True)
    assert record["moved"] == (labels != files["old"]).sum()
    judged = answer("evaluate", "teaching", "old", *flags)
    assert [judged[name] for name in ("pinned", "misplaced", "split_groups", "moved")] == [2, 1, 1, 0]
    assert (
        "maco cannot honour several weights" in command("partition", "teaching", "-k2", "-mmaco", *flags).err
    )
    for _ in range(2):
        ended = command("sweep", *QUICK[1:], "-k", 2, *flags, *prices, "--workers", 1, "-o", "sweep.csv")
    (row,) = csv.DictReader(Path("sweep.csv").read_text().splitlines())
    assert "Resuming" in ended.err and [int(row["volume"]), int(row["moved"])] == [
        record["volume"],
        record["moved"],
    ]


def test_the_flags_that_join_neighbours():
    inputs = Path(__file__).parents[1] / "graph/inputs"
    strip, seam = inputs / "gmsh22_periodic_strip.msh", inputs / "abaqus_near_coincident.inp"
    assert "--periodic" in command("info", strip).err
    assert answer("info", inputs / "abaqus_hanging_nodes.inp", "--hanging")["edges"] == 10
    assert answer("info", seam, "--tolerance", 0.001)["edges"] == 16
    halves = "-k", 2, "-m", "multilevel", "--imbalance", 0, "-o", "x.part"
    assert answer("partition", strip, "--periodic", *halves)["cut"] == 8
    assert answer("evaluate", strip, "x.part", "--periodic")["cut"] == 8


def test_partition_gives_the_labels_that_python_does():
    flags = "-k", 4, "--method", "maco", "--seed", 7, "--imbalance", 0.1, "--set", "alpha=2"
    record = answer("partition", "teaching", *flags, "-o", "x.part", "-o", "x.vtu")
    result = antmesh.partition("teaching", 4, "maco", seed=7, imbalance=0.1, alpha=2)
    assert np.array_equal(np.loadtxt("x.part"), result.labels)
    assert (record["cut"], record["params"]["alpha"], record["interrupted"]) == (result.cut, 2, False)
    for saved in (["teaching", "x.part"], ["teaching", "x.vtu"], ["x.vtu", "part"]):
        assert answer("evaluate", *saved)["parts"] == record["parts"]


def test_constraints_reach_the_run():
    np.savetxt("weights.txt", np.arange(205) % 3 + 1)
    record = answer(*QUICK, "-k", 2, "--weights", "weights.txt", "--targets", "1,3", "--contiguous")
    assert [part["weight"] for part in record["parts"]] == pytest.approx([102, 307], abs=10)
    assert record["pieces"] == 2


def test_a_start_from_another_tool_is_improved():
    np.savetxt("start.part", np.arange(205) % 2 + 1, "%d")
    before = answer("evaluate", "teaching", "start.part")
    assert "no part 0" in before["warnings"][0]
    assert answer(*QUICK, "-k", 2, "--initial", "start.part")["cut"] < before["cut"] / 4


def test_evaluate_prints_the_figures_and_converts():
    stripes().save("sheet.vtu")
    code, out, err = command("evaluate", "sheet.vtu", "part", "-o", "x.npart")
    assert (code, err, len(np.loadtxt("x.npart"))) == (0, "Wrote x.npart\n", 35)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert {"cut 8", "communication volume 16", "shared nodes 10", "1 8 8 8 8 8 10 2 1"} <= set(lines)


def test_a_warning_goes_to_standard_error():
    np.savetxt("weights.txt", [1000] + [1] * 204)
    code, out, err = command(*QUICK, "-k", 2, "--weights", "weights.txt", "--json")
    assert (code, json.loads(out)["balanced"]) == (0, False)
    assert err.startswith("Warning: Not balanced")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("info missing.msh", "missing.msh"),
        ("serve missing.msh --no-show", "missing.msh"),
        ("partition teaching -k 0", "k must be"),
        ("partition teaching -k 206", "from 1 to 205"),
        ("partition teaching -k 2 --imbalance nan", "imbalance must be"),
        ("partition teaching -k 2 --time-limit -1", "time limit"),
        ("partition teaching -k 2 --method ants", "no method 'ants'"),
        ("partition teaching -k 2 --method maco --set alpha", "a name and a value"),
        ("partition teaching -k 2 --method maco --set alpa=1", "Did you mean alpha?"),
        ("partition teaching -k 2 --method maco --set alpha=-1", "alpha must be"),
        ("partition teaching -k 2 --set seed=1", "no parameter 'seed'"),
        ("partition teaching -k 2 --targets 1,x", "--targets"),
        ("partition teaching -k 2 --targets 1,2,3", "2 numbers"),
        ("partition teaching -k 2 --weights nothing", "no file or field 'nothing'"),
        ("partition teaching -k 2 --time-limit 3600 -o missing/x.part", "no folder missing"),
        ("partition teaching -k 2 --time-limit 3600 -o x.obj", "OBJ"),
        ("partition teaching -k 2 --time-limit 3600 -o x.zip --ghosts -1", "ghosts"),
        ("partition teaching -k 2 --time-limit 3600 --initial given.part -o given.part", "it is an input"),
        ("partition grid -k 2 --time-limit 3600 -o x.vtu", "grid is a graph"),
        ("evaluate plate given.part", "205 part numbers"),
        ("sweep teaching -k 2 --method maco --vary alpha=1,x -o x.csv", "alpha must be"),
        ("sweep teaching -k 2 --method maco --vary alpha=1 --set alpha=2 -o x.csv", "both"),
        ("sweep teaching -k 2 --vary k=2,999 -o x.csv", "not 999"),
        ("sweep teaching -k 2 --seeds 0 -o x.csv", "seeds must be"),
        ("sweep teaching -k 2 --seeds 1000000000 -o x.csv", "Vary less"),
        ("sweep teaching -k 2 -o missing/x.csv", "no folder missing"),
        ("sweep teaching -k 2 -o given.part", "not from this sweep"),
    ],
)
def test_bad_input_exits_2_with_one_message(arguments, cause):
    np.savetxt("given.part", np.arange(205) % 2, "%d")
    code, out, err = command(*arguments.split())
    assert (code, out, err.count("\n"), os.listdir()) == (2, "", 1, ["given.part"])
    assert cause in err


@pytest.mark.skipif(os.name == "nt", reason="It needs a pseudo-terminal.")
def test_a_terminal_shows_progress_and_ctrl_c_saves_the_best_so_far():
    screen, terminal = os.openpty()
    arguments = (
        "partition",
        "plate",
        "-k",
        4,
        "--method",
        "maco",
        "--time-limit",
        600,
        "-o",
        "x.part",
        "--json",
    )
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with launch(*arguments, stderr=terminal, stdin=subprocess.DEVNULL, env=environment) as process:
        os.close(terminal)
        shown = b""
        while b"cut " not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        record = json.loads(process.communicate(timeout=60)[0])
    os.close(screen)
    assert (process.returncode, record["interrupted"], record["balanced"]) == (0, True, True)
    assert b"0%" in shown
    assert recount_cut(antmesh.load("plate").graph, np.loadtxt("x.part")) == record["cut"]
