"""Kept only for its old import path; the physics is in `am_engine.physics.rss`."""

from am_engine.physics.rss import Rss, rss

__all__ = ["Rss", "rss"]
