"""Gives each settled operation the best antenna on offer, by the rules in docs/reference/inputs.md."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ingest.ledger import Ledger, Reject, Row, reject
from ingest.reading import AntennaRecord, array_size_error
from ingest.settle.matching import best_antenna, by_facility, covers, status_lent

# An efficiency outside this range, in mV/m at 1 km for 1 kW, is not a broadcast antenna's.
_LEAST_MV_M, _MOST_MV_M = 150.0, 550.0
_ASSUMED_HEIGHT_DEG = 90.0
_NOT_USED = "antenna not used"
_USERS_KINDS = ("antenna_table", "augmentation_table", "station_page")


@dataclass(frozen=True)
class Fitted:
    """The rows of the tables of these names. A user's own towers decide whether an operation is directional."""

    operations: Sequence[Row]
    antennas: Sequence[Row]
    towers: Sequence[Row]
    augmentations: Sequence[Row]
    ledger: Ledger


def _rms_at_power(record: AntennaRecord, power_w: float, is_array: bool) -> float | None:
    """The FCC stores an array's RMS at full power and a tower's at 1 kW, but not always."""
    if (stored := record.rms_theoretical_mv_m) is None:
        return None
    root_kw = math.sqrt(power_w / 1000)
    readings = (stored, stored * root_kw) if is_array else (stored * root_kw, stored)
    return next((rms for rms in readings if _LEAST_MV_M <= rms / root_kw <= _MOST_MV_M), readings[0])


def _fault(towers: list[Row], directional: bool, rms_mv_m: float | None, power_w: float) -> str | None:
    """What rules these towers out, before any pattern is computed."""
    numbers = [tower["tower_number"] for tower in towers if tower["tower_number"]]
    if directional != (len(towers) > 1):
        return f"{len(towers)} towers found for a {'' if directional else 'non-'}directional antenna"
    if len(set(numbers)) < len(numbers):
        return "two towers have the same number"
    if len(towers) > 1 and any(tower["field_ratio"] is None for tower in towers):
        return "a tower has no field ratio"
    if rms_mv_m and not _LEAST_MV_M <= rms_mv_m / math.sqrt(power_w / 1000) <= _MOST_MV_M:
        return f"an RMS of {rms_mv_m:g} mV/m is not credible at {power_w:g} W"
    return None


def _assumed_height(towers: list[Row]) -> str | None:
    """What is assumed of the last tower that has no usable height."""
    for number, tower in reversed(list(enumerate(towers, 1))):
        if not tower["height_deg"]:
            why = f"is of special type {tower['special_type']}" if tower["special_type"] else "has no height"
            return f"tower {number} {why}, and is taken as a plain 90° tower"
    return None


def _key(operation: Row) -> Row:
    return {"facility_id": operation["facility_id"], "period": operation["period"]}


def _antenna_row(operation: Row, record: AntennaRecord, towers: list[Row]) -> Row:
    power_w = record.licence.get("power_w") or operation["power_w"]
    rms_mv_m = _rms_at_power(record, power_w, operation["directional"])
    fault = record.fault or _fault(towers, operation["directional"], rms_mv_m, power_w)
    assumption = _assumed_height(towers) or record.assumption or (None if towers else "only the RMS is known")
    return _key(operation) | {
        "call_sign": operation["call_sign"],
        "antenna_status": "flagged" if fault else "estimate" if assumption else "passed",
        "detail": fault or assumption,
        "tower_count": len(towers),
        "power_w": power_w,
        "rms_theoretical_mv_m": rms_mv_m,
        "rms_standard_mv_m": record.rms_standard_mv_m,
        "rms_augmented_mv_m": record.rms_augmented_mv_m,
        "q_mv_m": record.q_mv_m,
        "is_standard": record.is_standard or operation["country"] == "US",
        "is_users_own": record.database == "user",
        "ant_sys_id": record.ant_sys_id,
        "source": record.licence["source"],
        "line": record.licence["line"],
    }


def _tower_rows(operation: Row, towers: list[Row]) -> Iterator[Row]:
    for number, tower in enumerate(towers, 1):
        filled = {
            "tower_number": number,
            "height_deg": tower["height_deg"] or _ASSUMED_HEIGHT_DEG,
            "field_ratio": (tower["field_ratio"] or 0.0) if len(towers) > 1 else 1.0,
        }
        yield tower | _key(operation) | filled


def _augmentations(operation: Row, record: AntennaRecord, own: list[Row]) -> list[Row]:
    """Only an array has any, and a user's own replace the record's. Of two files, the later holds."""
    if len(record.towers) < 2:
        return []
    own = [row for row in own if covers(row, operation)]
    chosen = [row for row in own if row["source"] == own[-1]["source"]] or record.augmentations
    return [row | _key(operation) for row in chosen]


def _planned(operations: Sequence[Row], offered: dict[int, list[AntennaRecord]]) -> Iterator[Row]:
    """A night operation at the day site for each daytimer that a user gives a night antenna. It is not on the air."""
    at_night = {operation["facility_id"] for operation in operations if operation["period"] == "night"}
    for operation in operations:
        is_daytimer = (operation["country"], operation["period"]) == ("US", "day") and operation[
            "facility_id"
        ] not in at_night
        own = offered.get(operation["facility_id"], []) if is_daytimer else []
        if any((record.database, record.licence["period"]) == ("user", "night") for record in own):
            yield operation | {"period": "night", "is_planned": True}


def _as_unused(
    records: Sequence[AntennaRecord],
    own_augmentations: Sequence[Row],
    antennas: list[Row],
    augmentations: list[Row],
) -> Iterator[Reject]:
    def why(row: Row, used: list[Row], otherwise: str) -> str:
        rivals = (r for r in used if r["facility_id"] == row["facility_id"] and covers(row, r))
        return next(
            (f"{rival['source']}, line {rival['line']}, is used instead" for rival in rivals), otherwise
        )

    for row in own_augmentations:
        yield reject(row, _NOT_USED, why(row, augmentations, "the facility has no array in that period"))
    for record in records:
        owner = {"facility_id": record.licence["facility_id"]}
        detail = "no licensed operation has this antenna system"
        if record.database == "user":
            detail = why(record.licence, antennas, detail)
        if record.database == "page":
            yield reject(
                record.licence, _NOT_USED, "no operation has this licence: its file number, power and site"
            )
        for row in (*record.towers, *record.augmentations):
            yield reject(row | owner, _NOT_USED, detail)


def _warnings_of_unused(ledger: Ledger) -> Iterator[str]:
    for entry in ledger.rejects.values():
        if entry.reason == _NOT_USED and ledger.sources[entry.source].kind in _USERS_KINDS:
            yield f"{ledger.place(entry.source, entry.line)}: not used: {entry.detail}"


def attach_antennas(
    operations: Sequence[Row],
    records: Sequence[AntennaRecord],
    own_augmentations: Sequence[Row],
    ledger: Ledger,
) -> Fitted:
    """Each operation's antenna, towers and augmentations. Those that fit no operation are listed as unused."""
    offered, own = by_facility(records, operations), defaultdict(list)
    for row in own_augmentations:
        own[row["facility_id"]].append(row)
    fitted, antennas, licences = [], [], []
    towers: list[Row] = []
    augmentations: list[Row] = []
    for operation in (*operations, *_planned(operations, offered)):
        on_offer = offered.get(operation["facility_id"], [])
        best = best_antenna(operation, on_offer)
        if lender := status_lent(operation, on_offer):
            operation = operation | {"notification_status": lender.status}
            licences.append(lender.licence)
        # An array's RMS says nothing of its pattern.
        if best and (best.towers or not operation["directional"]):
            its_augmentations = _augmentations(operation, best, own[operation["facility_id"]])
            if too_large := array_size_error(len(best.towers), len(its_augmentations)):
                best, its_augmentations = replace(best, towers=(), fault=too_large), []
            in_order = sorted(best.towers, key=lambda tower: tower["tower_number"])
            if best.database == "user" and not best.fault:
                operation = operation | {"directional": len(in_order) > 1}
            antennas.append(_antenna_row(operation, best, in_order))
            towers += _tower_rows(operation, in_order)
            augmentations += its_augmentations
            licences.append(best.licence)
        fitted += [operation] * ("is_planned" not in operation)
    # A licence that another source overrode is used after all if it lends its antenna.
    ledger = ledger.with_rejects(_as_unused(records, own_augmentations, antennas, augmentations))
    ledger = ledger.with_reinstated(licences + towers + augmentations)
    return Fitted(fitted, antennas, towers, augmentations, ledger.with_warnings(_warnings_of_unused(ledger)))
