"""Public physics API: groundwave field strength over a path of mixed conductivity (47 CFR §73.183, §73.184)."""

from am_engine.physics.groundwave import MixedPath

__all__ = ["MixedPath"]
