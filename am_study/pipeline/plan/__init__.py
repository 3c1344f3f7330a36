"""Decides what a request will study, and refuses one that would drop earlier work."""
