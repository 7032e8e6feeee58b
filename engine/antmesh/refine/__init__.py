"""Local searches that lower the cut of a given partition."""
