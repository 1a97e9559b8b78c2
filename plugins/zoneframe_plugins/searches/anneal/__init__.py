"""The inside of `annealing`."""
