"""When to stop sweeping: at this L1 change of the state probabilities in one sweep."""

TOLERANCE = 1e-10
ROUGH_TOLERANCE = 3e-2
"""It takes a fifth of the sweeps, and leaves a workload right to about four digits."""
