"""A generational scheme, with whole subdomains as genes (Soper and Walshaw, 2001)."""
