"""Compares the options of each period: which leads on each yardstick, and which is best for a filer."""
