"""What an engineer asks of a partition: its figures, and where its boundaries run."""
