"""A plan in the making: its figures, its faults and its next moves."""
