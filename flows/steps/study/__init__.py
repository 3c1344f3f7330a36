"""Studies the channels that need it, and sums over them."""
