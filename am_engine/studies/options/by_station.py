"""Builds `option_stations`, which has each station's main results under every option, from the detailed tables."""

import polars as pl

from am_engine.physics.coverage.hearing.audio_ratio import CLEAR_GRADE_DB, USABLE_GRADE_DB
from am_engine.rules.scenario import CURRENT
from am_engine.studies.common.tables import Tables
from am_engine.studies.service.plan import ServiceQuestion

_KEY = ["facility_id", "scenario", "case_name"]
_POWER_TABLES = {"night": "night_cases", "day": "day_power", "critical_hours": "critical_hours"}
# These columns stay null if no table has them.
_OPTIONAL_COLUMNS = (
    *(
        "allowed_today_w",
        "allowed_w",
        "gains",
        "limited_by_facility_id",
        "limited_by_call_sign",
        "binding_rule",
    ),
    *(
        "basis",
        "reaches_community",
        "skywave_listeners_today",
        "skywave_listeners_lost",
        "presunrise_months_cut",
    ),
    *(
        "presunrise_months_raised",
        "gain_first_service",
        "lose_only_service",
        "monitors_at_20_db",
        "monitors_at_14_db",
    ),
)


def _joined(stations: pl.DataFrame, parts: list[pl.DataFrame], question: ServiceQuestion) -> pl.DataFrame:
    """Add each part's columns to the stations. A part without a `case_name` belongs to the primary case."""
    for part in parts:
        stations = stations.join(_with_case(part, question), _KEY, "left")
    return stations


def _with_case(table: pl.DataFrame, question: ServiceQuestion) -> pl.DataFrame:
    if "case_name" in table.columns:
        return table
    return table.with_columns(case_name=pl.lit(question.primary_case.name))


def _select(table: pl.DataFrame, *names: str, **expressions: pl.Expr | str) -> pl.DataFrame:
    return table.select(*(name for name in _KEY if name in table.columns), *names, **expressions)


def _powers(tables: Tables, period: str) -> list[pl.DataFrame]:
    powers = _select(
        tables["powers_after_gains"],
        allowed_today_w="current_w",
        allowed_w="usable_w",
        gains=pl.col("usable_w") - pl.col("current_w") >= 1,
    )
    limits = _select(
        tables[_POWER_TABLES[period]],
        "binding_rule",
        "basis",
        limited_by_facility_id="binding_facility_id",
        limited_by_call_sign="binding_call_sign",
    )
    return [powers, limits]


def _presunrise(twilight: pl.DataFrame) -> pl.DataFrame:
    presunrise = twilight.filter(period="presunrise")
    today = presunrise.filter(scenario=CURRENT).select("facility_id", "month", today_w="usable_w")
    change_w = pl.col("usable_w").fill_null(0) - pl.col("today_w").fill_null(0)
    return (
        presunrise.join(today, ["facility_id", "month"])
        .group_by("facility_id", "scenario")
        .agg(presunrise_months_cut=(change_w <= -1).sum(), presunrise_months_raised=(change_w >= 1).sum())
    )


def summarize_stations(tables: Tables, question: ServiceQuestion) -> pl.DataFrame:
    """Return the columns that come from one channel's study. The question must be about one period."""
    (period,) = question.periods
    if period == "night":
        losses = tables["audience_cases"].filter(service="primary")
        gains: pl.DataFrame | None = losses
    else:
        losses, gains = tables["service_losses"], tables.get("service_gains")
    stations = _select(losses, "call_sign", "frequency_khz", people_lost="population_lost_together")
    parts = [] if gains is None else [_select(gains, "population_together")]
    if _POWER_TABLES[period] in tables:
        parts += _powers(tables, period)
    if "service_gains" in tables:
        parts.append(_select(tables["service_gains"], "reaches_community"))
    if "twilight_power" in tables:
        # A scenario that counts other interferers cannot be compared with `current`.
        is_comparable = pl.col("scenario").is_in(question.by_baseline[0].names)
        parts.append(_presunrise(tables["twilight_power"].filter(is_comparable)))
    if "station_listening" in tables:
        skywave = tables["station_listening"].filter(service="skywave", grade_db=CLEAR_GRADE_DB)
        lost = pl.col("people_before") - pl.col("people_after")
        parts.append(_select(skywave, skywave_listeners_today="people_before", skywave_listeners_lost=lost))
    stations = _joined(_with_case(stations, question), parts, question)

    # A Class A station gains no one. A station whose losses are unknown has no population data.
    gained = pl.lit(0.0) if gains is None else pl.col("population_together").fill_null(0)
    return stations.with_columns(
        period=pl.lit(period), people_gained=pl.when(pl.col("people_lost").is_not_null()).then(gained)
    ).drop("population_together", strict=False)


def with_national_columns(tables: Tables, question: ServiceQuestion) -> pl.DataFrame:
    """Return `option_stations` with the columns that depend on every channel."""
    stations = tables["option_stations"]
    parts = []
    if "aural_stations" in tables:
        aural = tables["aural_stations"].filter(fm_radius_pct=100)
        parts.append(_select(aural, "gain_first_service", "lose_only_service"))
    if "eas_reliability" in tables:
        counts = {
            f"monitors_at_{grade}_db": (pl.col(f"share_{grade}_db") >= 0.5).sum()
            for grade in (CLEAR_GRADE_DB, USABLE_GRADE_DB)
        }
        reach = tables["eas_reliability"].group_by("facility_id", "scenario").agg(**counts)
        is_entry_point = pl.col("facility_id").is_in(list(question.pep_facility_ids))
        entry_points = stations.filter(is_entry_point).select("facility_id", "scenario").unique()
        parts.append(entry_points.join(reach, ["facility_id", "scenario"], "left").fill_null(0))
    stations = _joined(stations, parts, question)
    return stations.with_columns(
        pl.lit(None).alias(name) for name in _OPTIONAL_COLUMNS if name not in stations.columns
    )
