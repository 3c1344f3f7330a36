"""Recalculates one station against the published run, without changing that run."""
