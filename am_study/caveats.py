"""Puts beside each result what its reader must know."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from warehouse.earlier import JOINED_CAVEAT

SAMPLE_CAVEAT = "built-in sample: neighbours are missing, so not fit for filing"
PARTIAL_CAVEAT = "the sources are not a whole list of US and foreign stations, so neighbours may be missing"
ROUGH_CAVEAT = "rough: a regional channel without tower data"
FOREIGN_CAVEAT = (
    "the treaty limit is by the Region 2 agreement, which stands in for the bilateral ones and NARBA"
)
NARBA_CAVEAT = "the FCC has licensed single towers over 5 kW despite the NARBA note, so this may be too low"
NO_STATUS_CAVEAT = "no source gives the foreign notifications' statuses, so objected and cancelled ones count"
TOWNS_CAVEAT = "people are counted from town populations, a rougher count than the Census's"
NO_BLANKETING_CAVEAT = "blanketing is not checked, for want of the Census's block groups"
NO_POPULATION_CAVEAT = (
    "there are no population data for the station's state or territory, so its audience is unknown"
)
NARROWED_CAVEAT = "counts only the studied frequencies"
LISTED_CAVEAT = "counts only the listed stations, which are not all the nation's"
NO_TOWERS_CAVEAT = "rough: it rests on stations without tower data"
TREATY_CAVEAT = "a foreign Class A shares the channel, so a treaty may still limit critical hours"
MEASURED_TOTAL_CAVEAT = "measured conductivity takes the place of Figure M3 for some stations"
_MOST_NAMED = 3


@dataclass(frozen=True)
class Circumstances:
    """What is true of a whole run."""

    is_sample: bool
    counts_towns: bool = False
    is_narrowed: bool = False
    lacks_patterns: bool = False
    is_partial: bool = False
    lacks_statuses: bool = False
    joins_earlier_run: bool = False
    lack: str | None = None  # what a national list that is cut short lacks
    removed: tuple[str, ...] = ()  # the call signs that the user took out
    measured: Mapping[int, str] = field(
        default_factory=dict
    )  # call signs by facility, of those with measurements


def _removal_caveat(call_signs: tuple[str, ...]) -> str:
    who = ", ".join(call_signs) if len(call_signs) <= _MOST_NAMED else f"{len(call_signs):,} stations"
    return f"the user took {who.replace(';', ',')} out of the study"


def with_caveat(frame: pl.DataFrame, run: Circumstances) -> pl.DataFrame:
    counts_people = any(
        name.startswith(("population", "gain_any", "people_before")) for name in frame.columns
    )
    is_total = "scenario" in frame.columns and "frequency_khz" not in frame.columns
    lacks_band = any(
        frame[name].has_nulls() for name in {"gain_first_primary", "left_without"} & set(frame.columns)
    )
    applies = {
        SAMPLE_CAVEAT: run.is_sample,
        PARTIAL_CAVEAT: run.is_partial and not run.is_sample,
        f"the list has {run.lack}": bool(run.lack),
        _removal_caveat(run.removed): bool(run.removed),
        MEASURED_TOTAL_CAVEAT: bool(run.measured) and (is_total or "run_id" in frame.columns),
        JOINED_CAVEAT: run.joins_earlier_run,
        TOWNS_CAVEAT: run.counts_towns and counts_people,
        NO_BLANKETING_CAVEAT: run.counts_towns and "blanketing_limit_w" in frame.columns,
        NARROWED_CAVEAT: run.is_narrowed and is_total,
        LISTED_CAVEAT: run.is_partial and lacks_band and not run.is_narrowed,
        NO_TOWERS_CAVEAT: run.lacks_patterns and is_total,
        NO_STATUS_CAVEAT: run.lacks_statuses
        and (is_total or bool({"left_out_reason", "run_id"} & set(frame.columns))),
    }
    notes = [pl.lit("; ".join(note for note, does in applies.items() if does) or None, pl.String)]
    if "channel_type" in frame.columns:
        rough = (pl.col("channel_type") == "regional") & (pl.col("basis") != "licensed")
        notes.append(pl.when(rough).then(pl.lit(ROUGH_CAVEAT)))
    for rule in {"binding_rule", "rule"} & set(frame.columns):
        notes.append(pl.when(pl.col(rule).str.starts_with("foreign")).then(pl.lit(FOREIGN_CAVEAT)))
        notes.append(pl.when(pl.col(rule) == "narba_note").then(pl.lit(NARBA_CAVEAT)))
    for party in (name for name in frame.columns if run.measured and name.endswith("facility_id")):
        by_facility = {
            at: f"{call}'s groundwave is by its measured conductivity" for at, call in run.measured.items()
        }
        notes.append(
            pl.col(party).cast(pl.Int64).replace_strict(by_facility, default=None, return_dtype=pl.String)
        )
    # `eas_cases` counts people only for a Class A, so a null there has another meaning.
    if "station_class" not in frame.columns:
        for audience in {"population_before", "people_before", "population_designed"} & set(frame.columns):
            notes.append(pl.when(pl.col(audience).is_null()).then(pl.lit(NO_POPULATION_CAVEAT)))
    if "treaty_may_bind" in frame.columns:
        notes.append(pl.when("treaty_may_bind").then(pl.lit(TREATY_CAVEAT)))
    if not (causes := sorted({name for note in notes for name in note.meta.root_names()})):
        return frame.with_columns(caveat=notes[0])
    # Joined on, so that a million rows share a few texts.
    caveat = pl.concat_str(notes, separator="; ", ignore_nulls=True).replace("", None)
    texts = frame.select(causes).unique().with_columns(caveat=caveat)
    return frame.drop("caveat", strict=False).join(
        texts, causes, "left", nulls_equal=True, maintain_order="left"
    )
