"""Finds which stations gain power under each scenario, and the power at which each then operates."""

import polars as pl

from am_engine.rules.scenario import CURRENT
from am_engine.studies.common.tables import Tables

_KEY = ["facility_id", "scenario", "case_name"]
# `power_w` is a station's power when every station uses its gain. `alone_w` is its power if no other station changes.
POWER_COLUMNS = (
    "power_w",
    "alone_w",
    "usable_w",
    "current_w",
    "rss_alone_w",
    "permitted_w",
    "interfering_mv_m",
)
_NIGHT_ONLY_COLUMNS = {"rss_alone_w", "interfering_mv_m"}
_SCHEMA = {
    "facility_id": pl.Int64,
    "scenario": pl.String,
    "case_name": pl.String,
    "frequency_khz": pl.Int64,
    "period": pl.String,
} | dict.fromkeys(POWER_COLUMNS, pl.Float64)


def _new_or_licensed_power(column: str) -> pl.Expr:
    """Use the power in `column` if the rule change adds at least 1 W, and otherwise keep the licensed power."""
    return pl.when(pl.col(column) - pl.col("current_w") >= 1).then(column).otherwise("licensed_w")


def _period_powers(results: pl.DataFrame, period: str) -> pl.DataFrame:
    usable = results.with_columns(pl.col("licensed_w").fill_null(0), period=pl.lit(period)).with_columns(
        usable_w=pl.max_horizontal("permitted_w", "licensed_w")
    )
    current = usable.filter(scenario=CURRENT).select("facility_id", "case_name", current_w="usable_w")
    baseline_w = pl.when(pl.col("baseline_w").is_not_null()).then(
        pl.max_horizontal("baseline_w", "licensed_w")
    )
    return (
        usable.join(current, ["facility_id", "case_name"])
        .with_columns(current_w=baseline_w.otherwise("current_w"))
        .with_columns(alone_w=_new_or_licensed_power("usable_w"))
    )


def _night_powers(tables: Tables) -> pl.DataFrame:
    results = tables.get("night_cases", tables["night_power"]).select(
        *_KEY, "frequency_khz", "permitted_w", "baseline_w"
    )
    licensed = tables["night_power"].select("facility_id", licensed_w="licensed_night_w").unique()
    night = _period_powers(results.join(licensed, "facility_id"), "night").with_columns(power_w="alone_w")
    if "change_effects" in tables:
        rss_alone = (
            tables["change_effects"]
            .filter(period="night", change="rss")
            .select(*_KEY, rss_alone_w="permitted_w")
        )
        night = night.join(rss_alone, _KEY, "left").with_columns(
            rss_alone_w=_new_or_licensed_power("rss_alone_w")
        )
    if "night_limits" in tables:
        class_a_limits = tables["night_limits"].filter(
            pl.col("rule").is_in(["class_a_single_signal", "class_a_rss"])
        )
        allowed = class_a_limits.group_by(_KEY).agg(
            interfering_mv_m=pl.col("allowed_field_mv_m").sort_by("rank").first()
        )
        night = night.join(allowed, _KEY, "left")
    return night


def _daylight_powers(results: pl.DataFrame, period: str) -> pl.DataFrame:
    gains_power = pl.col("alone_w") > pl.col("licensed_w")
    return _period_powers(results, period).with_columns(
        power_w=pl.when(gains_power).then("together_w").otherwise("licensed_w")
    )


def powers_after_gains(tables: Tables, primary_case: str) -> pl.DataFrame:
    """Collect the powers that the service study needs from the power studies, by facility, scenario, case and period."""
    tables = {
        name: frame if "case_name" in frame.columns else frame.with_columns(case_name=pl.lit(primary_case))
        for name, frame in tables.items()
    }
    parts = [pl.DataFrame(schema=_SCHEMA)]
    if "night_power" in tables:
        parts.append(_night_powers(tables))
    for name, period in (("day_power", "day"), ("critical_hours", "critical_hours")):
        if name in tables:
            parts.append(_daylight_powers(tables[name], period).select(_SCHEMA.keys() - _NIGHT_ONLY_COLUMNS))
    return pl.concat(parts, how="diagonal_relaxed").select(*_SCHEMA).sort("period", *_KEY)
