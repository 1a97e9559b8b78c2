"""From a log's calls to what a study needs."""
