"""Kept only for its old import path; the physics is in `am_engine.physics.skywave`."""

from am_engine.physics.skywave import SkywavePath, skywave_path

__all__ = ["SkywavePath", "skywave_path"]
