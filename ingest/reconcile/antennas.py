"""Attaches the best available antenna to each operation, by the rules in docs/reference/inputs.md."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ingest.ledger import Ledger, Reject, Row, reject
from ingest.parsed_input import AntennaRecord, array_size_error
from ingest.reconcile.matching import best_antenna, borrowed_status, by_facility, covers

# An efficiency outside this range, in mV/m at 1 km for 1 kW, is not plausible for a broadcast antenna.
_MIN_EFFICIENCY_MV_M = 150.0
_MAX_EFFICIENCY_MV_M = 550.0
_ASSUMED_HEIGHT_DEG = 90.0
_NOT_USED = "antenna not used"
_USER_FILE_KINDS = ("antenna_table", "augmentation_table", "station_page")


@dataclass(frozen=True)
class AttachedAntennas:
    """The rows of the tables `operations`, `antennas`, `towers` and `augmentations`.

    If the user supplied an operation's towers, their number determines whether the operation is directional.
    """

    operations: Sequence[Row]
    antennas: Sequence[Row]
    towers: Sequence[Row]
    augmentations: Sequence[Row]
    ledger: Ledger


def _rms_at_power(record: AntennaRecord, power_w: float, is_array: bool) -> float | None:
    """Return the theoretical RMS at the operating power.

    The FCC usually stores an array's RMS at full power and a single tower's at 1 kW. If the usual convention gives
    an implausible efficiency, the other one is tried.
    """
    if (stored := record.rms_theoretical_mv_m) is None:
        return None
    root_kw = math.sqrt(power_w / 1000)
    candidates_mv_m = (stored, stored * root_kw) if is_array else (stored * root_kw, stored)
    return next(
        (rms for rms in candidates_mv_m if _MIN_EFFICIENCY_MV_M <= rms / root_kw <= _MAX_EFFICIENCY_MV_M),
        candidates_mv_m[0],
    )


def _tower_error(towers: list[Row], directional: bool, rms_mv_m: float | None, power_w: float) -> str | None:
    """Return the reason that these towers cannot be used, or None. These checks need no pattern calculation."""
    numbers = [tower["tower_number"] for tower in towers if tower["tower_number"]]
    if directional != (len(towers) > 1):
        return f"{len(towers)} towers found for a {'' if directional else 'non-'}directional antenna"
    if len(set(numbers)) < len(numbers):
        return "two towers have the same number"
    if len(towers) > 1 and any(tower["field_ratio"] is None for tower in towers):
        return "a tower has no field ratio"
    if rms_mv_m and not _MIN_EFFICIENCY_MV_M <= rms_mv_m / math.sqrt(power_w / 1000) <= _MAX_EFFICIENCY_MV_M:
        return f"an RMS of {rms_mv_m:g} mV/m is not credible at {power_w:g} W"
    return None


def _height_assumption(towers: list[Row]) -> str | None:
    """Describe the assumption made for the last tower that has no usable height, or return None."""
    for number, tower in reversed(list(enumerate(towers, 1))):
        if not tower["height_deg"]:
            reason = (
                f"is of special type {tower['special_type']}" if tower["special_type"] else "has no height"
            )
            return f"tower {number} {reason}, so it is modeled as a simple 90° tower"
    return None


def _key(operation: Row) -> Row:
    return {"facility_id": operation["facility_id"], "period": operation["period"]}


def _antenna_row(operation: Row, record: AntennaRecord, towers: list[Row]) -> Row:
    power_w = record.license.get("power_w") or operation["power_w"]
    rms_mv_m = _rms_at_power(record, power_w, operation["directional"])
    error_message = record.error_message or _tower_error(towers, operation["directional"], rms_mv_m, power_w)
    assumption = (
        _height_assumption(towers) or record.assumption or (None if towers else "only the RMS is known")
    )
    if error_message:
        status = "flagged"
    elif assumption:
        status = "estimate"
    else:
        status = "passed"
    return _key(operation) | {
        "call_sign": operation["call_sign"],
        "antenna_status": status,
        "detail": error_message or assumption,
        "tower_count": len(towers),
        "power_w": power_w,
        "rms_theoretical_mv_m": rms_mv_m,
        "rms_standard_mv_m": record.rms_standard_mv_m,
        "rms_augmented_mv_m": record.rms_augmented_mv_m,
        "q_mv_m": record.q_mv_m,
        "is_standard": record.is_standard or operation["country"] == "US",
        "is_users_own": record.database == "user",
        "ant_sys_id": record.ant_sys_id,
        "source": record.license["source"],
        "line": record.license["line"],
    }


def _tower_rows(operation: Row, towers: list[Row]) -> Iterator[Row]:
    for number, tower in enumerate(towers, 1):
        filled = {
            "tower_number": number,
            "height_deg": tower["height_deg"] or _ASSUMED_HEIGHT_DEG,
            "field_ratio": (tower["field_ratio"] or 0.0) if len(towers) > 1 else 1.0,
        }
        yield tower | _key(operation) | filled


def _augmentations(operation: Row, record: AntennaRecord, user_rows: list[Row]) -> list[Row]:
    """Return an array's augmentations. The user's replace the record's, and a later file overrides an earlier one."""
    if len(record.towers) < 2:
        return []
    user_rows = [row for row in user_rows if covers(row, operation)]
    chosen = [row for row in user_rows if row["source"] == user_rows[-1]["source"]] or record.augmentations
    return [row | _key(operation) | {"augmentation_number": number} for number, row in enumerate(chosen, 1)]


def _planned_operations(
    operations: Sequence[Row], records_by_facility: dict[int, list[AntennaRecord]]
) -> Iterator[Row]:
    """Yield a planned night operation, at the day site, for each daytimer that the user supplied a night antenna for."""
    night_facility_ids = {
        operation["facility_id"] for operation in operations if operation["period"] == "night"
    }
    for operation in operations:
        is_us_day = operation["country"] == "US" and operation["period"] == "day"
        is_daytimer = is_us_day and operation["facility_id"] not in night_facility_ids
        records = records_by_facility.get(operation["facility_id"], []) if is_daytimer else []
        if any((record.database, record.license["period"]) == ("user", "night") for record in records):
            yield operation | {"period": "night", "is_planned": True}


def _reject_unused(
    records: Sequence[AntennaRecord],
    user_augmentations: Sequence[Row],
    antennas: list[Row],
    augmentations: list[Row],
) -> Iterator[Reject]:
    def unused_detail(row: Row, used: list[Row], default: str) -> str:
        replacements = (r for r in used if r["facility_id"] == row["facility_id"] and covers(row, r))
        return next(
            (
                f"{replacement['source']}, line {replacement['line']}, is used instead"
                for replacement in replacements
            ),
            default,
        )

    for row in user_augmentations:
        yield reject(
            row, _NOT_USED, unused_detail(row, augmentations, "the facility has no array in that period")
        )
    for record in records:
        owner = {"facility_id": record.license["facility_id"]}
        detail = "no licensed operation has this antenna system"
        if record.database == "user":
            detail = unused_detail(record.license, antennas, detail)
        if record.database == "page":
            yield reject(
                record.license, _NOT_USED, "no operation matches this record's file number, power and site"
            )
        for row in (*record.towers, *record.augmentations):
            yield reject(row | owner, _NOT_USED, detail)


def _unused_warnings(ledger: Ledger) -> Iterator[str]:
    for entry in ledger.rejects.values():
        if entry.reason == _NOT_USED and ledger.sources[entry.source].kind in _USER_FILE_KINDS:
            yield f"{ledger.place(entry.source, entry.line)}: not used: {entry.detail}"


def attach_antennas(
    operations: Sequence[Row],
    records: Sequence[AntennaRecord],
    user_augmentations: Sequence[Row],
    ledger: Ledger,
) -> AttachedAntennas:
    """Attach an antenna, towers and augmentations to each operation. Records that match no operation are rejected."""
    records_by_facility = by_facility(records, operations)
    user_rows = defaultdict(list)
    for row in user_augmentations:
        user_rows[row["facility_id"]].append(row)
    updated_operations, antennas, licenses = [], [], []
    towers: list[Row] = []
    augmentations: list[Row] = []
    for operation in (*operations, *_planned_operations(operations, records_by_facility)):
        candidates = records_by_facility.get(operation["facility_id"], [])
        best = best_antenna(operation, candidates)
        if borrowed := borrowed_status(operation, candidates):
            operation = operation | {"notification_status": borrowed.status}
            licenses.append(borrowed.license)
        # A directional antenna needs tower data, because its RMS alone does not determine its pattern.
        if best and (best.towers or not operation["directional"]):
            array_augmentations = _augmentations(operation, best, user_rows[operation["facility_id"]])
            if size_error := array_size_error(len(best.towers), len(array_augmentations)):
                best = replace(best, towers=(), error_message=size_error)
                array_augmentations = []
            sorted_towers = sorted(best.towers, key=lambda tower: tower["tower_number"])
            if best.database == "user" and not best.error_message:
                operation = operation | {"directional": len(sorted_towers) > 1}
            antennas.append(_antenna_row(operation, best, sorted_towers))
            towers += _tower_rows(operation, sorted_towers)
            augmentations += array_augmentations
            licenses.append(best.license)
        if "is_planned" not in operation:
            updated_operations.append(operation)
    # A license record that another source overrode still counts as used if it supplies the antenna.
    ledger = ledger.with_rejects(_reject_unused(records, user_augmentations, antennas, augmentations))
    ledger = ledger.with_reinstated(licenses + towers + augmentations)
    return AttachedAntennas(
        updated_operations, antennas, towers, augmentations, ledger.with_warnings(_unused_warnings(ledger))
    )
