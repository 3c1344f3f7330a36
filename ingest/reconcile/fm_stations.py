"""Reconciles FM records into one station per facility, by the rules in docs/reference/inputs.md."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import polars as pl

from data_contracts.inputs import FM_STATIONS
from ingest.fm_completeness import missing_from_fm_list
from ingest.ledger import Ledger, Reject, Row, reject
from ingest.readers.primary_stations import REBROADCAST_SERVICES
from ingest.reconcile.licenses import filing_order

FM_KINDS = ("fm_query", "fm_table")
_COMPARED_COLUMNS = [name for name in FM_STATIONS.column_names if name not in ("source", "line")]


class _SourceRank(NamedTuple):
    """A higher rank overrides a lower one."""

    is_users_own: bool
    is_current: bool
    position: int


def _source_ranks(records: Sequence[Row], ledger: Ledger) -> dict[str, _SourceRank]:
    current = {row["source"] for row in records if not row.get("is_old_layout")}
    return {
        name: _SourceRank(source.kind == "fm_table", name in current, position)
        for position, (name, source) in enumerate(ledger.sources.items())
    }


def _is_deleted(row: Row) -> bool:
    """Whether the call sign has the D that the FCC puts before a deleted one, such as DWAGE or DW203BE."""
    return re.match("D+(NEW|[KW])", row["call_sign"]) is not None


def _is_auxiliary(row: Row) -> bool:
    return (row.get("file_number") or "").startswith(("BX", "BMX"))


def _facts(row: Row) -> list[str]:
    return [str(row.get(name)) for name in _COMPARED_COLUMNS]


def _preference(row: Row) -> tuple[object, ...]:
    """Return a sort key that puts the newest main license last. Values break ties, so row order does not matter."""
    return not _is_deleted(row), not _is_auxiliary(row), filing_order(row), _facts(row)


def _unused(row: Row, chosen: Row) -> Reject:
    """Explain why a record is not used in place of the chosen one."""
    if row["source"] != chosen["source"]:
        return reject(row, "overridden", f"by {chosen['source']}")
    if _is_deleted(row):
        return reject(row, "deleted", "the call sign is deleted")
    if _is_auxiliary(row) and not _is_auxiliary(chosen):
        return reject(row, "auxiliary", "an auxiliary license of a station that has a main license")
    is_duplicate = (_facts(row), row.get("file_number")) == (_facts(chosen), chosen.get("file_number"))
    return reject(
        row, "duplicate" if is_duplicate else "superseded", f"line {chosen['line']} is used instead"
    )


def _select(
    records: Sequence[Row], ranks: Mapping[str, _SourceRank], ledger: Ledger
) -> tuple[list[Row], Ledger]:
    """Select one record for each facility that has not been deleted."""
    by_facility = defaultdict(list)
    for row in records:
        by_facility[row["facility_id"]].append(row)
    stations, rejects, warnings = [], [], []
    for facility_id, rows in sorted(by_facility.items()):
        chosen = rows[0]
        if len(rows) > 1:
            chosen = max(rows, key=lambda row: (ranks[row["source"]], _preference(row)))
        if not _is_deleted(chosen):
            stations.append(chosen)
        for row in rows:
            if row is chosen and not _is_deleted(row):
                continue
            rejects.append(entry := _unused(row, chosen))
            if entry.reason == "superseded" and not row.get("file_number"):
                warnings.append(
                    f"{row['source']}, lines {row['line']} and {chosen['line']}: facility {facility_id} is "
                    f"listed twice with different values; line {chosen['line']} is used"
                )
    return stations, ledger.with_rejects(rejects).with_warnings(warnings)


def missing_from(stations: Sequence[Row]) -> str | None:
    """Describe what these FM stations lack of a national list, as `missing_from_fm_list` does."""
    schema = {"fm_service": pl.String, "frequency_mhz": pl.Float64, "state": pl.String}
    return missing_from_fm_list(
        pl.DataFrame({name: [row[name] for row in stations] for name in schema}, schema)
    )


def _with_primary(station: Row, primary_ids: Mapping[int, int]) -> Row:
    primary_id = None
    if station["fm_service"] in REBROADCAST_SERVICES:
        primary_id = station.get("primary_facility_id") or primary_ids.get(station["facility_id"])
    return station | {"primary_facility_id": primary_id}


def reconcile_fm_stations(
    records: Sequence[Row], primary_ids: Mapping[int, int], ledger: Ledger
) -> tuple[list[Row], Ledger]:
    """Return the rows of `fm_stations`, and warn if there is an FM source but no national list."""
    names = {row["source"] for row in records}
    files = [str(s.file) for name, s in ledger.sources.items() if name in names or s.kind in FM_KINDS]
    if not files:
        return [], ledger
    ranks = _source_ranks(records, ledger)
    stations, ledger = _select(records, ranks, ledger)
    current = [row for row in stations if ranks[row["source"]].is_current]
    if len(current) < len(stations) and not missing_from(current):
        old = (row for row in stations if not ranks[row["source"]].is_current)
        ledger = ledger.with_rejects(
            reject(row, "lapsed", "the newer FM list no longer has this facility") for row in old
        )
        stations = current
    if missing := missing_from(stations):
        warning = (
            f"{', '.join(files)}: the FM list has {missing}. It is not a national list, so FM stations are not "
            "counted among the services that people receive"
        )
        ledger = ledger.with_warnings([warning])
    return [_with_primary(station, primary_ids) for station in stations], ledger
