"""From the parts of elements to the parts of nodes and boundary cells, and back."""

import numpy as np
from scipy import sparse

from antmesh.arrays import Ints, Longs
from antmesh.compiled.jit import kernel
from antmesh.mesh.elements import Incidence, Mesh, cell_nodes, incidence


def from_nodes(mesh: Mesh, parts: Ints) -> Ints:
    """Each element goes with most of its nodes."""
    return _winners(_matrix(mesh, mesh.nodes) @ _ballots(parts))


def from_elements(mesh: Mesh, parts: Ints) -> Ints:
    """Each node goes with most of its elements; a node of no element goes to part 0."""
    owners = np.maximum(_winners(node_matrix(mesh).T @ _ballots(parts)), 0)
    return owners if mesh.welded is None else owners[mesh.welded]


def hosts(mesh: Mesh) -> Ints:
    """For each of the file's cells, the element that it is, or lies on; -1 if none."""
    found = np.concatenate(mesh.cell_elements)
    pairs = zip(mesh.source.cells, mesh.cell_elements, strict=True)
    if others := [cell_nodes(block) for block, elements in pairs if len(elements) and elements[0] < 0]:
        cells = _matrix(mesh, _welded(mesh, incidence(others)))
        found[found < 0] = _nearest_elements(
            cells.indptr, cells.indices, *_welded(mesh, mesh.nodes), len(mesh.points)
        )
    return found


def shared_nodes(mesh: Mesh, parts: Ints, k: int) -> tuple[int, Longs]:
    """How many nodes belong to elements of several parts: in all, and for each part."""
    starts, nodes = _welded(mesh, mesh.nodes)
    users = np.repeat(parts, np.diff(starts))
    if parts.min() < 0:
        nodes, users = nodes[users >= 0], users[users >= 0]
    any_user = np.empty(len(mesh.points), np.int32)
    any_user[nodes] = users
    shared = np.zeros(len(mesh.points), np.bool_)
    shared[nodes[any_user[nodes] != users]] = True
    on_cut = shared[nodes]
    pairs = distinct(nodes[on_cut].astype(np.int64) * k + users[on_cut])
    return int(shared.sum()), np.bincount(pairs % k, minlength=k)


def node_matrix(mesh: Mesh) -> sparse.csr_array:
    """A row for each element, with a 1 for each of its nodes."""
    return _matrix(mesh, _welded(mesh, mesh.nodes))


def cell_matrix(mesh: Mesh, cells: np.ndarray) -> sparse.csr_array:
    """The same for these rows of nodes."""
    return _matrix(mesh, incidence([cells]))


def distinct(values: np.ndarray) -> np.ndarray:
    """Like `np.unique`, whose hash table is many times slower than sorting once most values differ."""
    ordered = np.sort(values)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]]


@kernel
def _nearest_elements(
    cell_starts: Ints, cell_nodes: Ints, starts: Longs, nodes: Ints, node_count: int
) -> Ints:
    """The element that has most of each cell's nodes. Ties are spread as in `_winners`."""
    is_used, firsts = np.zeros(node_count, np.bool_), np.zeros(node_count + 1, np.int64)
    for node in cell_nodes:
        is_used[node] = True
    for node in nodes:
        if is_used[node]:
            firsts[node + 1] += 1
    for node in range(node_count):
        firsts[node + 1] += firsts[node]
    users, ends = np.empty(firsts[-1], np.int32), firsts.copy()
    for element in range(len(starts) - 1):
        for place in range(starts[element], starts[element + 1]):
            node = nodes[place]
            if is_used[node] and (ends[node] == firsts[node] or users[ends[node] - 1] != element):
                users[ends[node]] = element
                ends[node] += 1
    found, votes = np.full(len(cell_starts) - 1, -1, np.int32), np.zeros(len(starts) - 1, np.int32)
    for cell in range(len(found)):
        best = 0
        for step in (1, 0):  # The second pass clears the votes.
            for place in range(cell_starts[cell], cell_starts[cell + 1]):
                for index in range(firsts[cell_nodes[place]], ends[cell_nodes[place]]):
                    element = users[index]
                    votes[element] = (votes[element] + 1) * step
                    if (votes[element] + 1) * 1021 > best:
                        score = votes[element] * 1021 + (cell + 1) * (element + 1) % 1021 * 7919 % 1021
                        if step and score > best:
                            best, found[cell] = score, element
    return found


def _welded(mesh: Mesh, cells: Incidence) -> Incidence:
    return cells if mesh.welded is None else cells._replace(nodes=mesh.welded[cells.nodes])


def _matrix(mesh: Mesh, cells: Incidence) -> sparse.csr_array:
    ones, shape = np.ones(len(cells.nodes), np.int32), (len(cells.starts) - 1, len(mesh.points))
    matrix = sparse.csr_array((ones, cells.nodes, cells.starts), shape, copy=True)
    matrix.sum_duplicates()  # A collapsed element repeats a node.
    matrix.data[:] = 1
    return matrix


def _ballots(parts: Ints) -> sparse.csr_array:
    voters = np.flatnonzero(parts >= 0)
    shape = len(parts), max(int(parts.max()), 0) + 1
    return sparse.csr_array((np.ones(len(voters), np.int32), (voters, parts[voters])), shape)


def _winners(votes: sparse.sparray) -> Ints:
    """The column of each row's largest entry, or -1 for an empty row."""
    table = votes.tocsr()
    sizes = np.diff(table.indptr)
    rows = np.repeat(np.arange(len(sizes)), sizes)
    # Ties are spread by a hash. Always taking the lower part would hand it every node of an interface.
    scores = table.data * 1021 + (rows + 1) * (table.indices + 1) * 7919 % 1021
    winners = np.full(len(sizes), -1, np.int32)
    if len(scores):
        best = np.maximum.reduceat(scores, table.indptr[:-1][sizes > 0])
        won = scores == np.repeat(best, sizes[sizes > 0])
        winners[rows[won]] = table.indices[won]
    return winners
