"""Drawing tools shared by all charts and maps."""
