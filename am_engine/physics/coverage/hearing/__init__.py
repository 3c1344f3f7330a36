"""How often a signal is heard above noise and interference."""
