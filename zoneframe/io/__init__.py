"""Readers turn files into values; writers turn values into files."""
