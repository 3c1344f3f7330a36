"""From a request and its files to checked input tables, and the engine's own types."""
