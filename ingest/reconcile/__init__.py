"""Reconciles the parsed inputs into one set of tables.

The main steps, in order, are `quarantine`, `licenses`, `removals`, `fm_stations`, `antennas` and `account`.
"""
