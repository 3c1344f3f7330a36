"""Getting the public sources: their addresses, the transfers, and the snapshots that keep the copies."""
