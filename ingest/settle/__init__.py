"""From what was read to one set of tables, in this order: `quarantine`, `licences`, `antennas`, `account`."""
