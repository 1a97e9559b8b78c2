"""Frozen values that flow from stage to stage. None of them touches a path."""
