"""Matrix Market, through SciPy."""

import io
import re

import scipy
from scipy import sparse

from antmesh.errors import InputError
from antmesh.graph.model import Model
from antmesh.reading.files import File
from antmesh.reading.graphs import check_counts, graph_from_matrix
from antmesh.reading.numbers import cut_off, rows, uncommented

_BANNER = re.compile(rb"(?i)\s*%+\s*matrixmarket\s+matrix\s+(coordinate|array)\s+(\w+)\s+([\w-]+)")


def read(file: File) -> Model:
    banner = _BANNER.match(file.text)
    if banner is None:
        raise InputError("it does not start with '%%MatrixMarket matrix coordinate ...'. Add that line.")
    layout, field, symmetry = (word.lower() for word in banner.groups())
    sizes, _, entries = uncommented(file.text, b"%").strip().partition(b"\n")
    row_count, column_count, *stored = map(int, sizes.split())
    check_counts(max(row_count, column_count), 0)
    # SciPy makes room for all that the header promises, and reads a number up to its first bad letter.
    lines = rows(entries).filled()
    triangle = row_count * (row_count - 1) // 2 + row_count * (symmetry != b"skew-symmetric")
    promised = (
        stored[0]
        if layout == b"coordinate"
        else row_count * column_count
        if symmetry == b"general"
        else triangle
    )
    if len(lines.sizes) != promised:
        raise cut_off(f"{promised:,} entries", len(lines.sizes))
    text = b"%%%%MatrixMarket matrix %b %b %b\n%b\n%b\n" % (
        layout,
        field,
        symmetry,
        sizes,
        entries.lower().replace(b"d", b"e"),
    )
    return Model(file.name, graph_from_matrix(sparse.coo_array(scipy.io.mmread(io.BytesIO(text))), file.warn))
