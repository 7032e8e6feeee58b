"""The phases that the methods share: coarsening, initial partition and balancing."""
