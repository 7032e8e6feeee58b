"""What a picture shows. Every array has an entry for each vertex of the original graph."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import NDArray

from antmesh.arrays import Bools, Ints

ACCENTED = -2
"""In place of a part's number: the accent colour, which no part has."""


@dataclass(frozen=True, eq=False)
class Marks:
    """Symbols on some vertices. A vertex may be listed several times."""

    vertices: NDArray[Any]
    parts: NDArray[Any] | None = None
    """The part whose colour each has; the accent colour if None."""
    radius: float = 2.5
    shape: Literal["dot", "ring", "cross"] = "dot"
    scatter: bool = False
    """Whether marks on one vertex spread out round it."""


@dataclass(frozen=True, eq=False)
class Look:
    labels: Ints | None = None
    """Parts, which give the colours and the cut; -1 is nobody's."""
    clusters: Ints | None = None
    """Groups that get a thin outline."""
    fills: NDArray[Any] | None = None
    """The part whose colour each vertex has, where that is not its label."""
    strength: NDArray[Any] | None = None
    """From 0, pale, to 1, the full colour."""
    glow: NDArray[Any] | None = None
    """From 0 to 255, how brightly each vertex is lit, unless `strength` is given."""
    values: NDArray[Any] | None = None
    """From 0 to 1 on the heat ramp, in place of the parts' colours; NaN is left grey."""
    marks: tuple[Marks, ...] = ()
    outline: bool = True
    """Whether the cut is drawn."""
    edges: bool = True
    """Whether elements that are large enough to see get their edges."""
    graph: bool = False
    """Whether the graph is drawn over the mesh."""
    cut_edges: bool = False
    """Whether the graph's cut edges are drawn across the cut."""
    interface: tuple[int, int] | None = None
    """Two parts whose common boundary is highlighted."""
    pointed: int = -1
    """A vertex that is outlined, as under a pointer."""
    front: Bools | None = None
    """In 3D, the vertices that are seen through all the others."""
