"""`[beats]`: the city, and its current plan."""
