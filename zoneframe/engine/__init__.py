"""The machinery between a study and its result: evaluate, search, verify."""
