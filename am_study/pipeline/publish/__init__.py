"""Checks a run's tables, and adds those that record how it was made."""
