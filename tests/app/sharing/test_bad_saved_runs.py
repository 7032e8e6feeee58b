"""A saved run is checked like any other input."""

import contextlib
import io
import json
import tracemalloc
import zipfile

import numpy as np
import pytest

import antmesh
from antmesh import InputError
from antmesh.graph.csr import to_matrix
from antmesh.reading.sets import set_members, set_names
from antmesh.writing import saving
from antmesh_app.sharing.saved_runs import unpack_run
from support import openfoam
from support.partitions import INPUTS, two_tetrahedra_as_polyhedra
from support.saved_runs import (
    VERSION_1,
    VERSION_2,
    as_npy,
    dealt_run,
    members,
    packed,
    with_array,
    with_value,
    zipped,
)

OLD, NEW = VERSION_1.read_bytes(), VERSION_2.read_bytes()


def refusal(data):
    with pytest.raises(InputError, match=r"^Cannot open bad\.antmesh: ") as refused:
        unpack_run("bad.antmesh", data)
    return str(refused.value)


@pytest.mark.parametrize(
    "data",
    [
        b"",
        OLD[:2000],
        zipped(members(OLD) | {"run.json": "[]"}),
        zipped(members(OLD) | {"run.json": "[" * 10**5}),
        with_value(OLD, ["changes"], [[5, "tries", 9]]),
        with_array(OLD, "labels", lambda labels: labels + 1),
        with_array(OLD, "labels", lambda labels: labels.astype(object)),
        with_array(OLD, "graph/neighbours", lambda neighbours: neighbours + 1),
        with_array(OLD, "graph/neighbours", np.flip),
        with_array(OLD, "graph/starts", lambda starts: starts[:-1]),
        with_array(OLD, "graph/starts", lambda starts: np.append(starts[:-1], 0)),
        with_array(NEW, "changes/ticks", np.flip),
    ],
    ids=len,
)
def test_a_damaged_file_is_refused_by_name(data):
    assert "damaged" in refusal(data)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (["version"], 99, "version 99, newer than ours. Upgrade"),
        (["ticks"], 10**15, "the limit is 0 to 100,000,000"),
        (["origin", "options", "coordinates"], "points.xyz", "'coordinates', which this release does not"),
        (["model", "options", "progress"], True, "'progress', which this release does not"),
        (["model", "options", "nodal"], "no", "its nodal cannot be 'no'"),
        (["origin", "options", "dimension"], True, "its dimension cannot be True"),
        (["origin", "options", "weld"], -1, "weld must be"),
        (["settings", "weights"], "weights.txt", "'weights', which this release does not"),
        (["result", "cut"], 0, "'cut', which this release does not"),
    ],
)
def test_a_wrong_value_is_named(path, value, cause):
    assert cause in refusal(with_value(NEW, path, value))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"(4,), }         ", b"(4000000000,), }", "claims 16,000,000,000 bytes, and it holds 16"),
        (b"(4,), }", b"(4, , }", "labels.npy does not have the header"),
        (b"<i4", b"<i3", "labels.npy does not have the header"),
        (b"NUMPY", b"NUMBA", "labels.npy does not have the header"),
    ],
)
def test_a_bad_array_header_is_named(old, new, cause):
    files = members(NEW)
    assert cause in refusal(zipped(files | {"labels.npy": files["labels.npy"].replace(old, new)}))


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (lambda: {"run.json": b"[]," * 2**22}, "run.json unpacks to 12.0 MB, and the limit is 8 MB"),
        (lambda: {"labels.npy": bytes(2**26)}, "more than 100 times its size, the limit"),
        (lambda: {str(number): b"" for number in range(1000)}, "files, and the limit is 1,000"),
    ],
)
def test_a_file_past_a_limit_is_refused_before_it_is_unpacked(more, cause):
    data = zipped(members(NEW) | more(), zipfile.ZIP_DEFLATED)
    tracemalloc.start()
    try:
        message, peak = refusal(data), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (cause in message, "damaged" in message, peak < 2**21) == (True, False, True)


def test_too_many_changes_are_refused():
    assert "the limit is 1,000,000" in refusal(
        with_array(NEW, "changes/ticks", lambda _: np.zeros(10**6 + 1, np.int8))
    )


def test_what_could_not_be_opened_is_not_saved(monkeypatch):
    monkeypatch.setattr("antmesh_app.sharing.saved.archive.MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match=r"Cannot save this run: .* the limit"):
        packed(dealt_run(antmesh.load(INPUTS / "sets.inp")))


ROUNDS = 50
VALUES = [None, True, -1, 0, 1, 3, 2**31, 10**30, 0.5, float("nan"), "", "tetra", "polyhedron", [], [[]], {}]
TYPES = [np.int8, np.uint64, np.float16, ">i4", bool, "U3", np.complex64]


def places(value, path=()):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield (*path, key)
        yield from places(value[key], (*path, key))


def mutated(data, random):
    def pick(choices):
        return choices[random.integers(len(choices))]

    def garbled(content):
        content = np.frombuffer(content, np.uint8).copy()
        content[random.integers(min(len(content), pick([128, 10**6])))] = random.integers(256)
        return content.tobytes()

    files, way = members(data), random.integers(10)
    name = pick([name for name in files if name.endswith(".npy")])
    array = np.load(io.BytesIO(files[name]))
    if way == 0:
        return garbled(data)
    if way == 1:
        return zipped(files | {name: garbled(files[name])})
    if way < 5:
        return with_value(data, pick([*places(json.loads(files["run.json"]))]), pick(VALUES))
    if way == 5 or not array.size:
        rows = np.atleast_1d(array)
        array = pick([rows[:-1], rows[::-1], rows.T, rows[None], rows[:0], rows.repeat(2, 0), np.array(1)])
    elif way == 6:
        with np.errstate(all="ignore"):
            array = array.astype(pick(TYPES))
    else:
        array = array.astype(np.result_type(array, np.int64) if array.itemsize > 1 else array.dtype)
        array.flat[random.integers(array.size)] = np.array(
            pick([-3, -1, 0, 1, 2, 5, 50, 2**31, 2**62])
        ).astype(array.dtype)
    return zipped(files | {name: as_npy(array)})


def put_to_use(opening):
    """The tests' kernels check their bounds, so a bad index would show."""
    model = opening.model
    matrix = to_matrix(model.graph)
    matrix.check_format(full_check=True)
    assert (matrix != matrix.T).nnz == 0
    assert all(array.flags.c_contiguous and array.flags.writeable for array in model.graph)
    for use in (
        *(lambda name=name: set_members(model, name) for name in set_names(model)),
        *(
            lambda end=end: saving.download(opening.result, end, tell=len)
            for end in (".json", ".tsv", ".vtu")
        ),
    ):
        with contextlib.suppress(InputError):
            use()


def foam_run(folder):
    model = antmesh.load(openfoam.stored(folder, openfoam.polymesh(baffle={4, 5, 6, 7})))
    return packed(dealt_run(model, weights=[[1, 2]] * 4, fixed=np.array([0, -1, -1, 1]), imbalance=1))


def periodic_run(_):
    return packed(dealt_run(antmesh.load(INPUTS / "periodic.msh", periodic=True, hanging=True)))


def polyhedra_run(_):
    return packed(dealt_run(antmesh.load(two_tetrahedra_as_polyhedra())))


@pytest.mark.parametrize("make", [lambda _: OLD, lambda _: NEW, foam_run, periodic_run, polyhedra_run])
def test_a_mutated_file_is_refused_or_is_safe_to_use(make, tmp_path):
    data, random, opened = make(tmp_path), np.random.default_rng(17), 0
    for _ in range(ROUNDS):
        try:
            opening = unpack_run("bad.antmesh", mutated(data, random))
        except InputError as error:
            cause = error.__cause__
        else:
            put_to_use(opening)
            cause, opened = None, opened + 1
        assert str(cause) != "index is out of bounds", "A kernel was reached before a check."
    assert 0 < opened < ROUNDS
