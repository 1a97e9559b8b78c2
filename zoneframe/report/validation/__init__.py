"""What `validate` shows."""
