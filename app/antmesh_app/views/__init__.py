"""What draws: the mesh, each method's scene, and charts."""
