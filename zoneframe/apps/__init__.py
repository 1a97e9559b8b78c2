"""The ways in. One app imports another only through its `__init__`."""
