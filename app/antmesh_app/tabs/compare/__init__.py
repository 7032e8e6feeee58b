"""The Compare tab: methods or settings race on one mesh, each with the same compute time."""
