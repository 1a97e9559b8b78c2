"""Frozen values: the city, its demand, a plan and its figures."""
