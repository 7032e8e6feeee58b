"""The .node and .ele files of TetGen and Triangle. meshio takes only TetGen's, and only linear ones."""

from pathlib import Path

from antmesh.errors import InputError
from antmesh.mesh.elements import ELEMENT_ID, NODE_ID
from antmesh.reading.files import File
from antmesh.reading.formats.cells import assembled, cell_block, missing_node, positions
from antmesh.reading.formats.common import Mesh
from antmesh.reading.numbers import Rows, rows, uncommented, whole

# The order of the mid-side nodes, as meshio wants it.
_SHAPES = {
    3: ("triangle", [0, 1, 2]),
    6: ("triangle", [0, 1, 2, 5, 3, 4]),
    4: ("tetra", [0, 1, 2, 3]),
    10: ("tetra", [0, 1, 2, 3, 6, 7, 9, 5, 8, 4]),
}


def read(file: File) -> Mesh:
    (dimension, nodes), (width, elements) = (_table(file, suffix) for suffix in (".node", ".ele"))
    if width not in _SHAPES:
        raise InputError(f"its elements have {width} nodes, not 3, 4, 6 or 10. Export it again.")
    numbers = whole(nodes.columns(0, 1)[:, 0], "node numbers")
    table = whole(elements.columns(0, 1 + width), "node numbers")
    found = positions(numbers, table[:, 1:])
    if (found < 0).any():
        raise missing_node(table[:, 1:][found < 0][0])
    fields = {ELEMENT_ID: table[:, 0]}
    if elements.sizes.min(initial=2 + width) > 1 + width:
        fields["tetgen:ref"] = elements.columns(1 + width, 1)[:, 0]
    shape, order = ("quad", [0, 1, 2, 3]) if (dimension, width) == (2, 4) else _SHAPES[width]
    return assembled(
        nodes.columns(1, min(dimension, 3)), [cell_block(shape, found[:, order])], {NODE_ID: numbers}, fields
    )


def _table(file: File, suffix: str) -> tuple[int, Rows]:
    """The second number of the first line, and as many lines as its first number says."""
    source = file if file.suffix == suffix else file.include(Path(file.name).stem + suffix)
    lines = rows(uncommented(source.text, b"#")).filled()
    count, width = whole(lines.part(0, 1).columns(0, 2)[0], "the counts").tolist()
    return width, lines.part(1, count)
