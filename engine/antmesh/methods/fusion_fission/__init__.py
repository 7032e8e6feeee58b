"""Fusion-Fission: parts are split and merged again, and their number wanders (Bichot)."""
