"""Plans the calculations for each period's options, and summarizes their results."""
