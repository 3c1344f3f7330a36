"""Reconciles the parsed inputs into one set of tables.

The main steps, in order, are `quarantine`, `licences`, `removals`, `antennas` and `account`.
"""
