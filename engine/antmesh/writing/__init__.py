"""A partition becomes a file."""
