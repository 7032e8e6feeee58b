"""Sweeps of the borders in which each part charges for each load that it holds too much of.

Warm, they anneal. Cold and ever stiffer, they balance: loads drain from part to part along the prices.
"""

from typing import NamedTuple

import numpy as np

from antmesh.arrays import Floats
from antmesh.compiled.jit import helper, lean
from antmesh.compiled.rng import Random, next_word
from antmesh.graph.csr import Graph
from antmesh.graph.walk import natural
from antmesh.multilevel.priced.ledger import Ledger, gain_of, may_leave, transfer_inline
from antmesh.multilevel.terms import PINNED
from antmesh.refine.annealing import HUB_EDGES, PRICE_MEMORY, SLICE_OFFERS, Cooling
from antmesh.refine.borders import Borders, tidy

_DRAWS = 4096
_EXPONENTIAL = -np.log((np.arange(_DRAWS) + 0.5) / _DRAWS)


class Market(NamedTuple):
    prices: Floats
    """For each part and each load, in units of the melting point."""
    margins: Floats
    """How far below its limit each part starts to charge for each load."""
    melting: float
    fewest_sweeps: int
    """After this many, the sweeps end as soon as all parts are within their limits."""


@lean
def trade(
    graph: Graph,
    borders: Borders,
    ledger: Ledger,
    market: Market,
    cooling: Cooling,
    sweep: int,
    random: Random,
) -> tuple[int, int]:
    """A slice of the sweeps. Returns the next sweep, and how many moves were offered."""
    offers, over = 0, 1
    while sweep < cooling.sweeps and offers < SLICE_OFFERS:
        progress = sweep / max(1, cooling.sweeps - 1)
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** progress
        stiffness = cooling.soft * (cooling.stiff / cooling.soft) ** progress
        offers += _sweep(graph, borders, ledger, market, temperature, stiffness, random)
        sweep, over = sweep + 1, 0
        for part in range(len(market.prices)):
            for kind in range(len(ledger.units)):
                surplus = (ledger.excess[part, kind] + market.margins[part, kind]) * ledger.units[kind]
                rise = PRICE_MEMORY * stiffness * surplus
                market.prices[part, kind] = max(0.0, market.prices[part, kind] + rise)
                over += ledger.excess[part, kind] > 0
        if sweep >= market.fewest_sweeps and not over:
            sweep = cooling.sweeps
    return sweep, offers


@helper
def _sweep(
    graph: Graph,
    borders: Borders,
    ledger: Ledger,
    market: Market,
    temperature: float,
    stiffness: float,
    random: Random,
) -> int:
    """Offer each border vertex to one of the parts beside it, by Metropolis's rule."""
    offers = tidy(borders)
    for index in range(offers):
        vertex, word = natural(borders.border[index]), np.int64(next_word(random) >> np.uint64(16))
        first, links = natural(graph.starts[vertex]), borders.link_counts[vertex]
        hub = (graph.starts[vertex + 1] - first) * (word >> 36) >= HUB_EDGES * _DRAWS
        if hub or links == 0 or ledger.stays[vertex] == PINNED:
            continue
        link = natural(first + ((word & 0xFFFFFF) * links >> 24))
        source, target = natural(borders.labels[vertex]), natural(borders.link_parts[link])
        credit = temperature * _EXPONENTIAL[(word >> 24) & (_DRAWS - 1)]
        for kind in range(len(ledger.units)):
            load = ledger.loads[vertex, kind] * ledger.units[kind]
            refund = _price(ledger, market, source, kind, stiffness, -load)
            credit += load * (refund - _price(ledger, market, target, kind, stiffness, load))
        gain = gain_of(borders, ledger, vertex, target, borders.link_weights[link])
        if gain + market.melting * credit > 0 and may_leave(graph, borders, ledger, vertex):
            transfer_inline(graph, borders, ledger, vertex, target)
    return offers


@helper
def _price(ledger: Ledger, market: Market, part: int, kind: int, stiffness: float, change: float) -> float:
    """The part's price for a load, halfway through a change in it."""
    surplus = (ledger.excess[part, kind] + market.margins[part, kind]) * ledger.units[kind] + 0.5 * change
    return max(0.0, market.prices[part, kind] + stiffness * surplus)
