"""Chooses what a study does with its data, once that has been read."""
