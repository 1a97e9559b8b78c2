"""When to stop sweeping: at this L1 change of the state probabilities in one sweep."""

TOLERANCE = 1e-10
ROUGH_TOLERANCE = 0.1
"""It takes four sweeps in place of thirty, and leaves a workload right to about four digits."""
