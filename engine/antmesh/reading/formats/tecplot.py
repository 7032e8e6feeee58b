"""Tecplot text files. meshio reads only the first zone, so it gets each zone as a file of its own."""

import re

import meshio

from antmesh.errors import InputError
from antmesh.mesh import meshio_internals as internals
from antmesh.reading.files import File
from antmesh.reading.formats.cells import joined
from antmesh.reading.formats.common import Mesh, text_stream
from antmesh.reading.numbers import uncommented

_SETTING = re.compile(r'(\w+)\s*=\s*("[^"]*"|\([^)]*\)|[^\s,]+)')
_DATA = re.compile(r"(?m)^[ \t]*[-+.\d]")


def read(file: File) -> Mesh:
    head, *zones = re.split(r"(?im)^[ \t]*zone\b", uncommented(file.text, b"#").decode())
    listed = re.search(
        r"(?is)\bvariables\s*=(.*?)(?:^\s*(?:datasetauxdata|filetype|title)\b|\Z)", head, re.MULTILINE
    )
    if listed is None or not zones:
        raise InputError(
            "it is not Nastran bulk data or a Tecplot mesh. Export the mesh as .vtu, .msh or .bdf."
        )
    names = [re.sub(r"[\s,=]+", "_", name.strip('"')) for name in re.findall(r'"[^"]*"|[^\s,]+', listed[1])]
    variables = " ".join(_axis(name) or name for name in names)
    return joined([_zone(file, variables, zone) for zone in zones], "zone")


def _axis(name: str) -> str | None:
    """X for such names as "x", "CoordinateX" and "X [m]"."""
    found = re.fullmatch(r"(?i)(?:coordinate_?)?([xyz])(?:_?[(\[].*)?", name)
    return found[1].upper() if found else None


def _zone(file: File, variables: str, zone: str) -> Mesh:
    start = found.start() if (found := _DATA.search(zone)) else len(zone)
    given = {key.upper(): value.upper() for key, value in _SETTING.findall(zone[:start])}
    kind = given.get("ZONETYPE") or given.get("ET")
    if kind not in internals.tecplot_to_meshio_type or any("SHARE" in key or key == "D" for key in given):
        raise InputError(
            "it has ordered, polyhedral or shared zones. Open it in ParaView, and save it as .vtu."
        )
    packing = given.get("DATAPACKING") or given.get("F", "BLOCK").removeprefix("FE")
    kept = " ".join(
        f"{key}={given[key]}" for key in ("N", "NODES", "E", "ELEMENTS", "NV", "VARLOCATION") if key in given
    )
    data = zone[start:].replace(",", " ")
    text = f"VARIABLES = {variables}\nZONE ZONETYPE={kind} DATAPACKING={packing} {kept}\n{data}"
    with text_stream(file, text.encode()) as stream:
        return meshio.tecplot.read(stream)
