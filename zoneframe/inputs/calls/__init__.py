"""`[calls]`: a dispatch log."""
