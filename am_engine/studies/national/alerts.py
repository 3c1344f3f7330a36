"""Joins the stations that each Primary Entry Point reaches to the people that it reaches."""

import polars as pl

from am_engine.studies.common.tables import Tables

_KEY = ["facility_id", "scenario", "case_name"]


def alert_tables(alerts: Tables, found: Tables, stations: pl.DataFrame, leading_case: str) -> Tables:
    """The tables of alerts, and `service_cases` with the stations cut off."""
    monitors, places = alerts["eas_stations"], stations.select("facility_id", "call_sign", "city", "state")
    left_without = pl.col("left_without")
    cut_off = monitors.group_by("scenario", "case_name").agg(
        stations_left_without=pl.when(left_without.null_count() == 0).then(left_without.sum())
    )
    tables = alerts | {
        "eas_stations": monitors.filter(case_name=leading_case).join(places, "facility_id"),
        "service_cases": found["service_cases"].join(cut_off, ["scenario", "case_name"], "left"),
    }
    if "eas_cases" not in alerts:
        return tables
    if "people_reached" not in found:
        # People are counted only for a Class A, and these channels have none.
        unknown = pl.lit(None, pl.Int64)
        cases = alerts["eas_cases"].with_columns(population_before=unknown, population_after=unknown)
        return tables | {"eas_cases": cases}
    people = found["people_reached"].drop("call_sign", "frequency_khz")
    cases = alerts["eas_cases"].join(people, _KEY, "left")
    impact = cases.filter(case_name=leading_case, station_class="A").drop("stations_left_without")
    return tables | {"eas_cases": cases, "eas_impact": impact}
