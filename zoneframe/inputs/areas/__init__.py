"""`[areas]`: small areas, from which beats are drawn."""
