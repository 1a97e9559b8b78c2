"""What `staff` shows."""
