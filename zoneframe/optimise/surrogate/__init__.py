"""Stands a cheap model in for the evaluator during a search."""
