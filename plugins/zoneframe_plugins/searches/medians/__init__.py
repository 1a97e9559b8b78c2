"""The search for the p-median in one piece, which `annealing` uses to draw beats."""
