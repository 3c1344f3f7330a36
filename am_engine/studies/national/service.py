"""The people who gain and lose service, summed by county, by state and for the nation."""

from collections.abc import Iterator, Sequence

import polars as pl

from am_engine.studies.common.tables import Tables
from am_engine.studies.every_study import joined
from am_engine.studies.national.areas import Areas
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.totals import NET_COLUMNS

# These hold for any set of stations. The other counts need everything else that a person can hear.
_OF_ANY_STATIONS = ("population", "gain_any_primary", "lose_any_primary", "lose_any_secondary")
_SCENARIOS_AT_ONCE = 25


def _by_scenarios(table: pl.DataFrame, names: Sequence[str]) -> Iterator[pl.DataFrame]:
    """A large sweep's totals would not fit in memory with all their steps at once."""
    for first in range(0, len(names), _SCENARIOS_AT_ONCE):
        yield table.filter(pl.col("scenario").is_in(names[first : first + _SCENARIOS_AT_ONCE]))


def _totals(by_county: pl.DataFrame, question: ServiceQuestion, areas: Areas, is_whole_band: bool) -> Tables:
    coded, sums = areas.with_codes(by_county), pl.col(*NET_COLUMNS).sum()
    levels = {
        "nation": coded.group_by("scenario", "case_name", "period").agg(sums),
        "state": coded.group_by("scenario", "case_name", "period", "state").agg(sums),
        "county": areas.county_rows(coded),
    }
    unknown = {
        name: pl.lit(None, pl.Int64)
        for name in NET_COLUMNS
        if not is_whole_band and name not in _OF_ANY_STATIONS
    }
    every = pl.concat(
        [rows.with_columns(**unknown, level=pl.lit(level)) for level, rows in levels.items()], how="diagonal"
    )
    night = every.filter(period="night")
    net = {"net_service": night.filter(case_name=question.lead.name)}
    if not question.detail:
        return net
    at_0_1 = pl.when(pl.col("period") != "night").then("lose_any_secondary")
    return net | {
        "service_cases": night.filter(level="nation"),
        "state_service_cases": night.filter(level="state"),
        "service_totals": every.filter(case_name=question.lead.name)
        .with_columns(lose_any_0_1=at_0_1)
        .drop(set(NET_COLUMNS) - set(_OF_ANY_STATIONS)),
    }


def service_totals(
    by_county: pl.DataFrame, question: ServiceQuestion, areas: Areas, is_whole_band: bool
) -> Tables:
    """`net_service`, from the rows of `net_of`. A question in detail also gets the other periods and cases."""
    return joined(
        [_totals(some, question, areas, is_whole_band) for some in _by_scenarios(by_county, question.names)]
    )
