"""The front of plans that trade one objective against another."""
