"""Units on duty: by beat, or by zone and shift as departments hold them."""
