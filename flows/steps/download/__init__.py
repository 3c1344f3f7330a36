"""From the public servers to a snapshot."""
