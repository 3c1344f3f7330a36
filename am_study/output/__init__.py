"""Writes files and commands for a user, without overwriting their work."""
