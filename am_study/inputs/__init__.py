"""Turns source files into validated input tables, and those tables into the engine's types."""
