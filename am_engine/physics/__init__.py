"""Antennas, propagation and interference: one module a subject, with the curves and tables in `data/`."""
