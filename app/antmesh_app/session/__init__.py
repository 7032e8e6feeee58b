"""One browser tab's state, its run's driver and history, and its background jobs. No widgets."""
