"""Turns results into pages, figures, tables and output files."""
