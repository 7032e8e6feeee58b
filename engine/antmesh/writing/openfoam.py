"""The list of parts that OpenFOAM's decomposePar reads with `method manual`."""

from pathlib import Path

from antmesh.arrays import Ints
from antmesh.writing.metis import as_lines

NAME = "cellDecomposition"
_HEADER = f"""FoamFile
{{
    version     2.0;
    format      ascii;
    class       labelList;
    location    "constant";
    object      {NAME};
}}
"""


def write_decomposition(path: Path, parts: Ints) -> None:
    path.write_bytes(f"{_HEADER}\n{len(parts)}\n(\n".encode() + as_lines(parts) + b")\n")
