"""The kinds of input file, in `sources`, that a user writes. The other kinds are formats of public records."""

# Maps each kind to a description of its contents.
USER_TABLE_KINDS = {
    "station_table": "stations",
    "fm_table": "FM stations",
    "antenna_table": "antennas",
    "augmentation_table": "augmentations",
    "conductivity_table": "measured conductivities",
    "removal_table": "removed stations",
    "curve_table": "critical-hours curves",
    "pep_table": "Primary Entry Points",
    "monitor_table": "monitoring points",
}
