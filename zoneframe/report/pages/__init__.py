"""Whole pages, and their templates."""
