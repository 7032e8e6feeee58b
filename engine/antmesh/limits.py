"""The most that antmesh reads. Past these, input is refused before memory is spent on it."""

MAX_FILE_BYTES = 2 * 2**30
"""For one file, and for all that one mesh unpacks to or includes."""
MAX_UPLOAD_BYTES = 512 * 2**20
MAX_PACKING_RATIO = 100
ALWAYS_UNPACKED_BYTES = 64 * 2**20
"""Past this size, a gzip or zip may unpack to only that many times its own. Meshes stay far below."""
MAX_FILES = 1000
"""In one upload or zip, or included by one deck."""
MAX_VERTICES = 20_000_000
"""Elements, nodes or graph vertices."""
MAX_EDGES = 200_000_000
MAX_SHARING = 1000
"""Elements that share one side. Each pair of them is an edge of the dual graph."""
MAX_EDGE_WEIGHT = 2**30 - 1
"""Of all edges together. Kernels keep it in 32 bits, counted from both ends."""
MAX_VERTEX_WEIGHT = 2**52
"""Of all vertices together, so that a float holds any part's weight exactly."""
MAX_PARTS = 4096
MAX_RECORD_BYTES = 8 * 2**20
"""Of a saved run's run.json. Whatever grows with the model or the run is in arrays instead."""
MAX_SAVED_CHANGES = 1_000_000
MAX_SAVED_TICKS = 100_000_000
"""Of a sandbox, which a handout replays to its end."""
