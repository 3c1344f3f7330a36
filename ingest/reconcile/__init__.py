"""Reconciles the parsed inputs into one set of tables.

The main steps, in order, are `quarantine`, `licenses`, `removals`, `antennas` and `account`.
"""
