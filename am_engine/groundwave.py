"""Kept only for its old import path; the physics is in `am_engine.physics.groundwave`."""

from am_engine.physics.groundwave import MixedPath

__all__ = ["MixedPath"]
