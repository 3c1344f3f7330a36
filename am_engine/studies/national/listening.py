"""Builds the tables of the listening study that are summed over every channel."""

import polars as pl

from am_engine.studies.common.tables import Tables
from am_engine.studies.listening.levels import level_tables
from am_engine.studies.listening.totals import SUMS, listening_by_area
from am_engine.studies.national.areas import HAS_COUNTY, Areas
from am_engine.studies.service.plan import ServiceQuestion

_KEY = ("scenario", "case_name", "service", "grade_db")
_SHARES = {
    name: (pl.col(summed) / pl.col("population")).round(5)
    for name, summed in zip(("share_before", "share_after", "share_gained", "share_lost"), SUMS, strict=True)
}


def listening_totals(results: Tables, question: ServiceQuestion, areas: Areas) -> Tables:
    """Return the listenable levels, national and state totals for every case, and county totals for the primary case."""
    tables = dict(level_tables(question.receiver))
    by_station = results.get("county_station_listening")
    if by_station is not None:
        tables["county_station_listening"] = areas.with_codes(by_station.filter(HAS_COUNTY))
    parts = listening_by_area(results, question)
    if not parts:
        return tables
    by_county = areas.with_codes(pl.concat(parts)).filter(pl.col("population") > 0)
    sums = pl.col(*SUMS, "population").sum()
    levels = {
        "listening_totals": by_county.group_by(_KEY).agg(sums),
        "state_listening": by_county.group_by(*_KEY, "state").agg(sums),
        "county_listening": areas.county_rows(by_county.filter(case_name=question.primary_case.name)),
    }
    return tables | {name: rows.with_columns(**_SHARES) for name, rows in levels.items()}
