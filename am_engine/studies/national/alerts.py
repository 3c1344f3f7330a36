"""Combines the counts of the stations and of the people that each Primary Entry Point reaches."""

import polars as pl

from am_engine.studies.common.tables import Tables

_KEY = ["facility_id", "scenario", "case_name"]


def alert_tables(alerts: Tables, results: Tables, stations: pl.DataFrame, primary_case: str) -> Tables:
    """Return the emergency alert tables, and `service_cases` with the number of stations that are cut off."""
    monitors = alerts["eas_stations"]
    station_names = stations.select("facility_id", "call_sign", "city", "state")
    left_without = pl.col("left_without")
    cut_off = monitors.group_by("scenario", "case_name").agg(
        stations_left_without=pl.when(left_without.null_count() == 0).then(left_without.sum())
    )
    tables = alerts | {
        "eas_stations": monitors.filter(case_name=primary_case).join(station_names, "facility_id"),
        "service_cases": results["service_cases"].join(cut_off, ["scenario", "case_name"], "left"),
    }
    if "eas_cases" not in alerts:
        return tables
    if "people_reached" not in results:
        # People are counted only for Class A stations, and these channels have none.
        unknown = pl.lit(None, pl.Int64)
        cases = alerts["eas_cases"].with_columns(population_before=unknown, population_after=unknown)
        return tables | {"eas_cases": cases}
    people = results["people_reached"].drop("call_sign", "frequency_khz")
    cases = alerts["eas_cases"].join(people, _KEY, "left")
    impact = cases.filter(case_name=primary_case, station_class="A").drop("stations_left_without")
    return tables | {"eas_cases": cases, "eas_impact": impact}
