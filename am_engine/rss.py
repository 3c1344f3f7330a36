"""Public physics API: the root-sum-square of interfering signals, with exclusion (47 CFR §73.182(k))."""

from am_engine.physics.rss import Rss, rss

__all__ = ["Rss", "rss"]
