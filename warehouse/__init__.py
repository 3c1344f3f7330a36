"""Builds, publishes, migrates, opens and exports the DuckDB file."""
