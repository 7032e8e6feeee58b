"""The aids beside the sliders: their response curves, and the search for good settings."""
