"""The approximate solver of the hypercube queue."""
