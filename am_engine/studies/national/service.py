"""Sums the people who gain and lose service by county, by state and for the nation."""

from collections.abc import Iterator, Sequence

import polars as pl

from am_engine.studies.all_studies import concat_tables
from am_engine.studies.common.tables import Tables
from am_engine.studies.national.areas import Areas
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.totals import NET_COLUMNS

# These counts are valid for any set of stations. The others depend on every station that a person can hear.
_VALID_FOR_PARTIAL_BAND = ("population", "gain_any_primary", "lose_any_primary", "lose_any_secondary")
_SCENARIOS_PER_BATCH = 25


def _scenario_batches(table: pl.DataFrame, names: Sequence[str]) -> Iterator[pl.DataFrame]:
    """Split a table by scenario, because totaling a large sweep all at once would use too much memory."""
    for first in range(0, len(names), _SCENARIOS_PER_BATCH):
        yield table.filter(pl.col("scenario").is_in(names[first : first + _SCENARIOS_PER_BATCH]))


def _totals(by_county: pl.DataFrame, question: ServiceQuestion, areas: Areas, is_whole_band: bool) -> Tables:
    coded = areas.with_codes(by_county)
    sums = pl.col(*NET_COLUMNS).sum()
    levels = {
        "nation": coded.group_by("scenario", "case_name", "period").agg(sums),
        "state": coded.group_by("scenario", "case_name", "period", "state").agg(sums),
        "county": areas.county_rows(coded),
    }
    unknown = {
        name: pl.lit(None, pl.Int64)
        for name in NET_COLUMNS
        if not is_whole_band and name not in _VALID_FOR_PARTIAL_BAND
    }
    all_levels = pl.concat(
        [rows.with_columns(**unknown, level=pl.lit(level)) for level, rows in levels.items()], how="diagonal"
    )
    night = all_levels.filter(period="night")
    net = {"net_service": night.filter(case_name=question.primary_case.name)}
    if not question.detail:
        return net
    at_0_1 = pl.when(pl.col("period") != "night").then("lose_any_secondary")
    return net | {
        "service_cases": night.filter(level="nation"),
        "state_service_cases": night.filter(level="state"),
        "service_totals": all_levels.filter(case_name=question.primary_case.name)
        .with_columns(lose_any_0_1=at_0_1)
        .drop(set(NET_COLUMNS) - set(_VALID_FOR_PARTIAL_BAND)),
    }


def service_totals(
    by_county: pl.DataFrame, question: ServiceQuestion, areas: Areas, is_whole_band: bool
) -> Tables:
    """Build `net_service` from the rows of `net_service_by_area`. A detailed study adds the other periods and cases."""
    return concat_tables(
        [
            _totals(batch, question, areas, is_whole_band)
            for batch in _scenario_batches(by_county, question.names)
        ]
    )
