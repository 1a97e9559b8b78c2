"""The layers of GIS and JSON files: a table, with or without a shape for each row."""
