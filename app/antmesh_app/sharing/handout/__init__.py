"""A recorded run as one HTML file, which plays with no Python, server or network."""
