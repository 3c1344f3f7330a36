"""Decides what a request will study, and rejects a request that would discard earlier work."""
