"""A run as a link, as code, as a file or as an animation."""
