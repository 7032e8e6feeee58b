"""Whatever is done to a file, it is either refused in plain words or read as a sound graph."""

import gzip
import random
import re
import zlib

import meshio
import pytest

import antmesh
from antmesh.reading.detection import FORMATS
from support.mesh_files import GRID_POINTS, GRID_QUADS, READABLE, SMALL, assert_same_mesh, edges_of, load_text

SUFFIXES = [suffix for kind in FORMATS[:-1] for suffix in kind.suffixes.split()[:1]]
SUFFIXES += FORMATS[-1].suffixes.split()
ODD_WORDS = [
    b"",
    b"0",
    b"-1",
    b"nan",
    b"1e400",
    b"1000000000",
    b"9" * 30,
    b"1.5",
    b"x",
    b"\n",
    b"\0",
    b"\xff",
]
WRITTEN = {
    "binary.ply": {},
    "text.ply": {"binary": False},
    "binary.msh": {"file_format": "gmsh"},
    "binary22.msh": {"file_format": "gmsh22"},
    "packed.vtu": {},
    "binary.vtk": {},
    "a.tec": {},
    "a.mesh": {},
    "a.meshb": {},
    "a.avs": {},
}
TYPED = {
    "a.mtx": b"%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 1.5\n3 1 2\n3 2 4\n",
    "a.csv": b'from,to,weight\n1,2,3\n2,"3",4.5\n3,1,1\n',
    "weights.graph": b"3 2 11\n1 2 4\n2 1 4 3 5\n1 2 5\n",
}
# Nothing in these formats tells that the last lines are gone.
OPEN_ENDED = (".inp", ".bdf", ".obj", ".csv", ".mesh", ".meshb", ".xdmf")


@pytest.fixture(params=[*(name for name in READABLE if name != "su2_crlf.su2"), *WRITTEN, *TYPED])
def sample(request, tmp_path):
    name = request.param
    (tmp_path / "abaqus_include_nodes.txt").write_bytes((SMALL / "abaqus_include_nodes.txt").read_bytes())
    if name in WRITTEN:
        meshio.write(
            tmp_path / name, meshio.Mesh(GRID_POINTS, [("quad", GRID_QUADS.astype("i4"))]), **WRITTEN[name]
        )
    return name, TYPED.get(name) or ((tmp_path if name in WRITTEN else SMALL) / name).read_bytes()


def read_or_refuse(folder, name, data):
    try:
        model = load_text(folder, name, data)
    except antmesh.InputError as error:
        assert re.fullmatch(rf"Cannot read {re.escape(name)}: .+\. .+\.", str(error))
        return None
    graph = model.graph
    assert 0 <= graph.neighbours.min(initial=0) <= graph.neighbours.max(initial=0) < graph.vertex_count
    assert min(edges_of(graph).values(), default=1) >= 1
    assert model.mesh is None or model.mesh.centroids.shape == (graph.vertex_count, 3)
    return model


def mutated(data, chance):
    words, lines = list(re.finditer(rb"[\w.+-]+", data)), data.split(b"\n")
    word, line, place = chance.choice(words), chance.randrange(len(lines)), chance.randrange(len(data))
    return chance.choice(
        [
            data[: word.start()] + chance.choice(ODD_WORDS) + data[word.end() :],
            data[: word.start()] + chance.choice(words)[0] + data[word.end() :],
            data[:place] + chance.randbytes(1) + data[place + 1 :],
            b"\n".join(lines[:line] + lines[line + 1 :]),
            b"\n".join(lines[: line + 1] + lines[line:]),
        ]
    )


@pytest.mark.filterwarnings("error")
def test_fuzzed_files(sample, tmp_path, capfd):
    name, data = sample
    chance = random.Random(zlib.crc32(name.encode()))
    capfd.readouterr()
    for _ in range(40):
        read_or_refuse(tmp_path, name, mutated(data, chance))
    assert capfd.readouterr() == ("", "")


def test_a_cut_off_file_is_never_read_as_another_mesh(sample, tmp_path):
    name, data = sample
    whole = load_text(tmp_path, name, data)
    for end in range(1, len(data) - 4, len(data) // 20 + 1):
        model = read_or_refuse(tmp_path, name, data[:end])
        if model and not name.lower().endswith(OPEN_ENDED):
            assert_same_mesh(model, whole)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_nothing_and_noise_are_refused(suffix, tmp_path):
    noise = random.Random(1).randbytes(3000)
    for data in (b"", b" \n\n", noise, b"\0" * 999, b"Dear reader\n", gzip.compress(noise)[:99]):
        assert read_or_refuse(tmp_path, f"bad{suffix}", data) is None


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("gmsh22_two_physical_groups.msh", "$Nodes\n12", "$Nodes\n1000000000"),
        ("gmsh22_two_physical_groups.msh", "$Elements\n12", "$Elements\n1000000000"),
        ("vtk_polydata.vtk", "POINTS 12", "POINTS 1000000000"),
        ("off_quads.off", "12 6", "1000000000 6"),
        ("su2_two_zones.su2", "NPOIN= 12", "NPOIN= 1000000000"),
        ("vtu_two_pieces.vtu", 'NumberOfCells="6"', 'NumberOfCells="1000000000"'),
    ],
)
def test_a_header_that_claims_a_billion(name, old, new, tmp_path):
    with pytest.raises(antmesh.InputError, match=r"promises 3?1?,000,000,000"):
        load_text(tmp_path, name, (SMALL / name).read_text().replace(old, new))


@pytest.mark.parametrize(
    ("name", "data", "way_out"),
    [
        ("a.msh", (SMALL / "fluent_2d.msh").read_bytes(), "Fluent.*ParaView"),
        ("a.mesh", "MFEM mesh v1.0\n", "MFEM"),
        ("a.mesh", "2\n1 2 3\n2 3 4\n", "m2gmetis"),
        ("a.step", "ISO-10303-21;\n", "Mesh it with Gmsh"),
        ("a.k", "*KEYWORD\n*NODE\n", "LS-DYNA"),
        ("a.dyn", "*NODE\n*ELEMENT_SOLID\n", "LS-DYNA.*LS-PrePost"),
        ("a.dat", "    -1\n  2411\n", "I-DEAS.*gmsh"),
        ("a.dato", "$ELEMENT TYPE = HEXE20\n", "PERMAS HEXE20"),
        ("a.avs", "1\ndata\nstep1\n", "one time step.*ParaView"),
        ("a.dat", "VARIABLES=X,Y\nZONE ZONETYPE=FEPOLYGON\n", "FEPOLYGON.*ParaView"),
        ("a.f3grid", "G 1 0 0 0\nX B8 1\n", "'X B8 1' is no gridpoint"),
        ("a.ugrid", bytes(range(200)), "lb8.ugrid"),
        ("a.vtu", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    ],
)
def test_what_cannot_be_read_has_a_way_out(name, data, way_out, tmp_path):
    with pytest.raises(antmesh.InputError, match=way_out):
        load_text(tmp_path, name, data)


def test_a_mistyped_sample_gets_the_list():
    with pytest.raises(antmesh.InputError, match=r"plaet: .*The samples are .*plate"):
        antmesh.load("plaet")


def test_paths_that_are_no_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent.msh", tmp_path / ("long" * 99), "a\0b", ""):
        with pytest.raises(antmesh.InputError, match="Cannot read"):
            antmesh.load(path)
