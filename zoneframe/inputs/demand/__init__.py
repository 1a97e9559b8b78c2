"""`[demand]`: totals per beat and period."""
