"""Checks whether the FCC could grant an application to change one station."""
