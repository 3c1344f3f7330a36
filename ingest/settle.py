"""Settles licence records into one operation a facility and period, by the rules in docs/inputs.md."""

import re
from collections import defaultdict

from ingest.files import InputError
from ingest.intake import Intake, Row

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
_PERIODS = ("day", "night", "critical")
_FACTS = ("frequency_khz", "power_w", "directional", "latitude", "longitude", "station_class", "call_sign")


def _is_deleted(row: Row) -> bool:
    # The FCC puts D before a deleted call sign.
    return row["country"] == "US" and re.fullmatch(r"D+[KW][A-Z]{2,3}", row["call_sign"]) is not None


def _is_auxiliary(row: Row) -> bool:
    return (row.get("file_number") or "").startswith(("BXL", "BLEX", "BMXL"))


def _recency(row: Row) -> tuple[object, ...]:
    """LMS file numbers follow dated CDBS ones, which follow undated ones. Ties never fall to row order."""
    file_number = row.get("file_number") or ""
    dated = re.search(r"-((19|20)\d{6})", file_number)
    filed = (2, int(file_number)) if file_number.isdecimal() else (1, int(dated[1])) if dated else (0, 0)
    return filed, row.get("application_id") or 0, row["period"] != "unlimited", [str(row[f]) for f in _FACTS]


def _set_aside(intake: Intake, rows: list[Row], kept: list[Row], reason: str, detail: str) -> list[Row]:
    kept_ids = set(map(id, kept))
    for row in rows:
        if id(row) not in kept_ids:
            intake.reject(row, reason, detail)
    return kept


def _facility_operations(
    intake: Intake, rows: list[Row], standing: dict[str, tuple[int, int]]
) -> dict[str, Row]:
    source = max((row["source"] for row in rows), key=standing.__getitem__)
    licensee = next(
        (row["licensee"] for row in sorted(rows, key=_recency, reverse=True) if row.get("licensee")), None
    )
    rows = _set_aside(intake, rows, [r for r in rows if r["source"] == source], "overridden", f"by {source}")
    rows = _set_aside(
        intake, rows, [r for r in rows if not _is_deleted(r)], "deleted", "the call sign is deleted"
    )
    main = [row for row in rows if not _is_auxiliary(row)] or rows
    rows = _set_aside(
        intake, rows, main, "auxiliary", "an auxiliary or experimental licence beside the main one"
    )
    chosen = {}
    for period in _PERIODS:
        covering = (period,) if period == "critical" else (period, "unlimited")
        if candidates := [row for row in rows if row["period"] in covering]:
            chosen[period] = max(candidates, key=_recency)
    used_lines = {row["line"] for row in chosen.values()}
    for row in rows:
        if row["line"] not in used_lines:
            winner = chosen["day" if row["period"] == "unlimited" else row["period"]]
            same = all(row.get(fact) == winner.get(fact) for fact in (*_FACTS, "file_number"))
            intake.reject(
                row, "duplicate" if same else "superseded", f"line {winner['line']} is used instead"
            )
            if not same and not row.get("file_number"):
                intake.warnings.append(
                    f"{source}, lines {row['line']} and {winner['line']}: facility {row['facility_id']} is "
                    f"listed twice, differently; line {winner['line']} is used"
                )
    return {p: row | {"period": p, "licensee": row.get("licensee") or licensee} for p, row in chosen.items()}


def _without_lapsed(intake: Intake) -> list[Row]:
    """The licence records, less those of an old list's stations that today's whole list lacks."""
    old: dict[bool, set[int]] = defaultdict(set)
    new: dict[bool, set[int]] = defaultdict(set)
    records = intake.rows["licence_records"]
    for row in records:
        if (kind := intake.sources[row["source"]].kind) != "station_table":
            (old if kind in _NO_LONGER_KEPT_UP else new)[row["country"] == "US"].add(row["facility_id"])
    whole = [is_us for is_us, ids in old.items() if len(ids & new[is_us]) >= _WHOLE_LIST_SHARE * len(ids)]
    lapsed = {facility_id for is_us in whole for facility_id in old[is_us] - new[is_us]}
    kept = [
        r
        for r in records
        if r["facility_id"] not in lapsed or intake.sources[r["source"]].kind == "station_table"
    ]
    return _set_aside(intake, records, kept, "lapsed", "the newer FCC list no longer has this facility")


def settle_licences(intake: Intake) -> None:
    """Fill `stations` and `operations` from `licence_records`."""
    standing = {
        name: (PRECEDENCE.index(source.kind), order)
        for order, (name, source) in enumerate(intake.sources.items())
        if source.kind in PRECEDENCE
    }
    by_facility = defaultdict(list)
    for row in _without_lapsed(intake):
        by_facility[row["facility_id"]].append(row)
    for _, rows in sorted(by_facility.items()):
        if not (periods := _facility_operations(intake, rows, standing)):
            continue
        newest, first = max(periods.values(), key=_recency), next(iter(periods.values()))
        identity = {name: newest[name] for name in ("call_sign", "station_class", "country", "state")}
        intake.rows["operations"] += [row | identity for row in periods.values()]
        powers_w = {f"{period}_w": row["power_w"] for period, row in periods.items()}
        is_daytimer = identity["country"] == "US" and "night" not in periods
        intake.rows["stations"].append(first | identity | powers_w | {"is_daytimer": is_daytimer})
    if not any(row["country"] == "US" for row in intake.rows["stations"]):
        files = ", ".join(str(source.file) for source in intake.sources.values())
        raise InputError("; ".join([f"no licensed US station in {files}", *intake.warnings]))
