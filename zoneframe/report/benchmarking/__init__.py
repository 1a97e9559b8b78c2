"""A comparison of searches, in words, a table and a plot."""
