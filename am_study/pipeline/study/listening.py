"""The listening study's tables that sum over every channel."""

import polars as pl

from am_engine.studies.listening.levels import level_tables
from am_engine.studies.listening.totals import SUMS, listening_by_area
from am_engine.studies.service.plan import ServiceQuestion
from am_study.inputs.people import with_county_and_state
from data_contracts.frames import Frames

_KEY = ("scenario", "case_name", "service", "grade_db")
_SHARES = {
    name: (pl.col(summed) / pl.col("population")).round(5)
    for name, summed in zip(("share_before", "share_after", "share_gained", "share_lost"), SUMS, strict=True)
}


def listening_totals(found: Frames, question: ServiceQuestion, counties: pl.DataFrame) -> Frames:
    """The listenable levels; the nation's and the states' totals in every case; and the counties' in the leading one."""
    tables = dict(level_tables(question.receiver))
    if (by_station := found.get("county_station_listening")) is not None:
        tables["county_station_listening"] = with_county_and_state(
            by_station.filter(pl.col("key") % 1000 > 0)
        )
    if not (parts := listening_by_area(found, question)):
        return tables
    by_county, sums = (
        with_county_and_state(pl.concat(parts)).filter(pl.col("population") > 0),
        pl.col(*SUMS, "population").sum(),
    )
    levels = {
        "listening_totals": by_county.group_by(_KEY).agg(sums),
        "state_listening": by_county.group_by(*_KEY, "state").agg(sums),
        "county_listening": by_county.filter(pl.col("key") % 1000 > 0, case_name=question.lead.name).join(
            counties, "county_fips", "left"
        ),
    }
    return tables | {name: rows.with_columns(**_SHARES) for name, rows in levels.items()}
