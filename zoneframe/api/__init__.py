"""The facade: a study, its result, and their conveniences."""
