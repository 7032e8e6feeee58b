"""The arrays that MACO's kernels work on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antmesh.arrays import Floats, Ints
from antmesh.compiled.rng import Random
from antmesh.graph.csr import Graph

Records = NDArray[Any]
Record = Any

NOBODY = -1
RANKS = 24
"""The gain buckets of a cell: enough for losses of five edges and gains of two. Rank 0 is no food."""
EVEN_RANK = 16
"""The rank of food whose move leaves the cut as it is."""
STRETCHES = 256
"""The names that a stretch of border may have. They decide its place in a larder, and outnumber those."""
MAX_TABU, MAX_LOAD = 256, 32
TABU_SLOTS = MAX_TABU + MAX_LOAD

FORAGING, CARRYING, CALLING, HELPING, GOING_HOME = range(5)


def _layout(**fields: str) -> np.dtype[Any]:
    return np.dtype([(name, kind) for kind, names in fields.items() for name in names.split()], align=True)


# A vertex as food. Of its edges' `total` weight, `own` leads into its part and `link` into that of
# the `rival` colony, to which it is on offer. `next` and `previous` chain a bucket, a load or a heap.
PIECE = _layout(i4="total own link next previous cell", i2="rival stretch best_owner", i1="rank tabu moved")
# `quarry` is the piece whose scent the ant follows, `lane` the trail, and `cargo` its load's first piece.
# Only `chained` of the `load` pieces hang from that: any others were lifted on the level before.
ANT = _layout(
    i4="column row heading colony state load chained cargo stamina team lane quarry scent_column scent_row",
    f4="deposit",
)
# A nest is at ease between `least` and `limit`. `tie` is scratch space for counting a piece's edges.
# On a geometric map it moves towards the piece `site`, and the sums are those of its pieces' places.
NEST = _layout(
    i8="weight limit least fed_at column_sum row_sum",
    i4="column row site pieces caller tie first_lead last_lead sources",
)
# All that is one number: the grid, the parameters, the level's scales, its schedule, and tallies.
STATE = _layout(
    i8="""columns rows arc lanes patience
    ants load cell_capacity tabu help_radius stamina
    budget steps lightest_rank room room_needed
    loose fed_at cut excess moved tabu_first tabu_count free_shelf shelves
    rounds all_steps lifts calls delivered searches searches_on_roads""",
    f8="""beta evaporation deposit trail_floor daring overfill strength
    gain_unit piece_weight heat last_slack excess_price
    temperature slack best_score emigration full_wait""",
)


class Habitat(NamedTuple):
    """The grid, by cell number, and what lives on it."""

    nests: Records
    ants: Records
    """Ant i belongs to colony i mod k, so that the first ones are always a fair share."""
    trails: NDArray[np.float32]
    """τ by [lane, cell]. A colony has a lane for each direction in which it raids."""
    trail_pull: Floats
    """τ^α, tabulated."""
    appeal_pull: Floats
    """η^β by [`bearing` of the move, best rank on offer]."""
    larders: Ints
    """Under the random mapping, the cells round each nest, clockwise."""
    facing: NDArray[np.int8]
    """The place in a colony's larder that faces another's nest."""


class Food(NamedTuple):
    """One level's vertices, and the cells they lie in."""

    graph: Graph
    owners: Ints
    cells: Ints
    """The cell in which each vertex lies; empty under the random mapping."""
    pieces: Records
    stock: Ints
    """The pieces on offer in each cell."""
    heaps: Ints
    """The first loose piece in each cell."""
    leads: Ints
    """For each colony, a queue of the edges from its territory to loose food: each edge's successor."""
    best_rank: NDArray[np.int8]
    """The best rank on offer by [colony, cell]."""
    shelf_of: Ints
    """The row of `buckets` for each [colony, cell] with something on offer."""
    buckets: Ints
    """The first piece by [shelf, rank]. Column 0 holds the shelf's place in `sources`."""
    sources: Ints
    """For each colony, the cells in which something is on offer to it."""
    tabu_list: Ints
    moved: Ints
    """The pieces that changed hands since the best state."""


class World(NamedTuple):
    habitat: Habitat
    food: Food
    state: Records
    random: Random
