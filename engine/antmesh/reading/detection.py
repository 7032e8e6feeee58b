"""Which reader a file needs: by its content where that is telling, and else by its extension."""

import re
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from antmesh.errors import InputError
from antmesh.reading.files import File
from antmesh.reading.numbers import excerpt


class Format(NamedTuple):
    module: str
    title: str
    suffixes: str
    sign: bytes | None = None
    """A pattern that the start of such a file, and of no other, matches."""


_LINE = rb"(?im)^[ \t]*"
FORMATS = (
    Format("vtk", "VTK", ".vtk", rb"(?i)\A\s*# *vtk DataFile"),
    Format("vtk_xml", "VTK XML", ".vtu .vtp .vts .vtr .vti .pvtu .pvtp .pvts .vtm",
           rb"(?s)\A\s*(?=<).*?<VTKFile"),
    Format("xdmf", "XDMF", ".xdmf .xmf .xdmf2 .xdmf3", rb"(?s)\A\s*(?=<).*?<Xdmf"),
    Format("openfoam", "OpenFOAM", "", rb"(?m)^[ \t]*FoamFile\s*\{"),
    Format("ply", "PLY", ".ply", rb"\Aply\s+(?:format|comment)"),
    Format("matrix_market", "Matrix Market", ".mtx .mm", rb"(?i)\A\s*%+\s*MatrixMarket"),
    Format("exodus", "Exodus", ".e .exo .ex2 .exii .gen .g .par", rb"\ACDF[\x01\x02\x05]"),
    Format("gmsh", "Gmsh", ".msh .msh2 .msh4 .gmsh", _LINE + rb"\$MeshFormat[ \t]*$"),
    Format("medit", "Medit", ".mesh .meshb", _LINE + rb"MeshVersionFormatted\b"),
    Format("su2", "SU2", ".su2", _LINE + rb"NDIME[ \t]*="),
    Format("abaqus", "Abaqus", ".inp", _LINE + rb"\*(?:heading|node|element|part|include)[ \t]*(?:,|$)"),
    Format("nastran", "Nastran", ".bdf .nas .fem .blk .bulk .pch .nastran",
           _LINE + rb"(?:begin +bulk|cend[ \t]*$|(?:grid|cquad4|ctria3|chexa)\*?[ \t,]+\d+[ \t,].*\d)"),
    Format("ansys", "Ansys", ".cdb", _LINE + rb"nblock *,"),
    Format("kratos", "Kratos", ".mdpa", _LINE + rb"begin[ \t]+(?:nodes|modelpartdata)[ \t]*(?:$|//)"),
    Format("netgen", "Netgen", ".vol", rb"\A(?:#.*\n|\s)*+mesh3d\s"),
    Format("permas", "PERMAS", ".dato .post", _LINE + rb"\$enter +component\b"),
    Format("tecplot", "Tecplot", ".dat .tec", _LINE + rb"variables[ \t]*="),
    Format("stl", "STL", ".stl", rb"(?i)\A\s*solid.*\s+facet\s+normal"),
    Format("off", "OFF", ".off", rb"\A\s*C?N?OFF\s+\d+[ \t]+\d+[ \t]+\d"),
    Format("med", "MED", ".med .rmed .mmed"),
    Format("obj", "OBJ", ".obj"),
    Format("tetgen", "TetGen or Triangle", ".ele .node"),
    Format("metis", "METIS", ".graph .metis .chaco .mgraph"),
    Format("edge_list", "edge list", ".csv .tsv .edges .edgelist .el .txt"),
    Format("avs", "AVS UCD", ".avs .ucd"),
    Format("others", "mesh", ".cgns .f3grid .h5m .hmf .ugrid .xml"),
)  # fmt: skip
_BY_SUFFIX = {suffix: kind for kind in FORMATS for suffix in kind.suffixes.split()}
_BY_MODULE = {kind.module: kind for kind in FORMATS}

_GEOMETRY = "it is geometry, and not yet a mesh. Mesh it with Gmsh, and open the .msh."
_FLUENT = "it is a Fluent mesh, which defines cells by their faces. Open it in ParaView, and save it as .vtu."
_DYNA = "it is an LS-DYNA deck. Export it as Nastran or Abaqus from LS-PrePost."
_IDEAS = "it is an I-DEAS universal file. Convert it with: gmsh FILE.unv -save -o FILE.msh."
_REFUSED_SIGNS = {
    rb"\A\s*\(\d+[\s(\"]": _FLUENT,
    rb"\AMFEM ": "it is in MFEM's own format. Save it as VTK, with MFEM's mesh-explorer.",
    rb"\A\s*\$NOD\s": "it is in Gmsh's format 1. Open it in Gmsh, and export it again.",
    rb"(?m)^p (?:edge|col|sp|tw) \d+ \d+$": "it is a DIMACS graph. Keep just the numbers of its edge lines.",
    rb"\A#!TDV": "it is a binary Tecplot file. Save it as Tecplot text, or as .vtu in ParaView.",
    rb"\Aversion https://git-lfs": "it is a Git LFS pointer, and not the file itself. Run 'git lfs pull'.",
    rb"(?i)\A\s*<(?:!doctype )?html": "it is a web page. Download the raw file instead.",
    _LINE + rb"\*(?:keyword\b|element_s)": _DYNA,
    rb"\A\s* {4}-1 *\n +(?:15|151|164|781|241[12]|2420) *\n": _IDEAS,
}
_REFUSED_SUFFIXES = {
    ".step .stp .iges .igs .brep .geo .sat .x_t .sldprt": _GEOMETRY,
    ".cas": _FLUENT,
    ".k .key .dyn": _DYNA,
    ".unv .uff": _IDEAS,
    ".neu": "it is a Gambit or Femap neutral file. Export the mesh as Nastran, or as .vtu from ParaView.",
    ".odb .cae .op2 .frd .rst": "it is a solver's own file. Export the mesh as Abaqus, Nastran or VTK.",
    ".xls .ods": "it is a workbook. Save an edge list as CSV.",
    ".tar .tgz .7z .rar": "it is an archive, but not a zip. Unpack it, or zip its files.",
    ".h5 .hdf5": "it holds only arrays. Open the .xdmf file that goes with it.",
    ".xyz": "it holds only coordinates. Open it together with its graph.",
}
_SERVANTS = (".txt", ".csv", ".tsv", ".xml", ".node", ".dat", ".pch", ".blk")
_LISTS = (".pvtu", ".pvtp", ".pvts", ".vtm")


def read_file(file: File) -> Any:
    """A `meshio.Mesh`, or a `Model` for a graph."""
    kind = detect(file)
    reader = import_module(f"antmesh.reading.formats.{kind.module}")
    try:
        if kind.module in ("metis", "edge_list", "matrix_market"):
            return reader.read(file)
        from antmesh.reading.formats.common import quietly

        with quietly():
            return reader.read(file)
    except (InputError, MemoryError):
        raise
    # A reader meets damage as whatever error comes first, and meshio may even try to exit.
    except (Exception, SystemExit) as error:
        detail = f" ({excerpt(str(error))})" if str(error) else ""
        raise InputError(
            f"it is not a valid {kind.title} file{detail}. "
            "It may be cut off or damaged. Copy or export it again."
        ) from error


def detect(file: File) -> Format:
    if not file.head.strip() and len(file.data) < 2**16:
        raise InputError("it is empty. Copy or export it again.")
    for sign, cause in _REFUSED_SIGNS.items():
        if re.search(sign, file.head):
            raise InputError(cause)
    named = _BY_SUFFIX.get(file.suffix)
    for kind in (named, *FORMATS):
        if kind and kind.sign and re.search(kind.sign, file.head):
            return kind
    for suffixes, cause in _REFUSED_SUFFIXES.items():
        if file.suffix in suffixes.split():
            raise InputError(cause)
    if file.suffix == ".inp" and re.match(rb"(?:#.*\n)*\s*(?:\d+[ \t]+){4}\d+[ \t]*\n", file.head):
        return _BY_MODULE["avs"]  # As deal.II and LaGriT name it.
    if named is None and file.data.startswith(b"\x89HDF") and b"num_el_blk" in file.data:
        return _BY_MODULE["exodus"]
    if file.suffix == ".dat" and re.search(_LINE + rb"(?:grid|include|\$)", file.head):
        return _BY_MODULE["nastran"]
    if file.suffix in (".txt", ".dat", ".g") or named is None:
        named = _table_format(file) or named
    if named is None:
        raise InputError(
            "its format is not known. Save a mesh as .msh, .vtu, .inp, .bdf, .exo, .med, .xdmf or .su2, "
            "or a graph as .graph, .mtx or .csv."
        )
    return named


def rank(name: str) -> int:
    """Among files given together, one of the highest rank is the one to open."""
    suffix = Path(name).suffix.lower()
    return 3 if suffix in _LISTS else 1 if suffix in _SERVANTS else 2 if suffix in _BY_SUFFIX else 0


def _table_format(file: File) -> Format | None:
    """For lines of numbers: METIS if the first line counts the rest, and else an edge list."""
    head = re.sub(rb"(?m)^[ \t]*[%#].*\n", b"", file.head).lstrip()
    if not re.fullmatch(rb"\d[\d\s.]*", head):
        return None
    first, *others = [line.split() for line in head.split(b"\n")[:-1] or [head]]
    widths = {len(words) for words in others if words}
    if len(widths | {len(first)}) > 1:
        return _BY_MODULE["metis"]
    # In a ring, every line has two numbers, and only the counts tell the formats apart.
    lines = len(re.findall(rb"(?m)^[ \t]*\d", file.text))
    is_ring = len(first) == 2 and first[0] == first[1] == b"%d" % (lines - 1)
    return _BY_MODULE["metis" if is_ring else "edge_list"]
