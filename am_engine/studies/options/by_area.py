"""Builds `option_totals`, which counts each person once under every option, for the nation and for each state."""

import polars as pl

from am_engine.physics.coverage.hearing.audio_ratio import CLEAR_GRADE_DB, USABLE_GRADE_DB
from am_engine.studies.common.tables import Tables
from am_engine.studies.service.plan import ServiceQuestion

_KEY = ["scenario", "case_name", "level", "state"]
_AURAL_COLUMNS = {
    "first_service_gained": "gain_first_service",
    "second_service_gained": "gain_second_service",
    "only_service_lost": "lose_only_service",
    "become_underserved": "become_underserved",
    "lose_last_skywave": "lose_last_skywave",
}
_MONITOR_COLUMNS = {
    f"stations_monitoring_at_{grade}_db": grade for grade in (CLEAR_GRADE_DB, USABLE_GRADE_DB)
}


def _monitoring_stations(listening: pl.DataFrame, stations: pl.DataFrame) -> pl.DataFrame:
    """Count the stations that can monitor some entry point in at least half of the night hours."""
    counts = {
        name: ((pl.col("grade_db") == grade) & (pl.col("share_after") >= 0.5)).sum()
        for name, grade in _MONITOR_COLUMNS.items()
    }
    located = listening.join(stations.select("facility_id", "state"), "facility_id")
    by_state = located.group_by("scenario", "case_name", "state").agg(**counts)
    nation = by_state.drop("state").group_by("scenario", "case_name").sum()
    levels = {"nation": nation, "state": by_state.drop_nulls("state")}
    return pl.concat(
        [rows.with_columns(level=pl.lit(level)) for level, rows in levels.items()], how="diagonal"
    )


def summarize_areas(tables: Tables, question: ServiceQuestion, stations: pl.DataFrame) -> pl.DataFrame:
    """Return the table for a question about one period."""
    (period,) = question.periods
    if period == "night":
        service = pl.concat([tables["service_cases"], tables["state_service_cases"]], how="diagonal")
    else:
        service = tables["service_totals"].filter(pl.col("level") != "county")
    totals = service.select(
        *_KEY, "period", "population", people_gaining="gain_any_primary", people_losing="lose_any_primary"
    )
    parts = []
    if "aural_totals" in tables:
        aural = tables["aural_totals"].filter(pl.col("level") != "county", fm_radius_pct=100)
        parts.append(aural.select(*_KEY, **_AURAL_COLUMNS))
    if "eas_listening" in tables:
        parts.append(_monitoring_stations(tables["eas_listening"], stations))
    for part in parts:
        totals = totals.join(part, _KEY, "left", nulls_equal=True)
    unknown = [name for name in (*_AURAL_COLUMNS, *_MONITOR_COLUMNS) if name not in totals.columns]
    return totals.with_columns(pl.lit(None, pl.Int64).alias(name) for name in unknown)
