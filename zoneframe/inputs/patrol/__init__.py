"""Reads how calls are dispatched, and the times that callers had."""
