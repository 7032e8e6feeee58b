"""Sweeps: one run for every combination of parameter values and seeds."""
