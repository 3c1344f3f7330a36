"""Where people are, and who can receive a station there."""
