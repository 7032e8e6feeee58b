"""Balancing and refinement under `Terms`. Its kernels are compiled only for a run that has some."""
