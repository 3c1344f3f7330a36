"""Antennas, propagation and interference, with one module for each subject. The curves and tables are in `data/`."""
