"""Maps in any format."""
