import csv
import shutil
import signal
import threading
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest

import antmesh
from antmesh.sweeps.common import Common
from antmesh.sweeps.job import SweepJob
from antmesh.sweeps.plan import Sweep
from antmesh.sweeps.worker import Worker
from support.command import command, launch, wait_until
from support.graphs import grid


def small_sweep(**changes):
    plan = {"model": grid(8, 8), "k": 4, "method": "multilevel", "vary": {"imbalance": [0, 0.5]}, "seeds": 2}
    return Sweep(**(plan | changes))


def finished(sweep, **options):
    job = SweepJob(sweep, **options).start()
    assert job.wait(120) and job.error is None
    return job


def rows_in(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def test_the_command_runs_every_combination_as_partition_would(tmp_path):
    flags = "--method", "maco", "--vary", "alpha=0,1.5", "--vary", "k=2,3", "--seeds", 2, "--set", "beta=1"
    code, out, _ = command("sweep", "teaching", "-k", 2, *flags, "--workers", 2, "-o", tmp_path / "x.csv")
    rows = rows_in(tmp_path / "x.csv")
    assert (code, len(out.splitlines())) == (0, 5)
    assert [(row["seed"], row["alpha"], row["k"]) for row in rows] == [
        (seed, alpha, k) for seed in "12" for alpha in ("0.0", "1.5") for k in "23"
    ]
    for row in rows[::3]:
        settings = {"seed": int(row["seed"]), "alpha": row["alpha"], "beta": 1}
        assert int(row["cut"]) == antmesh.partition("teaching", int(row["k"]), "maco", **settings).cut


def test_python_gets_a_table_and_uses_the_fixed_settings():
    table = antmesh.sweep(grid(8, 8), 2, "multilevel", vary={"imbalance": [0, 0.1]}, seeds=2, targets=[1, 63])
    assert table[["imbalance", "seed"]].to_numpy().tolist() == [[0, 1], [0.1, 1], [0, 2], [0.1, 2]]
    assert table.cut.max() <= 4, "One vertex is cut off; equal halves would cut 8."


def test_resuming_runs_only_what_is_missing_and_drops_a_torn_line(tmp_path):
    path = tmp_path / "x.csv"
    whole = finished(small_sweep(), output=path).csv()
    header, first, second, *_ = whole.splitlines()
    path.write_text(f"{header}\n{first.replace(',True,', ',FALSE,')}\n{second[:-3]}")
    finished(small_sweep(seeds=3), output=path)
    rows = rows_in(path)
    assert [row["balanced"] for row in rows] == ["False"] + ["True"] * 5
    assert [row["cut"] for row in rows[:4]] == [row["cut"] for row in csv.DictReader(whole.splitlines())]


@pytest.mark.parametrize(
    "changes",
    [
        {"model": grid(4, 16)},
        {"model": replace(grid(8, 8), coordinates=np.ones((64, 3)))},
        {"k": 3},
        {"method": "maco"},
        {"seeds": 1},
        {"vary": {"imbalance": [0.1]}},
        {"vary": {"k": [2]}},
        {"settings": {"contiguous": True}},
        {"settings": {"weights": range(64)}},
        {"settings": {"targets": [1, 1, 1, 2]}},
    ],
)
def test_the_csv_of_another_sweep_is_refused_and_kept(tmp_path, changes):
    text = finished(small_sweep(), output=tmp_path / "x.csv").csv()
    with pytest.raises(antmesh.InputError, match=r"x\.csv is not from this sweep"):
        SweepJob(small_sweep(**changes), output=tmp_path / "x.csv")
    assert (tmp_path / "x.csv").read_text() == text


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_file_resumes_in_its_own_version_and_a_newer_one_is_refused(tmp_path, version):
    path = Path(shutil.copy(Path(__file__).with_name(f"sweep-v{version}.csv"), tmp_path))
    before = path.read_text()
    assert [row["seed"] for row in SweepJob(small_sweep(), output=path).rows] == [1, 1, 2]
    finished(small_sweep(), output=path)
    assert path.read_text().startswith(before) and path.read_text().count(f",v{version}-") == 4
    path.write_text(before.replace(f"v{version}-", "v3-"))
    with pytest.raises(antmesh.InputError, match="newer antmesh"):
        SweepJob(small_sweep(), output=path)


def test_a_worker_process_has_the_models_geometry():
    sweep = Sweep(antmesh.load("teaching"), 3, "maco", {}, seeds=4)
    with closing(Worker()) as worker:
        worker.prepare(sweep.common)
        rows = [worker.run(case) for case in sweep.cases()]
    results = [antmesh.partition("teaching", 3, "maco", seed=row["seed"]) for row in rows]
    assert [(row["cut"], row["work"]) for row in rows] == [(r.cut, r.counts["ant steps"]) for r in results]


def test_a_sandbox_is_measured_by_its_means_over_the_epochs(tmp_path):
    table = antmesh.sweep("teaching", 3, "maco", sandbox=True, output=tmp_path / "x.csv")
    run, seen = antmesh.start("teaching", 3, "maco", sandbox=True), []
    for epoch in range(1, 101):
        while left := epoch * run.epoch_ticks - run.ticks:
            run.step(left)
        seen.append((run.snapshot().cut, run.snapshot().imbalance))
    assert table[["cut", "mean_imbalance"]].to_numpy()[0] == pytest.approx(np.mean(seen, axis=0), rel=1e-3)
    assert antmesh.sweep("teaching", 3, "maco", sandbox=True, output=tmp_path / "x.csv").equals(table)


def test_the_work_to_a_good_cut_is_empty_only_for_runs_that_never_had_one():
    table = antmesh.sweep("plate", 6, "multilevel", vary={"rounds": [0, 10]}, seeds=3, workers=1)
    good = table.cut <= 1.1 * antmesh.partition("plate", 6, "multilevel").cut
    assert good.any() and (table.work_to_good <= table.work)[good].all()
    assert table.work_to_good[table.rounds == 0].isna().any()


def test_an_endless_run_is_refused():
    with pytest.raises(antmesh.InputError, match="sandbox=True"):
        antmesh.sweep(grid(8, 8), 2, "maco", endless=True)


def test_cancelling_stops_the_runs_in_progress_and_frees_the_threads():
    job = SweepJob(small_sweep(method="maco", settings={"time_limit": 3600}), workers=2).start()
    assert not job.wait(0.6)
    job.cancel()
    assert job.wait(120) and (job.rows, job.error) == ([], None)
    wait_until(lambda: not any(thread.name.startswith("antmesh-sweep") for thread in threading.enumerate()))


def test_other_processes_give_the_same_cuts_and_a_killed_one_loses_nothing(monkeypatch):
    sweep = small_sweep(model=antmesh.load("plate"), seeds=6)
    alone = finished(sweep, workers=1)
    real, released = Common.run, threading.Event()
    monkeypatch.setattr(Common, "run", lambda *arguments: released.wait(120) and real(*arguments))
    # While this process is held on the first case, every row comes from the other one.
    job = SweepJob(small_sweep(model=sweep.model, seeds=100), workers=2).start()
    wait_until(lambda: len(job.rows) >= 11)
    commands = {child: child.as_dict(["cmdline"])["cmdline"] for child in psutil.Process().children()}
    (worker,) = (child for child, command in commands.items() if "sweeps.worker" in str(command))
    worker.kill()
    assert len(job.rows) < 199
    released.set()
    assert job.wait(120) and job.error is None and not worker.is_running()
    cuts = {sweep.key(row): row["cut"] for row in job.rows}
    assert len(cuts) == len(job.rows) == 200
    assert all(cuts[sweep.key(row)] == row["cut"] for row in alone.rows)


def test_a_failing_run_ends_the_sweep_and_keeps_the_others(tmp_path, monkeypatch):
    real = Common.run
    monkeypatch.setattr(
        Common, "run", lambda self, case, stop: real(self, case) if case["seed"] < 2 else 1 / 0
    )
    job = SweepJob(small_sweep(), workers=1, output=tmp_path / "x.csv").start()
    assert job.wait(120) and job.error == "division by zero"
    assert len(rows_in(tmp_path / "x.csv")) == 2


def test_ctrl_c_leaves_a_file_to_go_on_from(tmp_path):
    path = tmp_path / "x.csv"
    arguments = (
        "sweep",
        "teaching",
        "-k",
        2,
        "--method",
        "maco",
        "--time-limit",
        0.1,
        "--seeds",
        12,
        "-o",
        path,
    )
    with launch(*arguments, "--workers", 1) as process:
        wait_until(lambda: rows_in(path) or process.poll() is not None)
        process.send_signal(signal.SIGINT)
        assert "Run it again" in process.communicate(timeout=60)[1] and process.returncode == 130
    kept = rows_in(path)
    assert f"already holds {len(kept)} of the 12" in command(*arguments, "--workers", 1).err
    assert rows_in(path)[: len(kept)] == kept and len(rows_in(path)) == 12
