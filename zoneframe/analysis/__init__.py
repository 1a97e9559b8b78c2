"""Checks a study against what happened: before a plan is adopted, and after."""
