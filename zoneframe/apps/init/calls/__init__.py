"""Guesses the keys of a dispatch log."""
