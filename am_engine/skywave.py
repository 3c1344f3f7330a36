"""Public physics API: skywave field strength and angles of departure on one path (47 CFR §73.190)."""

from am_engine.physics.skywave import SkywavePath, skywave_path

__all__ = ["SkywavePath", "skywave_path"]
