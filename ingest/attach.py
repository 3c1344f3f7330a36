"""Gives each settled operation the best antenna on offer, by the rules in docs/inputs.md."""

import math
from collections import defaultdict

from ingest.antenna_records import AntennaRecord
from ingest.intake import Intake, Row

_SAME_SITE_KM = 0.1
# Hawaii's and Puerto Rico's old datums are not converted, and lie up to 500 m from NAD83.
_SAME_ISLAND_SITE_KM = 0.6
_SAME_RMS = 0.005
# An efficiency outside this range, in mV/m at 1 km for 1 kW, is not a broadcast antenna's.
_LEAST_MV_M, _MOST_MV_M = 150.0, 550.0
_ASSUMED_HEIGHT_DEG = 90.0


def _covers(row: Row, operation: Row) -> bool:
    return row["period"] == operation["period"] or (
        row["period"] == "unlimited" and operation["period"] != "critical"
    )


def _same_site_and_power(licence: Row, operation: Row) -> bool:
    east_deg = (licence["longitude"] - operation["longitude"]) * math.cos(math.radians(operation["latitude"]))
    apart_km = 111.18 * math.hypot(licence["latitude"] - operation["latitude"], east_deg)
    island = operation["state"] in ("HI", "PR", "VI", "GU", "MP")
    return (
        apart_km <= (_SAME_ISLAND_SITE_KM if island else _SAME_SITE_KM)
        and math.isclose(licence["power_w"] or 0, operation["power_w"], rel_tol=0.005)
        and licence["directional"] == operation["directional"]
        and licence["frequency_khz"] in (0, operation["frequency_khz"])
    )


def _is_same_system(old: AntennaRecord, operation: Row, newer: list[AntennaRecord]) -> bool:
    """Whether a CDBS antenna is the one that a later record describes: its id or its RMS agrees."""
    if old.licence["application_id"] == operation.get("application_id"):
        return True
    return any(
        record.ant_sys_id == old.ant_sys_id
        or math.isclose(old.rms_theoretical_mv_m or 0, record.rms_theoretical_mv_m or -1, rel_tol=_SAME_RMS)
        for record in newer
    )


def _best(operation: Row, offered: list[AntennaRecord]) -> AntennaRecord | None:
    offered = [record for record in offered if _covers(record.licence, operation)]
    if own := [record for record in offered if record.database == "user"]:
        return max(reversed(own), key=lambda record: record.licence["period"] != "unlimited")
    offered = [record for record in offered if _same_site_and_power(record.licence, operation)]
    newer = [record for record in offered if record.database == "lms"]
    older = [r for r in offered if r.database == "cdbs" and _is_same_system(r, operation, newer)]
    older.sort(key=lambda record: -(record.ant_sys_id or 0))
    described = [record for record in newer + older if record.towers or record.rms_theoretical_mv_m]
    return max(described, key=lambda record: (record.fault is None, bool(record.towers)), default=None)


def _rms_at_power(record: AntennaRecord, power_w: float, is_array: bool) -> float | None:
    """The FCC stores an array's RMS at full power and a tower's at 1 kW, but not always."""
    if (stored := record.rms_theoretical_mv_m) is None:
        return None
    root_kw = math.sqrt(power_w / 1000)
    readings = (stored, stored * root_kw) if is_array else (stored * root_kw, stored)
    return next((rms for rms in readings if _LEAST_MV_M <= rms / root_kw <= _MOST_MV_M), readings[0])


def _add_antenna(intake: Intake, operation: Row, record: AntennaRecord, augmentations: list[Row]) -> None:
    key = {name: operation[name] for name in ("facility_id", "period")}
    towers = sorted(record.towers, key=lambda tower: tower["tower_number"])
    fault, assumption = record.fault, record.assumption
    power_w = record.licence.get("power_w") or operation["power_w"]
    if record.database == "user" and not fault:
        operation["directional"] = len(towers) > 1
    rms_mv_m = _rms_at_power(record, power_w, operation["directional"])
    numbers = [tower["tower_number"] for tower in towers if tower["tower_number"]]
    if operation["directional"] != (len(towers) > 1):
        fault = (
            fault
            or f"{len(towers)} towers found for a {'' if operation['directional'] else 'non-'}directional antenna"
        )
    elif len(set(numbers)) < len(numbers):
        fault = fault or "two towers have the same number"
    elif len(towers) > 1 and any(tower["field_ratio"] is None for tower in towers):
        fault = fault or "a tower has no field ratio"
    elif rms_mv_m and not _LEAST_MV_M <= rms_mv_m / math.sqrt(power_w / 1000) <= _MOST_MV_M:
        fault = fault or f"an RMS of {rms_mv_m:g} mV/m is not credible at {power_w:g} W"
    for number, tower in enumerate(towers, 1):
        if not tower["height_deg"]:
            special = (
                f"is of special type {tower['special_type']}" if tower["special_type"] else "has no height"
            )
            assumption = f"tower {number} {special}, and is taken as a plain 90° tower"
        ratio = tower["field_ratio"] if len(towers) > 1 else 1.0
        filled = {
            "tower_number": number,
            "height_deg": tower["height_deg"] or _ASSUMED_HEIGHT_DEG,
            "field_ratio": ratio or 0.0,
        }
        intake.rows["towers"].append(tower | key | filled)
    intake.rows["augmentations"] += [row | key for row in augmentations]
    intake.rows["antennas"].append(
        key
        | {
            name: getattr(record, name)
            for name in ("rms_standard_mv_m", "rms_augmented_mv_m", "q_mv_m", "is_standard")
        }
        | {name: record.licence[name] for name in ("source", "line")}
        | {"call_sign": operation["call_sign"], "power_w": power_w, "rms_theoretical_mv_m": rms_mv_m}
        | {
            "tower_count": len(towers),
            "is_users_own": record.database == "user",
            "ant_sys_id": record.ant_sys_id,
        }
        | {"antenna_status": "flagged" if fault else "estimate" if assumption or not towers else "passed"}
        | {"detail": fault or assumption or (None if towers else "only the RMS is known")}
    )
    intake.reinstate(record.licence, *towers, *augmentations)


def attach_antennas(intake: Intake) -> None:
    """Fill `antennas`, `towers` and `augmentations`, and list the antenna rows that fit no operation."""
    offered, own_augmentations = defaultdict(list), defaultdict(list)
    for row in intake.rows["own_augmentations"]:
        own_augmentations[row["facility_id"]].append(row)
        intake.reject(row, "antenna not used", "the facility has no array in that period")
    for record in intake.antennas:
        offered[record.licence["facility_id"]].append(record)
        for row in record.towers + record.augmentations:
            owner = {"facility_id": record.licence["facility_id"]}
            intake.reject(row | owner, "antenna not used", "no licensed operation has this antenna system")
    for operation in intake.rows["operations"]:
        best = _best(operation, offered.get(operation["facility_id"], []))
        # An array's RMS says nothing of its pattern.
        if best and (best.towers or not operation["directional"]):
            own = [row for row in own_augmentations[operation["facility_id"]] if _covers(row, operation)]
            _add_antenna(intake, operation, best, (own or best.augmentations) if len(best.towers) > 1 else [])
    for (name, line), row in intake.rejected.items():
        if row["reason"] == "antenna not used" and intake.sources[name].kind in (
            "antenna_table",
            "augmentation_table",
        ):
            intake.warnings.append(f"{intake.sources[name].file}, line {line}: not used: {row['detail']}")
