"""Reconciles license records into one operation per facility and period, by the rules in docs/reference/inputs.md."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ingest.completeness import Completeness
from ingest.files import InputError
from ingest.ledger import Ledger, Reject, Row, reject

# A later kind overrides an earlier one.
PRECEDENCE = (
    "am_query_2020",
    "cdbs_am_ant_sys",
    "lms_gis_am_ant_sys",
    "lms_app_am_antenna",
    "am_query",
    "station_table",
)
_OUTDATED_KINDS = PRECEDENCE[:3]
# A newer FCC list with this share of an older one's stations is assumed to be complete.
_COMPLETE_LIST_SHARE = 0.8
_POWER_COLUMNS = {"day": "day_w", "night": "night_w", "critical_hours": "critical_w"}
_COMPARED_COLUMNS = (
    "frequency_khz",
    "power_w",
    "directional",
    "latitude",
    "longitude",
    "station_class",
    "call_sign",
)


@dataclass(frozen=True)
class ReconciledLicenses:
    """The rows of `stations` and `operations`."""

    stations: Sequence[Row]
    operations: Sequence[Row]
    ledger: Ledger


class _Selection(NamedTuple):
    """One facility's selected license for each period, with the rejects and warnings for its other records."""

    periods: dict[str, Row]
    rejects: list[Reject]
    warnings: list[str]


def is_deleted(row: Row) -> bool:
    """Whether the call sign has the D that the FCC puts before a deleted one, such as DKSTA or DKSTA-AM.

    No US call sign starts with D, but a foreign one may, so foreign stations are never judged this way.
    """
    return (
        row["country"] == "US" and re.match(r"D+(NEW|[KW][A-Z]{2,3})(?![A-Z])", row["call_sign"]) is not None
    )


def is_auxiliary(row: Row) -> bool:
    """Whether the file number is that of an auxiliary or experimental license."""
    return (row.get("file_number") or "").startswith(("BXL", "BLEX", "BMXL"))


def filing_order(row: Row) -> tuple[int, int]:
    """Return a sort key for a record's file number.

    LMS file numbers are newer than dated CDBS file numbers, which are newer than undated ones.
    """
    file_number = row.get("file_number") or ""
    if file_number.isdecimal():
        return 2, int(file_number)
    dated = re.search(r"-((19|20)\d{6})", file_number)
    return (1, int(dated[1])) if dated else (0, 0)


def recency(row: Row) -> tuple[object, ...]:
    """Return a sort key that puts newer records last. Values break ties, so row order does not matter."""
    return (
        filing_order(row),
        row.get("application_id") or 0,
        row["period"] != "unlimited",
        [str(row[column]) for column in _COMPARED_COLUMNS],
    )


def _reject_where(
    rows: Sequence[Row], should_reject: Callable[[Row], bool], reason: str, detail: str
) -> tuple[list[Row], list[Reject]]:
    """Split rows into those to keep and those to reject for the given reason."""
    kept, rejects = [], []
    for row in rows:
        if should_reject(row):
            rejects.append(reject(row, reason, detail))
        else:
            kept.append(row)
    return kept, rejects


def _lapsed_ids(old: list[Row], new: list[Row], is_us: bool) -> set[int]:
    """Return the facilities that are in the old list but not the new one, provided that the new list is as complete."""
    old_ids, new_ids = (
        {r["facility_id"] for r in rows if (r["country"] == "US") == is_us} for rows in (old, new)
    )
    old_counts = Completeness.of(old, is_us)
    new_counts = Completeness.of(new, is_us)
    lacks_channels = not set(new_counts.missing_khz) <= set(old_counts.missing_khz)
    if (
        new_counts.looks_truncated
        or lacks_channels
        or len(old_ids & new_ids) < _COMPLETE_LIST_SHARE * len(old_ids)
    ):
        return set()
    return old_ids - new_ids


def _without_lapsed(licenses: Sequence[Row], ledger: Ledger) -> tuple[list[Row], list[Reject]]:
    """Reject the license records of stations that are in an old FCC list but not in a complete current list."""
    old: list[Row] = []
    new: list[Row] = []
    for row in licenses:
        kind = ledger.sources[row["source"]].kind
        if kind in _OUTDATED_KINDS:
            old.append(row)
        elif kind != "station_table":
            new.append(row)
    lapsed = _lapsed_ids(old, new, is_us=True) | _lapsed_ids(old, new, is_us=False)

    def has_lapsed(row: Row) -> bool:
        return row["facility_id"] in lapsed and ledger.sources[row["source"]].kind != "station_table"

    return _reject_where(licenses, has_lapsed, "lapsed", "the newer FCC list no longer has this facility")


def _truncated_list_warnings(licenses: Sequence[Row], ledger: Ledger) -> Iterator[str]:
    by_source = defaultdict(list)
    for row in licenses:
        by_source[row["source"]].append(row)
    for source, rows in by_source.items():
        parts = [Completeness.of(rows, is_us) for is_us in (True, False)]
        truncated = [part for part in parts if part.looks_truncated]
        if truncated:
            yield (
                f"{ledger.sources[source].file}: looks like a national list cut short: it has {truncated[0].lack}. "
                "The missing stations are left out of the study, unless an older list has them"
            )


def _candidates(rows: list[Row], source: str) -> tuple[list[Row], list[Reject]]:
    """Return a facility's records from its preferred source, except deleted and auxiliary ones, and the rejects."""
    rows, overridden = _reject_where(rows, lambda row: row["source"] != source, "overridden", f"by {source}")
    rows, deleted = _reject_where(rows, is_deleted, "deleted", "the call sign is deleted")
    if all(map(is_auxiliary, rows)):
        return rows, overridden + deleted
    detail = "an auxiliary or experimental license of a station that has a main license"
    rows, auxiliary = _reject_where(rows, is_auxiliary, "auxiliary", detail)
    return rows, overridden + deleted + auxiliary


def _newest_by_period(rows: list[Row]) -> dict[str, Row]:
    chosen = {}
    for period in _POWER_COLUMNS:
        covering = (period,) if period == "critical_hours" else (period, "unlimited")
        if candidates := [row for row in rows if row["period"] in covering]:
            chosen[period] = max(candidates, key=recency)
    return chosen


def _select_licenses(records: list[Row], source_ranks: dict[str, tuple[int, int]]) -> _Selection:
    source = max((row["source"] for row in records), key=source_ranks.__getitem__)
    rows, rejects = _candidates(records, source)
    chosen = _newest_by_period(rows)
    warnings = []
    used_lines = {row["line"] for row in chosen.values()}
    for row in rows:
        if row["line"] in used_lines:
            continue
        winner = chosen["day" if row["period"] == "unlimited" else row["period"]]
        is_duplicate = all(
            row.get(column) == winner.get(column) for column in (*_COMPARED_COLUMNS, "file_number")
        )
        reason = "duplicate" if is_duplicate else "superseded"
        rejects.append(reject(row, reason, f"line {winner['line']} is used instead"))
        if not is_duplicate and not row.get("file_number"):
            warnings.append(
                f"{source}, lines {row['line']} and {winner['line']}: facility {row['facility_id']} is "
                f"listed twice with different values; line {winner['line']} is used"
            )
    # Not every source has the licensee's name, so take it from any of the facility's records.
    with_licensee = [row for row in records if row.get("licensee")]
    licensee = max(with_licensee, key=recency)["licensee"] if with_licensee else None
    periods = {
        period: row | {"period": period, "licensee": row.get("licensee") or licensee}
        for period, row in chosen.items()
    }
    return _Selection(periods, rejects, warnings)


def _station_and_operations(periods: dict[str, Row]) -> tuple[Row, list[Row]]:
    """Build a station and its operations. The newest license supplies the call sign and class for every period."""
    newest = max(periods.values(), key=recency)
    first = next(iter(periods.values()))
    identity = {name: newest[name] for name in ("call_sign", "station_class", "country", "state")}
    powers_w = {_POWER_COLUMNS[period]: row["power_w"] for period, row in periods.items()}
    is_daytimer = identity["country"] == "US" and "night" not in periods
    station = first | identity | powers_w | {"is_daytimer": is_daytimer}
    return station, [row | identity for row in periods.values()]


def reconcile_licenses(licenses: Sequence[Row], ledger: Ledger) -> ReconciledLicenses:
    """Select one station per facility and one operation per period. Raises InputError if there is no US station."""
    source_ranks = {
        name: (PRECEDENCE.index(source.kind), order)
        for order, (name, source) in enumerate(ledger.sources.items())
        if source.kind in PRECEDENCE
    }
    current, rejects = _without_lapsed(licenses, ledger)
    by_facility = defaultdict(list)
    for row in current:
        by_facility[row["facility_id"]].append(row)
    stations, operations = [], []
    warnings = list(_truncated_list_warnings(licenses, ledger))
    for _, records in sorted(by_facility.items()):
        selection = _select_licenses(records, source_ranks)
        rejects += selection.rejects
        warnings += selection.warnings
        if selection.periods:
            station, station_operations = _station_and_operations(selection.periods)
            stations.append(station)
            operations += station_operations
    ledger = ledger.with_rejects(rejects).with_warnings(warnings)
    if not any(row["country"] == "US" for row in stations):
        files = ", ".join(str(source.file) for source in ledger.sources.values())
        message = f"no licensed US station in {files}; add a list of stations as another source"
        raise InputError("; ".join([message, *ledger.warnings]))
    return ReconciledLicenses(stations, operations, ledger)
