"""Puts beside each result what its reader must know."""

import polars as pl

from warehouse.wording import FOREIGN_CAVEAT, ROUGH_CAVEAT, SAMPLE_CAVEAT, TREATY_CAVEAT


def with_caveat(frame: pl.DataFrame, is_sample: bool) -> pl.DataFrame:
    notes = [pl.lit(SAMPLE_CAVEAT if is_sample else None, pl.String)]
    if "channel_type" in frame.columns:
        rough = (pl.col("channel_type") == "regional") & (pl.col("basis") != "licensed")
        notes.append(pl.when(rough).then(pl.lit(ROUGH_CAVEAT)))
    for rule in {"binding_rule", "rule"} & set(frame.columns):
        notes.append(pl.when(pl.col(rule).str.starts_with("foreign")).then(pl.lit(FOREIGN_CAVEAT)))
    if "treaty_may_bind" in frame.columns:
        notes.append(pl.when("treaty_may_bind").then(pl.lit(TREATY_CAVEAT)))
    return frame.with_columns(
        caveat=pl.concat_str(notes, separator="; ", ignore_nulls=True).replace("", None)
    )
