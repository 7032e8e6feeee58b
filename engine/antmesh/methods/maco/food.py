"""Where food lies: a bucket sort by gain for each colony in each cell, and the tabu list.

Only border vertices are on offer, each to the rival colony that it is most strongly tied to.
"""

from antmesh.compiled.jit import helper, lean
from antmesh.compiled.rng import below
from antmesh.graph.walk import edges_of, end_of, natural
from antmesh.methods.maco.nests import count_in, geometric
from antmesh.methods.maco.world import EVEN_RANK, NOBODY, RANKS, STRETCHES, TABU_SLOTS, Record, World

_HUB_DEGREE = 48
"""Above any mesh's degree. A vertex with more edges has its rival recounted only now and then."""
_RANKS_A_UNIT = 3
"""On coarse levels, gains differ by a fraction of the mean edge."""


@helper
def rank_of(state: Record, gain: int) -> int:
    return min(RANKS - 1, int(max(1.0, gain * _RANKS_A_UNIT / state.gain_unit + EVEN_RANK + 0.5)))


@helper
def withdraw(world: World, vertex: int) -> None:
    """Take a piece out of its bucket."""
    food = world.food
    piece = food.pieces[vertex]
    rank, cell, rival = natural(piece.rank), natural(piece.cell), natural(piece.rival)
    shelf = natural(food.shelf_of[rival, cell])
    food.stock[cell] -= 1
    piece.rank = 0
    if piece.next != vertex:
        food.pieces[piece.previous].next = piece.next
        food.pieces[piece.next].previous = piece.previous
        if food.buckets[shelf, rank] == vertex:
            food.buckets[shelf, rank] = piece.next
        return
    food.buckets[shelf, rank] = NOBODY
    if rank == food.best_rank[rival, cell]:
        while rank and food.buckets[shelf, rank] == NOBODY:
            rank -= 1
        food.best_rank[rival, cell] = rank
        if rank == 0:
            _close_shelf(world, rival, shelf)


@helper
def _open_shelf(world: World, colony: int, cell: int) -> None:
    """Give a cell a row of empty buckets for a colony. Unused rows are chained through column 0."""
    food, state, nest = world.food, world.state[0], world.habitat.nests[colony]
    shelf = state.free_shelf
    if shelf == NOBODY:
        shelf = state.shelves
        state.shelves += 1
        for rank in range(RANKS):
            food.buckets[shelf, rank] = NOBODY
    state.free_shelf = food.buckets[shelf, 0]
    food.shelf_of[colony, cell], food.buckets[shelf, 0] = shelf, nest.sources
    food.sources[colony, nest.sources] = cell
    nest.sources += 1


@helper
def _close_shelf(world: World, colony: int, shelf: int) -> None:
    food, state, nest = world.food, world.state[0], world.habitat.nests[colony]
    nest.sources -= 1
    place, last = food.buckets[shelf, 0], food.sources[colony, nest.sources]
    food.sources[colony, place], food.buckets[food.shelf_of[colony, last], 0] = last, place
    food.buckets[shelf, 0], state.free_shelf = state.free_shelf, shelf


@helper
def first_place_clockwise(world: World, vertex: int) -> int:
    """The first cell with room round the owner's nest, from where its stretch of border belongs."""
    habitat, food, state = world.habitat, world.food, world.state[0]
    piece, owner, places = food.pieces[vertex], food.owners[vertex], habitat.larders.shape[1]
    place = habitat.facing[owner, piece.rival] + natural(piece.stretch * state.arc) // STRETCHES
    for _ in range(places + 1):
        place -= places * (place >= places)
        cell = habitat.larders[owner, place]
        if food.stock[cell] < state.room:
            break
        place += 1
    return cell


@helper
def offer(world: World, vertex: int, first: bool) -> None:
    """Put a withdrawn piece in the bucket of its gain, at the front if `first`."""
    food = world.food
    piece = food.pieces[vertex]
    if piece.cell == NOBODY:
        piece.cell = food.cells[vertex] if geometric(world) else first_place_clockwise(world, vertex)
    rival, cell = natural(piece.rival), natural(piece.cell)
    rank = rank_of(world.state[0], piece.link - piece.own)
    if food.best_rank[rival, cell] == 0:
        _open_shelf(world, rival, cell)
    food.best_rank[rival, cell] = max(food.best_rank[rival, cell], rank)
    food.stock[cell] += 1
    piece.rank = rank
    shelf = natural(food.shelf_of[rival, cell])
    head = food.buckets[shelf, rank]
    if head == NOBODY:
        piece.next = piece.previous = vertex
    else:
        piece.next, piece.previous = head, food.pieces[head].previous
        food.pieces[piece.previous].next = food.pieces[head].previous = vertex
    if first or head == NOBODY:
        food.buckets[shelf, rank] = vertex


@helper
def choose_rival(world: World, vertex: int) -> None:
    """Recount a withdrawn piece's ties to its own colony and to the strongest other one."""
    food, nests = world.food, world.habitat.nests
    graph, piece, owner = food.graph, food.pieces[vertex], food.owners[vertex]
    own, link, rival = 0, 0, NOBODY
    for edge in edges_of(graph, vertex):
        colony = food.owners[end_of(graph, edge)]
        if colony == owner:
            own += graph.edge_weights[edge]
        elif colony != NOBODY:
            nests[colony].tie += graph.edge_weights[edge]
            if nests[colony].tie > link:
                link, rival = nests[colony].tie, colony
    for edge in edges_of(graph, vertex):
        nests[max(0, food.owners[end_of(graph, edge)])].tie = 0
    piece.own, piece.link, piece.rival, piece.cell = own, link, rival, NOBODY


@helper
def _neighbour_moved(world: World, vertex: int, weight: int, source: int, target: int) -> None:
    food = world.food
    piece, owner = food.pieces[vertex], food.owners[vertex]
    if piece.rank:
        withdraw(world, vertex)
    if piece.link == 0 and target != owner:
        piece.rival, piece.cell = target, NOBODY
    piece.own += weight * (int(target == owner) - int(source == owner))
    piece.link += weight * (int(target == piece.rival) - int(source == piece.rival and source != NOBODY))
    if piece.total - piece.own > 2 * piece.link:
        # Another colony may now be the stronger rival. A hub is too dear to recount every time.
        degree = food.graph.starts[vertex + 1] - food.graph.starts[vertex]
        if piece.link == 0 or degree <= _HUB_DEGREE or below(world.random, degree) < _HUB_DEGREE:
            choose_rival(world, vertex)
    if piece.link and not piece.tabu:
        offer(world, vertex, target == piece.rival)


@helper
def _transfer(world: World, colony: int, vertex: int, sign: int) -> None:
    nest, state = world.habitat.nests[colony], world.state[0]
    state.excess -= max(0, nest.weight - nest.limit)
    count_in(world, nest, vertex, sign)
    state.excess += max(0, nest.weight - nest.limit)


@helper
def _add_lead(world: World, nest: Record, edge: int) -> None:
    if nest.first_lead == NOBODY:
        nest.first_lead = edge
    else:
        world.food.leads[nest.last_lead] = edge
    world.food.leads[edge], nest.last_lead = NOBODY, edge


@lean
def claim(world: World, vertex: int, colony: int) -> None:
    """Give a piece to the colony that lifts it. It is tabu until it leaves the tabu list."""
    food, state = world.food, world.state[0]
    graph, piece, source = food.graph, food.pieces[vertex], food.owners[vertex]
    if source == NOBODY:
        state.loose -= 1
    else:
        withdraw(world, vertex)
        state.cut -= piece.link - piece.own
        _transfer(world, source, vertex, -1)
    _transfer(world, colony, vertex, 1)
    food.owners[vertex], piece.tabu = colony, True
    if source == NOBODY or piece.own + piece.link < piece.total:
        choose_rival(world, vertex)
    else:
        piece.own, piece.link, piece.rival, piece.cell = piece.link, piece.own, source, NOBODY
    for edge in edges_of(graph, vertex):
        other = end_of(graph, edge)
        if food.pieces[other].stretch == NOBODY:
            food.pieces[other].stretch = piece.stretch
        if food.owners[other] != NOBODY:
            _neighbour_moved(world, other, graph.edge_weights[edge], source, colony)
        else:
            _add_lead(world, world.habitat.nests[colony], edge)
    state.lifts += 1
    _log_move(world, vertex)


@helper
def _log_move(world: World, vertex: int) -> None:
    """Keep the level's best state by copying only the pieces that have moved since."""
    food, state, piece = world.food, world.state[0], world.food.pieces[vertex]
    if not piece.moved:
        piece.moved, food.moved[state.moved] = True, vertex
        state.moved += 1
    score = state.cut + state.excess_price * state.excess
    if score <= state.best_score:
        state.best_score = score
        for index in range(state.moved):
            changed = food.pieces[food.moved[index]]
            changed.best_owner, changed.moved = food.owners[food.moved[index]], False
        state.moved = 0


@lean
def drop_food(world: World, ant: Record) -> None:
    """Put an ant's load on the tabu list, and offer again the pieces that this pushes off it."""
    food, state = world.food, world.state[0]
    for _ in range(ant.chained):
        food.tabu_list[(state.tabu_first + state.tabu_count) % TABU_SLOTS] = ant.cargo
        state.tabu_count += 1
        ant.cargo = food.pieces[ant.cargo].next
    state.delivered += ant.load
    ant.load = ant.chained = 0
    # A small level must not vanish into the list.
    while state.tabu_count > min(state.tabu, len(food.pieces) // 16):
        vertex = food.tabu_list[state.tabu_first]
        state.tabu_first = (state.tabu_first + 1) % TABU_SLOTS
        state.tabu_count -= 1
        food.pieces[vertex].tabu = False
        if food.pieces[vertex].link:
            offer(world, vertex, False)
