"""The result that every reader returns, whatever the file format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import polars as pl

from ingest.ledger import Ledger, Row

# The engine's `Antenna` has the same limits.
MAX_TOWERS = 30
MAX_AUGMENTATIONS = 100


def array_size_error(towers: int = 0, augmentations: int = 0) -> str | None:
    """Return an error message if an array has too many towers or augmentations, or else None."""
    if towers > MAX_TOWERS:
        return f"the array has more than the limit of {MAX_TOWERS} towers"
    if augmentations > MAX_AUGMENTATIONS:
        return f"the array has more than the limit of {MAX_AUGMENTATIONS} augmentations"
    return None


class FccMark(StrEnum):
    """A warning that the FCC records about its own antenna data. Each value is stored as the antenna's `detail`."""

    BAD_ANTENNA = "the FCC marks the antenna data as bad or assumed"
    BAD_VERTICAL_PLANE = "the FCC marks the vertical-plane data as bad or assumed"
    ASSUMED_COORDINATES = "the FCC marks the coordinates as assumed"


@dataclass(frozen=True, kw_only=True)
class AntennaRecord:
    """An antenna system as one source describes it.

    `licence` holds the origin, facility, period, power and site that the antenna belongs to.
    """

    license: Row
    database: str  # page, lms, cdbs or user
    ant_sys_id: int | None = None
    rms_theoretical_mv_m: float | None = None
    rms_standard_mv_m: float | None = None
    rms_augmented_mv_m: float | None = None
    q_mv_m: float | None = None
    is_standard: bool = True
    towers: Sequence[Row] = ()
    augmentations: Sequence[Row] = ()
    error_message: str | None = None  # Why the towers cannot be used.
    assumption: str | None = None  # What is assumed about the vertical-plane pattern.


@dataclass(frozen=True)
class ParsedInput:
    """The contents of one or more input files. The ledger has their row counts, rejected rows and warnings."""

    ledger: Ledger
    licenses: Sequence[Row] = ()  # These have the columns of LICENSE_RECORDS.
    antennas: Sequence[AntennaRecord] = ()
    user_augmentations: Sequence[Row] = ()  # From the user; they apply to whichever array is selected.
    removals: Sequence[Row] = ()  # Facilities that the user removes from the study.
    measurements: Sequence[Row] = ()  # Measured ground conductivities.
    # The SIDE_TABLES by name: as rows, or as a frame if the file was read in bulk.
    side_rows: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    side_frames: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    permits: Sequence[
        Row
    ] = ()  # Construction permits that must be protected, with the same columns as licenses.
    unknown_headers: Sequence[str] = ()  # Warnings about FCC tables skipped for unrecognized headers.
    fm_records: Sequence[Row] = ()  # These have the columns of FM_STATIONS, but a facility may have several.
    # The facility ID of the station that each FM translator or booster rebroadcasts, according to the FCC's databases.
    primary_ids: Mapping[int, int] = field(default_factory=dict)
    call_signs: Sequence[
        Row
    ] = ()  # These have the columns of FCC_CALL_SIGNS, but include the present call signs.

    @classmethod
    def joined(cls, parts: Sequence["ParsedInput"]) -> "ParsedInput":
        """Combine the contents of different files."""
        side_rows: dict[str, list[Row]] = {}
        for part in parts:
            for name, rows in part.side_rows.items():
                side_rows.setdefault(name, []).extend(rows)
        return cls(
            ledger=Ledger.joined(part.ledger for part in parts),
            licenses=[row for part in parts for row in part.licenses],
            permits=[row for part in parts for row in part.permits],
            unknown_headers=[warning for part in parts for warning in part.unknown_headers],
            antennas=[record for part in parts for record in part.antennas],
            user_augmentations=[row for part in parts for row in part.user_augmentations],
            removals=[row for part in parts for row in part.removals],
            measurements=[row for part in parts for row in part.measurements],
            fm_records=[row for part in parts for row in part.fm_records],
            call_signs=[row for part in parts for row in part.call_signs],
            side_rows=side_rows,
            side_frames={name: frame for part in parts for name, frame in part.side_frames.items()},
        )
