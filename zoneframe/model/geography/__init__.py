"""The city's places, and how they lie."""
