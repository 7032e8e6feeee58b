"""The Boundaries tab: where the cut runs, which parts talk to each other, and which are in pieces."""
