"""What every kernel is built on: compiler options, the cache, and random numbers."""
