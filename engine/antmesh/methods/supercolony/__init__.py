"""Our hybrid: colonies of partitions that anneal their borders, resettle regions and recombine."""
