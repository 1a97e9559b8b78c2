"""The inside of `branch-and-bound`."""
