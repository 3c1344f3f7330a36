"""Studies the channels that need it, in batches."""
