"""Graphs: the CSR form, how meshes become graphs, and what is measured on them."""
