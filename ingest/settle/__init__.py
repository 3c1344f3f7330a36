"""From what was read to one set of tables: `quarantine`, `licences`, `removals`, `antennas`, `account`."""
