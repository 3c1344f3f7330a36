"""Each command, and the options that they share."""
