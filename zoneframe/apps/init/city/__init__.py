"""Guesses what the city is made of, and how it is grouped today."""
