"""Decides which caveats apply to each row of a result."""

import polars as pl

from am_study.caveats import SEPARATOR, TEXTS, CaveatCode, RunFlags
from data_contracts.fields import AUDIENCE_COLUMNS

_STATION_COLUMNS = (
    "facility_id",
    "binding_facility_id",
    "protected_facility_id",
    "other_facility_id",
    "interferer_facility_id",
    "monitor_facility_id",
    "pep_facility_id",
)
# The limits that protect a foreign station.
_REGION_2_RULES = [
    "foreign_adjacent",
    "foreign_class_a",
    "foreign_groundwave",
    "foreign_overlap",
    "foreign_rss",
]


def _table_caveats(frame: pl.DataFrame, run: RunFlags) -> list[CaveatCode]:
    columns = set(frame.columns)
    is_run = "run_id" in columns
    is_total = bool({"scenario", "option"} & columns) and "frequency_khz" not in columns
    # These columns are null unless the whole band was studied.
    lacks_band = any(frame[name].has_nulls() for name in {"gain_first_primary", "left_without"} & columns)
    applies = {
        CaveatCode.sample: run.is_sample,
        CaveatCode.partial_list: run.is_partial and not run.is_sample,
        CaveatCode.cut_list: bool(run.missing_from_list),
        CaveatCode.stations_removed: bool(run.removed),
        CaveatCode.measured_in_total: bool(run.measured) and (is_total or is_run),
        CaveatCode.town_populations: run.counts_towns and (is_run or bool(AUDIENCE_COLUMNS & columns)),
        CaveatCode.no_blanketing: run.counts_towns and "blanketing_limit_w" in columns,
        CaveatCode.narrowed: run.is_narrowed and is_total,
        CaveatCode.listed_stations_only: run.is_partial and lacks_band and not run.is_narrowed,
        CaveatCode.no_towers: run.lacks_patterns and is_total,
        CaveatCode.no_statuses: run.lacks_statuses and (is_total or is_run or "left_out_reason" in columns),
    }
    return [code for code, does_apply in applies.items() if does_apply]


def _row_caveats(columns: list[str], run: RunFlags) -> list[pl.Expr]:
    def where(condition: pl.Expr, code: CaveatCode) -> pl.Expr:
        return pl.when(condition).then(pl.lit(TEXTS[code]))

    notes = []
    if "channel_type" in columns:
        is_rough = (pl.col("channel_type") == "regional") & (pl.col("basis") != "licensed")
        notes.append(where(is_rough, CaveatCode.rough_regional))
    for rule in (pl.col(name) for name in ("binding_rule", "rule") if name in columns):
        notes.append(where(rule.is_in(_REGION_2_RULES), CaveatCode.region_2_treaty))
        notes.append(where(rule == "narba_note", CaveatCode.narba_note))
    if run.measured:
        for station in (pl.col(name).cast(pl.Int64) for name in columns if name in _STATION_COLUMNS):
            notes.append(station.replace_strict(run.measured_texts, default=None, return_dtype=pl.String))
    # `eas_cases` counts people only for a Class A, so a null there has another meaning.
    if "station_class" not in columns:
        for audience in {"population_before", "people_before", "population_designed", "people_lost"} & set(
            columns
        ):
            notes.append(where(pl.col(audience).is_null(), CaveatCode.no_population))
    if "treaty_may_bind" in columns:
        notes.append(where(pl.col("treaty_may_bind"), CaveatCode.critical_hours_treaty))
    return notes


def with_caveat(frame: pl.DataFrame, run: RunFlags) -> pl.DataFrame:
    """Return the frame with a `caveat` column that lists the caveats for each row."""
    texts = [run.texts[code] for code in _table_caveats(frame, run)]
    table_text = pl.lit(SEPARATOR.join(texts) or None, pl.String)
    row_texts = _row_caveats(frame.columns, run)
    if not row_texts:
        return frame.with_columns(caveat=table_text)
    # Build the text once for each distinct cause and join it on, so that a million rows share a few strings.
    causes = sorted({name for note in row_texts for name in note.meta.root_names()})
    caveat = pl.concat_str([table_text, *row_texts], separator=SEPARATOR, ignore_nulls=True).replace("", None)
    by_cause = frame.select(causes).unique().with_columns(caveat=caveat)
    return frame.drop("caveat", strict=False).join(
        by_cause, causes, "left", nulls_equal=True, maintain_order="left"
    )
