"""Dates, times and periods as people write them."""
