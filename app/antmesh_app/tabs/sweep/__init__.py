"""The Sweep tab: one or two parameters times seeds, with the spread over the seeds."""
