"""Our hybrid: colonies of partitions that anneal their borders and recombine."""
