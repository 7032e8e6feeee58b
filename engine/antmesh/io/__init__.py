"""Reading and writing meshes, graphs and partitions."""
