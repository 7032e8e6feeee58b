"""ABMGP: colonies of animats fight over the vertices of the graph (Nugroho, 2005)."""
