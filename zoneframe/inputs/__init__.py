"""From a study file to values."""
