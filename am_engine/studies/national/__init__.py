"""The population model, and the totals that are summed over every channel."""
