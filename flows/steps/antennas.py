"""Builds the engine's antennas from the tables, and checks each against the figures that the FCC stores."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace

import numpy as np

from am_engine import Antenna, Augmentation, Operation, Tower
from am_engine.antenna_power import rms_from_power_mv_m
from ingest.files import InputError
from ingest.intake import Intake, Row

_RMS_TOLERANCE = 0.02
# The standard RMS hardly depends on the towers, so the RMS that their power would give is checked too. A
# licensed RMS may lie well under that figure (§73.150(b)(1)(i)), but not far over it.
_EFFICIENCY_RANGE = (0.6, 1.25)
_MANY_ARRAYS, _MANY_SHARE = 5, 0.2

Key = tuple[int, str]


def _key(row: Row) -> Key:
    return row["facility_id"], row["period"]


def _with_parts(
    antennas: Iterable[Row], towers: Iterable[Row], augmentations: Iterable[Row]
) -> Iterator[tuple[Row, tuple[Tower, ...], tuple[Augmentation, ...]]]:
    parts: dict[type, dict[Key, list]] = {Tower: defaultdict(list), Augmentation: defaultdict(list)}
    for kind, rows in ((Tower, towers), (Augmentation, augmentations)):
        names = [field.name for field in fields(kind)]
        for row in rows:
            parts[kind][_key(row)].append(kind(*(row[name] for name in names)))
    for row in antennas:
        if row["antenna_status"] != "flagged":
            yield row, tuple(parts[Tower][_key(row)]), tuple(parts[Augmentation][_key(row)])


def _antenna(row: Row, towers: tuple[Tower, ...], augmentations: tuple[Augmentation, ...]) -> Antenna:
    antenna = Antenna(
        towers, row["rms_theoretical_mv_m"], row["power_w"], augmentations, None, row["is_standard"]
    )
    # A stored Q that is only the formula's own keeps the formula's floor at other powers.
    is_own_q = row["q_mv_m"] is not None and abs(row["q_mv_m"] / antenna.horizontal_q_mv_m - 1) > 0.01
    return replace(antenna, q_mv_m=row["q_mv_m"]) if is_own_q else antenna


def _mismatch(row: Row, towers: tuple[Tower, ...], augmentations: tuple[Augmentation, ...]) -> str | None:
    """Fill in the row's computed figures, and say what disagrees."""
    if row["rms_theoretical_mv_m"] is None and not row["is_users_own"]:
        row |= {"antenna_status": "estimate", "detail": "no RMS is stored, so it is computed from the power"}
    row["rms_from_power_mv_m"] = rms_from_power_mv_m(towers, row["power_w"])
    row["rms_theoretical_mv_m"] = row["rms_theoretical_mv_m"] or row["rms_from_power_mv_m"]
    antenna = _antenna(row, towers, augmentations)
    if not antenna.is_array:
        return None
    row["computed_standard_mv_m"] = antenna.standard_rms_mv_m
    compared = [("standard", antenna.standard_rms_mv_m, row["rms_standard_mv_m"])] if antenna.standard else []
    if augmentations and antenna.standard:
        augmented_mv_m = float(np.sqrt(np.mean(antenna.field_mv_m(np.arange(360)) ** 2)))
        compared.append(("augmented", augmented_mv_m, row["rms_augmented_mv_m"]))
    for name, ours, stored in compared:
        if stored and abs(ours / stored - 1) > _RMS_TOLERANCE:
            return f"the {name} RMS comes to {ours:.1f} mV/m, and {stored:g} is stored"
    if row["is_users_own"]:
        return None
    low, high = _EFFICIENCY_RANGE
    if row["antenna_status"] == "passed" and not low <= antenna.rms_mv_m / row["rms_from_power_mv_m"] <= high:
        return f"the towers give an RMS of {row['rms_from_power_mv_m']:.0f} mV/m, and {antenna.rms_mv_m:g} is stored"
    if row["antenna_status"] == "passed" and not (antenna.standard and row["rms_standard_mv_m"]):
        row |= {"antenna_status": "estimate", "detail": "no standard RMS is stored to check against"}
    return None


def self_check(intake: Intake) -> None:
    """Flag each antenna that fails; stop if so many of the FCC's arrays do that its layout must have changed."""
    rows = intake.rows["antennas"]
    for row, towers, augmentations in _with_parts(rows, intake.rows["towers"], intake.rows["augmentations"]):
        try:
            mismatch = _mismatch(row, towers, augmentations) if towers else None
        except ValueError as error:
            mismatch = str(error)
        if mismatch:
            row |= {"antenna_status": "flagged", "detail": mismatch}
    flagged = [row for row in rows if row["antenna_status"] == "flagged"]
    for row in flagged:
        if row["is_users_own"]:
            raise InputError(f"{intake.sources[row['source']].file}, line {row['line']}: {row['detail']}")
    if not flagged:
        return
    arrays = [row for row in rows if row["tower_count"] > 1 and "FCC marks" not in (row["detail"] or "")]
    failed = [row for row in arrays if row["antenna_status"] == "flagged"]
    first = (failed or flagged)[0]
    example = f"{intake.sources[first['source']].file}, line {first['line']} ({first['call_sign']}): {first['detail']}"
    if len(failed) > max(_MANY_ARRAYS, _MANY_SHARE * len(arrays)):
        raise InputError(
            f"{len(failed)} of {len(arrays)} arrays fail the self-check, so the layout may have changed; {example}"
        )
    intake.warnings.append(
        f"{len(flagged)} antennas are flagged and not used (see the table antennas); {example}"
    )


def with_antennas(
    operations: list[Operation], antennas: list[Row], towers: list[Row], augmentations: list[Row]
) -> list[Operation]:
    known = {_key(found[0]): found for found in _with_parts(antennas, towers, augmentations)}

    def fitted(operation: Operation) -> Operation:
        if (found := known.get((operation.facility_id, operation.period))) is None:
            return operation
        row, own_towers, own_augmentations = found
        antenna = _antenna(row, own_towers or operation.modelled_antenna.towers, own_augmentations)
        return replace(operation, antenna=antenna, antenna_is_estimate=row["antenna_status"] == "estimate")

    return list(map(fitted, operations))
