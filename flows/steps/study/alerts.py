"""Joins the stations that each Primary Entry Point reaches to the people that it reaches."""

import polars as pl

from data_contracts.frames import Frames

_KEY = ["facility_id", "scenario", "case_name"]


def alert_tables(alerts: Frames, found: Frames, stations: pl.DataFrame, leading_case: str) -> Frames:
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
    if "eas_cases" in alerts and "people_reached" in found:
        people = found["people_reached"].drop("call_sign", "frequency_khz")
        tables["eas_cases"] = cases = alerts["eas_cases"].join(people, _KEY, "left")
        tables["eas_impact"] = cases.filter(case_name=leading_case, station_class="A").drop(
            "stations_left_without"
        )
    return tables
