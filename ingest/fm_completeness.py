"""Checks whether a list of FM stations covers the whole country.

A partial list would make people appear to have no FM service, so it is not used to count services. The macro
`is_whole_fm_list` in sql/macros.sql applies the same test.
"""

import polars as pl

FULL_SERVICE = "FM"
# The list of August 2026 has 11,363 full-service stations, on every channel and in every state and territory.
_MIN_STATIONS = 10_000
_CHANNELS = 100
_STATES = 50
_NOT_STATES = ("DC", "PR", "VI", "GU", "AS", "MP")


def missing_from_fm_list(fm_stations: pl.DataFrame) -> str | None:
    """Describe what the list lacks, to follow the words "the FM list has". Return None if the list is complete."""
    stations = fm_stations.filter(fm_service=FULL_SERVICE)
    if stations.height < _MIN_STATIONS:
        return f"only {stations.height:,} of the nation's 11,000 or so full-service stations"
    channels = stations.filter(pl.col("frequency_mhz") > 88)["frequency_mhz"].round(1).n_unique()
    if channels < _CHANNELS:
        return f"full-service stations on only {channels} of the {_CHANNELS} channels"
    states = set(stations["state"].drop_nulls())
    if len(states - set(_NOT_STATES)) < _STATES:
        return f"full-service stations in only {len(states - set(_NOT_STATES))} of the {_STATES} states"
    return None if "PR" in states else "no full-service station in Puerto Rico"
