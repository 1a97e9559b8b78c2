"""Bytes to and from tables, maps and dates. Nothing here knows of studies."""
