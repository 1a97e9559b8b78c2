"""From a log's rows to its calls."""
