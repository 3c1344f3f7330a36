"""The Prefect layer: thin flows over `am_study`, their workers, and a temporary server."""
