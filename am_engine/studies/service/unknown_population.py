"""Marks audiences as unknown for stations whose own state or territory has no population data."""

from collections.abc import Collection

import polars as pl

from am_engine.studies.common.tables import Tables

_BEFORE_AND_AFTER = ("population_before", "population_after")
# The columns of each table that count one station's entire audience.
AUDIENCE_COLUMNS = {
    "service_gains": (
        *("population_before", "population_alone", "population_together", "population_under_current"),
    ),
    "service_losses": (
        *("population_before", "population_lost", "population_lost_together"),
        *("population_before_0_1", "population_lost_0_1"),
        *("population_before_secondary", "population_lost_secondary"),
    ),
    "audience_cases": (
        "population_before",
        "population_alone",
        "population_together",
        "population_lost",
        "population_lost_together",
    ),
    "class_a_impact": (
        *("population_on_paper", "population_protected"),
        *(name + suffix for suffix in ("", "_counted", "_0_1", "_0_5") for name in _BEFORE_AND_AFTER),
    ),
    "class_b_impact": (*_BEFORE_AND_AFTER, "population_after_rss_alone"),
    "people_reached": _BEFORE_AND_AFTER,
    "station_listening": ("people_before", "people_after"),
    "night_designs": ("population_single_tower", "population_designed"),
}


def with_unknown_audiences(tables: Tables, facility_ids: Collection[int]) -> Tables:
    """Set these stations' counts to null. Any people counted in other states would be only part of the audience."""
    is_counted = ~pl.col("facility_id").is_in(list(facility_ids))
    nulled = {
        name: tables[name].with_columns(pl.when(is_counted).then(pl.col(columns)))
        for name, columns in AUDIENCE_COLUMNS.items()
        if name in tables
    }
    if "service_blame" in tables:
        # A loss that is unknown cannot be divided among its interferers.
        nulled["service_blame"] = tables["service_blame"].filter(is_counted)
    return tables | nulled
