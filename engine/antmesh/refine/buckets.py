"""For each part, the vertices that border on it, sorted into buckets by the gain of moving there."""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Ints
from antmesh.compiled.jit import helper
from antmesh.graph.csr import Graph
from antmesh.graph.walk import natural
from antmesh.refine.borders import Borders

_MOST_BUCKETS = 2**18
_WIDEST = 512


class Buckets(NamedTuple):
    """Each bucket is a ring of links of `Borders`, closed by a head that is numbered after them."""

    after: Ints
    before: Ints
    homes: Ints
    """The head of the ring that each link is in, or 0."""
    holders: Ints
    """The vertex of each link."""
    filed: Ints
    """How many of each vertex's links are in a bucket."""
    tops: Ints
    """For each part, a head above which all its buckets are empty."""
    width_bits: int
    """Each part has 2^width_bits buckets. Gains beyond their range share the first and the last."""
    gain_shift: int
    """Where edges are very heavy, gains that differ only in this many low bits share a bucket."""


def empty_buckets(graph: Graph, k: int) -> Buckets:
    links = len(graph.neighbours) + 1
    span = 4 * int(graph.edge_weights.sum()) // graph.vertex_count + 8
    width_bits = min(span, _WIDEST - 1, _MOST_BUCKETS // k - 1).bit_length()
    rings = np.arange(links + (k << width_bits), dtype=np.int32)
    return Buckets(
        after=rings,
        before=rings.copy(),
        homes=np.zeros(links, np.int32),
        holders=np.empty(links, np.int32),
        filed=np.zeros(graph.vertex_count, np.int32),
        tops=(links + (np.arange(k) << width_bits)).astype(np.int32),
        width_bits=width_bits,
        gain_shift=max(span.bit_length() - width_bits, 0),
    )


@helper
def lowest_head(buckets: Buckets, part: int) -> int:
    return len(buckets.homes) + (part << buckets.width_bits)


@helper
def refile(graph: Graph, borders: Borders, buckets: Buckets, vertex: int, count: int) -> None:
    """Put the first `count` links of the vertex in the buckets of their gains, and take out any others."""
    first, width = natural(graph.starts[vertex]), 1 << buckets.width_bits
    for link in range(first + count, first + natural(buckets.filed[vertex])):
        _unlink(buckets, link)
        buckets.homes[link] = 0
    buckets.filed[vertex] = count
    for link in range(first, first + count):
        part = natural(borders.link_parts[link])
        gain = (borders.link_weights[link] - borders.inner[vertex]) >> buckets.gain_shift
        head = natural(lowest_head(buckets, part) + min(max(gain + (width >> 1), 0), width - 1))
        if buckets.homes[link] != head:
            if buckets.homes[link]:
                _unlink(buckets, link)
            second = natural(buckets.after[head])
            buckets.after[head] = buckets.before[second] = link
            buckets.after[link], buckets.before[link] = second, head
            buckets.homes[link], buckets.holders[link] = head, vertex
            buckets.tops[part] = max(buckets.tops[part], head)


@helper
def _unlink(buckets: Buckets, link: int) -> None:
    after, before = natural(buckets.after[link]), natural(buckets.before[link])
    buckets.after[before], buckets.before[after] = after, before
