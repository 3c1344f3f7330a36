"""The DuckDB file: build it, publish it, open it."""
