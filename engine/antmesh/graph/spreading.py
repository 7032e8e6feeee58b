"""The last stage of a layout: edges pull as springs, and crowded vertices push each other apart."""

import numpy as np
import scipy
from scipy import sparse

from antmesh.arrays import Floats

_REACH = 1 / 75
"""How far the push is felt, as a share of the drawing's width. Further makes thin ribbons of a mesh."""
_MOST_CELLS = 512
_PULLS = 10


def spread(adjacency: sparse.csr_array, places: Floats, rounds: int) -> Floats:
    """Places of a more even density, for a connected graph whose edges all weigh 1."""
    cells = scipy.fft.next_fast_len(int(np.clip(2 * np.sqrt(len(places)), 64, _MOST_CELLS)))
    waves = 2 * np.pi * np.hypot(scipy.fft.fftfreq(cells)[:, None], scipy.fft.rfftfreq(cells))
    # A push that stops short of the next vertex would have to be so strong that it buckles the mesh.
    reach = cells * max(_REACH, 1.3 / np.sqrt(len(places)))
    potential = np.exp(-(waves**2) / 2) / (waves**2 + reach**-2)
    degrees = np.diff(adjacency.indptr)[:, None]
    for _ in range(rounds):
        places = places - places.mean(axis=0)
        places *= 0.42 * cells / np.abs(places).max()  # The margin keeps the push from wrapping round.
        push = _push(places + cells / 2, potential)
        tension = (places * (degrees * places - adjacency @ places)).sum()
        # Just strong enough that the drawing neither grows nor shrinks, but no vertex flies off.
        push *= tension / max((places * push).sum(), 1e-12) / degrees
        push /= np.maximum(np.linalg.norm(push, axis=1, keepdims=True), 1)
        for _ in range(_PULLS):
            places += 0.8 * (adjacency @ places / degrees + push - places)
    return places


def fan_out_twins(adjacency: sparse.csr_array, places: Floats) -> None:
    """Vertices with the same neighbours feel the same forces, so they are set round their common place."""
    signatures = (
        adjacency @ np.random.default_rng(0).integers(2**20, size=len(places)).astype(np.float64) ** 2
    )
    order = np.argsort(signatures, kind="stable")
    _, firsts, counts = np.unique(signatures[order], return_index=True, return_counts=True)
    rank, count = np.arange(len(order)) - np.repeat(firsts, counts), np.repeat(counts, counts)
    turn = 0.4 * np.sqrt(rank + 0.5) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * rank) * (count > 1)
    places[order, :2] += np.column_stack([turn.real, turn.imag])


def _push(spots: Floats, potential: Floats) -> Floats:
    """The force on each vertex, from the density of all of them on a grid."""
    cells = len(potential)
    # Each vertex is shared between the four grid points round it, or regular meshes would ripple.
    (rows, columns), (down, across) = spots.astype(np.int64).T, (spots % 1).T
    points = (rows * cells + columns) + np.array([[0], [1], [cells], [cells + 1]])
    shares = np.array([(1 - down) * (1 - across), (1 - down) * across, down * (1 - across), down * across])
    density = np.bincount(points.ravel(), shares.ravel(), cells**2).reshape(cells, cells)
    slopes = np.gradient(scipy.fft.irfft2(scipy.fft.rfft2(density) * potential, density.shape))
    return -np.column_stack([(slope.take(points) * shares).sum(axis=0) for slope in slopes])
