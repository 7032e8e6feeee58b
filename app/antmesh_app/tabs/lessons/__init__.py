"""Short guided lessons, each of which sets up the live view."""
