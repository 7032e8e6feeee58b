"""A file or an object becomes a model, a column of weights or a partition."""
