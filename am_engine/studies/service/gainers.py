"""Which stations gain under each scenario, and the power that each then runs."""

import polars as pl

from am_engine.rules.scenario import CURRENT
from am_engine.studies.common.tables import Tables

_KEY = ["facility_id", "scenario", "case_name"]
# `power_w` is what a station runs with every gainer on the air, and `alone_w` what it could if it alone changed.
POWER_COLUMNS = (
    "power_w",
    "alone_w",
    "usable_w",
    "current_w",
    "rss_alone_w",
    "permitted_w",
    "interfering_mv_m",
)
_AT_NIGHT = {"rss_alone_w", "interfering_mv_m"}
_SCHEMA = {
    "facility_id": pl.Int64,
    "scenario": pl.String,
    "case_name": pl.String,
    "frequency_khz": pl.Int64,
    "period": pl.String,
} | dict.fromkeys(POWER_COLUMNS, pl.Float64)


def _if_it_gains(column: str) -> pl.Expr:
    """Only a station that the rule change gives a watt or more moves from its licensed power."""
    return pl.when(pl.col(column) - pl.col("current_w") >= 1).then(column).otherwise("licensed_w")


def _period_powers(answers: pl.DataFrame, period: str) -> pl.DataFrame:
    usable = answers.with_columns(pl.col("licensed_w").fill_null(0), period=pl.lit(period)).with_columns(
        usable_w=pl.max_horizontal("permitted_w", "licensed_w")
    )
    current = usable.filter(scenario=CURRENT).select("facility_id", "case_name", current_w="usable_w")
    own = pl.when(pl.col("baseline_w").is_not_null()).then(pl.max_horizontal("baseline_w", "licensed_w"))
    return (
        usable.join(current, ["facility_id", "case_name"])
        .with_columns(current_w=own.otherwise("current_w"))
        .with_columns(alone_w=_if_it_gains("usable_w"))
    )


def _night_powers(tables: Tables) -> pl.DataFrame:
    answers = tables.get("night_cases", tables["night_power"]).select(
        *_KEY, "frequency_khz", "permitted_w", "baseline_w"
    )
    licences = tables["night_power"].select("facility_id", licensed_w="licensed_night_w").unique()
    night = _period_powers(answers.join(licences, "facility_id"), "night").with_columns(power_w="alone_w")
    if "change_effects" in tables:
        alone = (
            tables["change_effects"]
            .filter(period="night", change="rss")
            .select(*_KEY, rss_alone_w="permitted_w")
        )
        night = night.join(alone, _KEY, "left").with_columns(rss_alone_w=_if_it_gains("rss_alone_w"))
    if "night_limits" in tables:
        owed = tables["night_limits"].filter(pl.col("rule").is_in(["class_a_single_signal", "class_a_rss"]))
        level = owed.group_by(_KEY).agg(interfering_mv_m=pl.col("allowed_field_mv_m").sort_by("rank").first())
        night = night.join(level, _KEY, "left")
    return night


def _daylight_powers(answers: pl.DataFrame, period: str) -> pl.DataFrame:
    gains = pl.col("alone_w") > pl.col("licensed_w")
    return _period_powers(answers, period).with_columns(
        power_w=pl.when(gains).then("together_w").otherwise("licensed_w")
    )


def gainers_powers(tables: Tables, leading_case: str) -> pl.DataFrame:
    """What the service study needs of the power studies, by facility, scenario, case and period."""
    tables = {
        name: frame if "case_name" in frame.columns else frame.with_columns(case_name=pl.lit(leading_case))
        for name, frame in tables.items()
    }
    parts = [pl.DataFrame(schema=_SCHEMA)]
    parts += [_night_powers(tables)] if "night_power" in tables else []
    for name, period in (("day_power", "day"), ("critical_hours", "critical_hours")):
        parts += (
            [_daylight_powers(tables[name], period).select(_SCHEMA.keys() - _AT_NIGHT)]
            if name in tables
            else []
        )
    return pl.concat(parts, how="diagonal_relaxed").select(*_SCHEMA).sort("period", *_KEY)
