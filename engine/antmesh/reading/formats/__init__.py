"""One module a format. Each has `read(file)`, which gives a `meshio.Mesh`, or a `Model` for a graph."""
