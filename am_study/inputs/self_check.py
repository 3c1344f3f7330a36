"""Checks each antenna against the figures stored with it. It needs the engine, so it is no part of `ingest`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from am_engine import Antenna
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_engine.studies.application.antenna import minimum_rms_mv_m
from am_study.inputs.antennas import Described, key_of, usable_antennas
from ingest.files import InputError
from ingest.ledger import Ledger, Row
from ingest.reading import FccMark
from ingest.settle.antennas import Fitted

_RMS_TOLERANCE = 0.02
# The standard RMS hardly depends on the towers, so the RMS that their power would give is checked too. A
# licensed RMS may lie well under that figure (§73.150(b)(1)(i)), but not far over it.
_EFFICIENCY_RANGE = (0.6, 1.25)
_MANY_ARRAYS, _MANY_SHARE = 5, 0.2


def _status(status: str, detail: str) -> Row:
    return {"antenna_status": status, "detail": detail}


def _rms_mismatch(row: Row, array: Antenna) -> str | None:
    """How the standard (§73.150) or augmented (§73.152) pattern's RMS differs from the stored one."""
    if not array.standard:
        return None
    compared = [("standard", array.standard_rms_mv_m, row["rms_standard_mv_m"])]
    if array.augmentations:
        augmented_mv_m = float(np.sqrt(np.mean(array.field_mv_m(np.arange(360)) ** 2)))
        compared.append(("augmented", augmented_mv_m, row["rms_augmented_mv_m"]))
    for name, ours, stored in compared:
        if stored and abs(ours / stored - 1) > _RMS_TOLERANCE:
            return f"the {name} RMS comes to {ours:.1f} mV/m, and {stored:g} is stored"
    return None


def _verdict(row: Row, array: Antenna) -> Row:
    """An array's new status and detail, or nothing if those in its row stand."""
    if mismatch := _rms_mismatch(row, array):
        return _status("flagged", mismatch)
    if row["is_users_own"] or row["antenna_status"] != "passed":
        return {}
    (low, high), from_power_mv_m = _EFFICIENCY_RANGE, row["rms_from_power_mv_m"]
    if not low <= array.rms_mv_m / from_power_mv_m <= high:
        detail = f"the towers give an RMS of {from_power_mv_m:.0f} mV/m, and {array.rms_mv_m:g} is stored"
        return _status("flagged", detail)
    # A theoretical pattern has no standard RMS, and an augmented one may give only its augmented RMS.
    is_checked = row["rms_standard_mv_m"] or (array.augmentations and row["rms_augmented_mv_m"])
    if array.standard and not is_checked:
        return _status("estimate", "no standard RMS is stored to check against")
    return {}


def _checked(described: Described) -> Row:
    """The antenna's row with its computed figures and its status."""
    row = dict(described.row)
    if row["rms_theoretical_mv_m"] is None and not row["is_users_own"]:
        row |= _status("estimate", "no RMS is stored, so it is computed from the power")
    try:
        row["rms_from_power_mv_m"] = rms_from_power_mv_m(described.towers, row["power_w"])
        row["rms_theoretical_mv_m"] = row["rms_theoretical_mv_m"] or row["rms_from_power_mv_m"]
        antenna = described._replace(row=row).antenna()
        if antenna.is_array:
            row["computed_standard_mv_m"] = antenna.standard_rms_mv_m
            row |= _verdict(row, antenna)
    except ValueError as error:
        row |= _status("flagged", str(error))
    return row


def _too_weak(row: Row, station: Row) -> str | None:
    """How a user's own antenna fails the least efficiency. It is still studied, as they asked."""
    if not row["is_users_own"] or row["antenna_status"] == "flagged" or station["country"] != "US":
        return None
    root_kw, least_mv_m = (
        (row["power_w"] / 1000) ** 0.5,
        minimum_rms_mv_m(station["station_class"], station["frequency_khz"], station["state"]),
    )
    if round(at_1_kw_mv_m := row["rms_theoretical_mv_m"] / root_kw, 1) >= least_mv_m:
        return None
    return (
        f"its RMS of {at_1_kw_mv_m:.4g} mV/m for 1 kW fails §73.189(b)(2), which requires {least_mv_m:g}; one ohm of "
        f"loss in each tower would give {row['rms_from_power_mv_m'] / root_kw:.4g}"
    )


def _warnings_of_flagged(antennas: Sequence[Row], ledger: Ledger) -> list[str]:
    flagged = [row for row in antennas if row["antenna_status"] == "flagged"]
    if not flagged:
        return []
    if own := next((row for row in flagged if row["is_users_own"]), None):
        raise ledger.error_at(own["source"], own["line"], own["detail"])
    # Data that the FCC itself marks as bad or assumed says nothing about the layout.
    arrays = [row for row in antennas if row["tower_count"] > 1 and not isinstance(row["detail"], FccMark)]
    failed = [row for row in arrays if row["antenna_status"] == "flagged"]
    first = (failed or flagged)[0]
    example = f"{ledger.place(first['source'], first['line'])} ({first['call_sign']}): {first['detail']}"
    if len(failed) > max(_MANY_ARRAYS, _MANY_SHARE * len(arrays)):
        raise InputError(
            f"{len(failed)} of {len(arrays)} arrays fail the self-check, so the layout may have changed; {example}",
            ledger.sources[first["source"]].file.container.path,
            first["line"],
        )
    return [f"{len(flagged)} antennas are flagged and not used (see the table antennas); {example}"]


def self_check(fitted: Fitted) -> Fitted:
    """The antennas with their computed figures, and those that fail flagged.

    Raises InputError if a user's own fails, or so many of the FCC's arrays that its layout must have changed.
    """
    usable = usable_antennas(fitted.antennas, fitted.towers, fitted.augmentations)
    checked = {key: _checked(described) for key, described in usable.items() if described.towers}
    stations, warnings = {row["facility_id"]: row for row in fitted.operations}, {}
    for row in checked.values():
        if weakness := _too_weak(row, stations[row["facility_id"]]):
            row["detail"] = "; ".join(filter(None, (row["detail"], weakness)))
            place = fitted.ledger.place(row["source"], row["line"])
            warnings[place] = f"{place} ({row['call_sign']}): {weakness}"
    antennas = [checked.get(key_of(row), row) for row in fitted.antennas]
    said = [*warnings.values(), *_warnings_of_flagged(antennas, fitted.ledger)]
    return replace(fitted, antennas=antennas, ledger=fitted.ledger.with_warnings(said))
