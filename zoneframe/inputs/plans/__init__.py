"""Reads plan files."""
