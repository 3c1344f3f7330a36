"""Downloads the public data sources, and stores the copies in snapshots."""
