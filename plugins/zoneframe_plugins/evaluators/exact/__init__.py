"""The exact solver of the hypercube queue."""
