"""What the first screen of the report says, and the terminal with it."""
