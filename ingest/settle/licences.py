"""Settles licence records into one operation a facility and period, by the rules in docs/reference/inputs.md."""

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
_NO_LONGER_KEPT_UP = PRECEDENCE[:3]
# A newer FCC list with this share of an older one's stations is taken to be the whole list.
_WHOLE_LIST_SHARE = 0.8
_POWER_COLUMNS = {"day": "day_w", "night": "night_w", "critical_hours": "critical_w"}
_FACTS = ("frequency_khz", "power_w", "directional", "latitude", "longitude", "station_class", "call_sign")


@dataclass(frozen=True)
class Settled:
    """The rows of `stations` and `operations`."""

    stations: Sequence[Row]
    operations: Sequence[Row]
    ledger: Ledger


class _Choice(NamedTuple):
    """One facility's licence for each period, and what became of its other records."""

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
    return (row.get("file_number") or "").startswith(("BXL", "BLEX", "BMXL"))


def recency(row: Row) -> tuple[object, ...]:
    """LMS file numbers follow dated CDBS ones, which follow undated ones. Ties never fall to row order."""
    file_number = row.get("file_number") or ""
    dated = re.search(r"-((19|20)\d{6})", file_number)
    filed = (2, int(file_number)) if file_number.isdecimal() else (1, int(dated[1])) if dated else (0, 0)
    return filed, row.get("application_id") or 0, row["period"] != "unlimited", [str(row[f]) for f in _FACTS]


def _set_aside(
    rows: Sequence[Row], is_unwanted: Callable[[Row], bool], reason: str, detail: str
) -> tuple[list[Row], list[Reject]]:
    kept, rejects = [], []
    for row in rows:
        if is_unwanted(row):
            rejects.append(reject(row, reason, detail))
        else:
            kept.append(row)
    return kept, rejects


def _lapsed_ids(old: list[Row], new: list[Row], is_us: bool) -> set[int]:
    """The facilities of an old list that a new one lacks, if the new one is as whole."""
    old_ids, new_ids = (
        {r["facility_id"] for r in rows if (r["country"] == "US") == is_us} for rows in (old, new)
    )
    was, now = Completeness.of(old, is_us), Completeness.of(new, is_us)
    lacks_channels = not set(now.missing_khz) <= set(was.missing_khz)
    if now.looks_cut or lacks_channels or len(old_ids & new_ids) < _WHOLE_LIST_SHARE * len(old_ids):
        return set()
    return old_ids - new_ids


def _without_lapsed(licences: Sequence[Row], ledger: Ledger) -> tuple[list[Row], list[Reject]]:
    """The licence records, less those of an old list's stations that today's whole list lacks."""
    old: list[Row] = []
    new: list[Row] = []
    for row in licences:
        if (kind := ledger.sources[row["source"]].kind) != "station_table":
            (old if kind in _NO_LONGER_KEPT_UP else new).append(row)
    lapsed = _lapsed_ids(old, new, is_us=True) | _lapsed_ids(old, new, is_us=False)

    def has_lapsed(row: Row) -> bool:
        return row["facility_id"] in lapsed and ledger.sources[row["source"]].kind != "station_table"

    return _set_aside(licences, has_lapsed, "lapsed", "the newer FCC list no longer has this facility")


def _warnings_of_cut_lists(licences: Sequence[Row], ledger: Ledger) -> Iterator[str]:
    by_source = defaultdict(list)
    for row in licences:
        by_source[row["source"]].append(row)
    for source, rows in by_source.items():
        if cut := [shape for is_us in (True, False) if (shape := Completeness.of(rows, is_us)).looks_cut]:
            yield (
                f"{ledger.sources[source].file}: looks like a national list cut short: it has {cut[0].lack}. "
                "The stations that it lacks are missing from the study, or are taken from an older list"
            )


def _candidates(rows: list[Row], source: str) -> tuple[list[Row], list[Reject]]:
    """A facility's records from its best source, less the deleted and the auxiliary ones."""
    rows, overridden = _set_aside(rows, lambda row: row["source"] != source, "overridden", f"by {source}")
    rows, deleted = _set_aside(rows, is_deleted, "deleted", "the call sign is deleted")
    if all(map(is_auxiliary, rows)):
        return rows, overridden + deleted
    detail = "an auxiliary or experimental licence beside the main one"
    rows, auxiliary = _set_aside(rows, is_auxiliary, "auxiliary", detail)
    return rows, overridden + deleted + auxiliary


def _newest_by_period(rows: list[Row]) -> dict[str, Row]:
    chosen = {}
    for period in _POWER_COLUMNS:
        covering = (period,) if period == "critical_hours" else (period, "unlimited")
        if candidates := [row for row in rows if row["period"] in covering]:
            chosen[period] = max(candidates, key=recency)
    return chosen


def _choose(records: list[Row], standing: dict[str, tuple[int, int]]) -> _Choice:
    source = max((row["source"] for row in records), key=standing.__getitem__)
    rows, rejects = _candidates(records, source)
    chosen, warnings = _newest_by_period(rows), []
    used_lines = {row["line"] for row in chosen.values()}
    for row in rows:
        if row["line"] in used_lines:
            continue
        winner = chosen["day" if row["period"] == "unlimited" else row["period"]]
        same = all(row.get(fact) == winner.get(fact) for fact in (*_FACTS, "file_number"))
        reason = "duplicate" if same else "superseded"
        rejects.append(reject(row, reason, f"line {winner['line']} is used instead"))
        if not same and not row.get("file_number"):
            warnings.append(
                f"{source}, lines {row['line']} and {winner['line']}: facility {row['facility_id']} is "
                f"listed twice, differently; line {winner['line']} is used"
            )
    # Not every source names the licensee, so any of the facility's records may.
    named = [row for row in records if row.get("licensee")]
    licensee = max(named, key=recency)["licensee"] if named else None
    periods = {
        period: row | {"period": period, "licensee": row.get("licensee") or licensee}
        for period, row in chosen.items()
    }
    return _Choice(periods, rejects, warnings)


def _station_and_operations(periods: dict[str, Row]) -> tuple[Row, list[Row]]:
    """The newest licence names the station in every period."""
    newest, first = max(periods.values(), key=recency), next(iter(periods.values()))
    identity = {name: newest[name] for name in ("call_sign", "station_class", "country", "state")}
    powers_w = {_POWER_COLUMNS[period]: row["power_w"] for period, row in periods.items()}
    is_daytimer = identity["country"] == "US" and "night" not in periods
    station = first | identity | powers_w | {"is_daytimer": is_daytimer}
    return station, [row | identity for row in periods.values()]


def settle_licences(licences: Sequence[Row], ledger: Ledger) -> Settled:
    """One station a facility and one operation a period. Raises InputError if none is in the US."""
    standing = {
        name: (PRECEDENCE.index(source.kind), order)
        for order, (name, source) in enumerate(ledger.sources.items())
        if source.kind in PRECEDENCE
    }
    current, rejects = _without_lapsed(licences, ledger)
    by_facility = defaultdict(list)
    for row in current:
        by_facility[row["facility_id"]].append(row)
    stations, operations, warnings = [], [], list(_warnings_of_cut_lists(licences, ledger))
    for _, records in sorted(by_facility.items()):
        choice = _choose(records, standing)
        rejects += choice.rejects
        warnings += choice.warnings
        if choice.periods:
            station, its_operations = _station_and_operations(choice.periods)
            stations.append(station)
            operations += its_operations
    ledger = ledger.with_rejects(rejects).with_warnings(warnings)
    if not any(row["country"] == "US" for row in stations):
        files = ", ".join(str(source.file) for source in ledger.sources.values())
        raise InputError(
            "; ".join(
                [
                    f"no licensed US station in {files}, so give a list of stations as a source too",
                    *ledger.warnings,
                ]
            )
        )
    return Settled(stations, operations, ledger)
