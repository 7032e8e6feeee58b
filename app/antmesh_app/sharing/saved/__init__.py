"""The parts of a saved run's file. `saved_runs` puts them together."""
