"""Checks each antenna against the figures stored with it. This needs the engine, so it is not part of `ingest`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from am_engine import Antenna
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_engine.studies.application.antenna import minimum_rms_mv_m
from am_study.inputs.antennas import StoredAntenna, key_of, usable_antennas
from ingest.files import InputError
from ingest.ledger import Ledger, Row
from ingest.parsed_input import FccMark
from ingest.reconcile.antennas import AttachedAntennas

_RMS_TOLERANCE = 0.02
# The standard RMS barely depends on the towers, so the RMS calculated from the towers and power is checked too. A
# licensed RMS may be well below that figure (§73.150(b)(1)(i)), but not far above it.
_EFFICIENCY_RANGE = (0.6, 1.25)
# More failures than both of these suggest that the FCC has changed its file layout.
_MAX_FAILED_ARRAYS = 5
_MAX_FAILED_FRACTION = 0.2


def _status(status: str, detail: str) -> Row:
    return {"antenna_status": status, "detail": detail}


def _rms_mismatch(row: Row, array: Antenna) -> str | None:
    """Describe any mismatch between the stored RMS and that of the standard (§73.150) or augmented (§73.152) pattern."""
    if not array.standard:
        return None
    compared = [("standard", array.standard_rms_mv_m, row["rms_standard_mv_m"])]
    if array.augmentations:
        augmented_mv_m = float(np.sqrt(np.mean(array.field_mv_m(np.arange(360)) ** 2)))
        compared.append(("augmented", augmented_mv_m, row["rms_augmented_mv_m"]))
    for name, calculated, stored in compared:
        if stored and abs(calculated / stored - 1) > _RMS_TOLERANCE:
            return f"the {name} RMS is calculated as {calculated:.1f} mV/m, but the record says {stored:g}"
    return None


def _array_status(row: Row, array: Antenna) -> Row:
    """Return an array's new status and detail, or an empty dict if they are unchanged."""
    if mismatch := _rms_mismatch(row, array):
        return _status("flagged", mismatch)
    if row["is_users_own"] or row["antenna_status"] != "passed":
        return {}
    low, high = _EFFICIENCY_RANGE
    from_power_mv_m = row["rms_from_power_mv_m"]
    if not low <= array.rms_mv_m / from_power_mv_m <= high:
        detail = (
            f"the towers give an RMS of {from_power_mv_m:.0f} mV/m, but the record says {array.rms_mv_m:g}"
        )
        return _status("flagged", detail)
    # A theoretical pattern has no standard RMS, and an augmented one may give only its augmented RMS.
    is_checked = row["rms_standard_mv_m"] or (array.augmentations and row["rms_augmented_mv_m"])
    if array.standard and not is_checked:
        return _status("estimate", "no standard RMS is stored to check against")
    return {}


def _check_antenna(record: StoredAntenna) -> Row:
    """Return the antenna's row with its computed figures and its status."""
    row = dict(record.row)
    if row["rms_theoretical_mv_m"] is None and not row["is_users_own"]:
        row |= _status("estimate", "no RMS is stored, so it is computed from the power")
    try:
        row["rms_from_power_mv_m"] = rms_from_power_mv_m(record.towers, row["power_w"])
        row["rms_theoretical_mv_m"] = row["rms_theoretical_mv_m"] or row["rms_from_power_mv_m"]
        antenna = record._replace(row=row).antenna()
        if antenna.is_array:
            row["computed_standard_mv_m"] = antenna.standard_rms_mv_m
            row |= _array_status(row, antenna)
    except ValueError as error:
        row |= _status("flagged", str(error))
    return row


def _efficiency_problem(row: Row, station: Row) -> str | None:
    """Describe how a user's antenna fails the minimum efficiency, if it does. It is still studied."""
    if not row["is_users_own"] or row["antenna_status"] == "flagged" or station["country"] != "US":
        return None
    root_kw = (row["power_w"] / 1000) ** 0.5
    minimum_mv_m = minimum_rms_mv_m(station["station_class"], station["frequency_khz"], station["state"])
    at_1_kw_mv_m = row["rms_theoretical_mv_m"] / root_kw
    if round(at_1_kw_mv_m, 1) >= minimum_mv_m:
        return None
    return (
        f"its RMS of {at_1_kw_mv_m:.4g} mV/m for 1 kW fails §73.189(b)(2), which requires {minimum_mv_m:g}; one ohm of "
        f"loss in each tower would give {row['rms_from_power_mv_m'] / root_kw:.4g}"
    )


def _flagged_warnings(antennas: Sequence[Row], ledger: Ledger) -> list[str]:
    flagged = [row for row in antennas if row["antenna_status"] == "flagged"]
    if not flagged:
        return []
    if users_antenna := next((row for row in flagged if row["is_users_own"]), None):
        raise ledger.error_at(users_antenna["source"], users_antenna["line"], users_antenna["detail"])
    # Data that the FCC itself marks as bad or assumed says nothing about the layout.
    arrays = [row for row in antennas if row["tower_count"] > 1 and not isinstance(row["detail"], FccMark)]
    failed = [row for row in arrays if row["antenna_status"] == "flagged"]
    first = (failed or flagged)[0]
    example = f"{ledger.place(first['source'], first['line'])} ({first['call_sign']}): {first['detail']}"
    if len(failed) > max(_MAX_FAILED_ARRAYS, _MAX_FAILED_FRACTION * len(arrays)):
        raise InputError(
            f"{len(failed)} of {len(arrays)} arrays fail the self-check, so the layout may have changed; {example}",
            ledger.sources[first["source"]].file.container.path,
            first["line"],
        )
    return [f"{len(flagged)} antennas are flagged and not used (see the table antennas); {example}"]


def self_check(attached: AttachedAntennas) -> AttachedAntennas:
    """Return the antennas with their calculated figures, flagging those that fail the check.

    Raises InputError if a user's antenna fails, or if so many of the FCC's arrays fail that the file layout has
    probably changed.
    """
    usable = usable_antennas(attached.antennas, attached.towers, attached.augmentations)
    checked = {key: _check_antenna(record) for key, record in usable.items() if record.towers}
    stations = {row["facility_id"]: row for row in attached.operations}
    warnings = {}
    for row in checked.values():
        if problem := _efficiency_problem(row, stations[row["facility_id"]]):
            row["detail"] = "; ".join(filter(None, (row["detail"], problem)))
            place = attached.ledger.place(row["source"], row["line"])
            warnings[place] = f"{place} ({row['call_sign']}): {problem}"
    antennas = [checked.get(key_of(row), row) for row in attached.antennas]
    messages = [*warnings.values(), *_flagged_warnings(antennas, attached.ledger)]
    return replace(attached, antennas=antennas, ledger=attached.ledger.with_warnings(messages))
