"""The DuckDB file: build it, publish it, migrate it, open it and export it."""
