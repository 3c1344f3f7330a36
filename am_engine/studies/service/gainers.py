"""Which stations gain under each scenario, and the power that each then runs."""

import polars as pl

from am_engine.studies.common.tables import Tables

KEY = ["facility_id", "scenario"]
POWER_COLUMNS = ("power_w", "usable_w", "current_w", "rss_alone_w", "permitted_w", "interfering_mv_m")


def _period_powers(answers: pl.DataFrame, licensed: str) -> pl.DataFrame:
    usable = answers.select(
        *KEY,
        "frequency_khz",
        "permitted_w",
        licensed_w=pl.col(licensed).fill_null(0),
        usable_w=pl.max_horizontal("permitted_w", licensed),
    )
    current = usable.filter(scenario="current").select("facility_id", current_w="usable_w")
    return usable.join(current, "facility_id", maintain_order="left").with_columns(
        power_w=_if_it_gains("usable_w")
    )


def _if_it_gains(column: str) -> pl.Expr:
    """Only a station that the rule change gives a watt or more moves from its licensed power."""
    return pl.when(pl.col(column) - pl.col("current_w") >= 1).then(column).otherwise("licensed_w")


def gainers_powers(tables: Tables) -> pl.DataFrame:
    """What the service study needs of the power studies, by facility, scenario and period."""
    parts = [
        pl.DataFrame(
            schema={
                "facility_id": pl.Int64,
                "scenario": pl.String,
                "frequency_khz": pl.Int64,
                "period": pl.String,
            }
            | dict.fromkeys(POWER_COLUMNS, pl.Float64)
        )
    ]
    if "night_power" in tables:
        night = _period_powers(tables["night_power"], "licensed_night_w").with_columns(period=pl.lit("night"))
        if "change_effects" in tables:
            alone = (
                tables["change_effects"]
                .filter(period="night", change="rss")
                .select(*KEY, rss_alone_w="permitted_w")
            )
            night = night.join(alone, KEY, "left").with_columns(rss_alone_w=_if_it_gains("rss_alone_w"))
        if "night_limits" in tables:
            owed = tables["night_limits"].filter(
                pl.col("rule").is_in(["class_a_single_signal", "class_a_rss"])
            )
            level = owed.group_by(KEY).agg(
                interfering_mv_m=pl.col("allowed_field_mv_m").sort_by("rank").first()
            )
            night = night.join(level, KEY, "left")
        parts.append(night)
    if "day_power" in tables:
        parts.append(_period_powers(tables["day_power"], "licensed_w").with_columns(period=pl.lit("day")))
    return pl.concat(parts, how="diagonal_relaxed").select(parts[0].columns).sort("period", *KEY)
