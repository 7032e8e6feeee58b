"""Meshes: their elements, and the sides that join them."""
