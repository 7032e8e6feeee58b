"""The classical baseline: coarsen, bisect recursively, and refine by FM on every level."""
