"""Sample meshes."""
