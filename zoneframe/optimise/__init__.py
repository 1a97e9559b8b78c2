"""The problem, the rounds of search on it, and the check of every plan."""
