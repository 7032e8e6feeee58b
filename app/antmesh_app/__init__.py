"""The antmesh dashboard."""
