"""Where people live, and which of them can receive a station."""
