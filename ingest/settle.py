"""Settles licence records into one operation a facility and period, by the rules in docs/inputs.md."""

import re
from collections import Counter, defaultdict

from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import OPERATIONS, REJECTED_RECORDS, SOURCES, STATIONS
from ingest.files import InputError
from ingest.intake import Intake, Row

# A later kind overrides an earlier one.
PRECEDENCE = ("am_query_2020", "am_query", "station_table")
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


def settle_licences(intake: Intake) -> None:
    """Fill `stations` and `operations` from `licence_records`."""
    standing = {
        name: (PRECEDENCE.index(source.kind), order)
        for order, (name, source) in enumerate(intake.sources.items())
        if source.kind in PRECEDENCE
    }
    by_facility = defaultdict(list)
    for row in intake.rows["licence_records"]:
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
        raise InputError(
            f"no licensed US station in {', '.join(str(s.file) for s in intake.sources.values())}"
        )


def input_frames(intake: Intake) -> Frames:
    """The settled tables, with the account of every input row."""
    rejected = Counter(source for source, _ in intake.rejected)
    sources = [
        {
            "source": name,
            "kind": source.kind,
            "sha256": source.file.container.sha256,
            "size_bytes": source.file.container.path.stat().st_size,
            "file_date": source.file.container.modified,
            "rows_read": source.rows_read,
            "rows_used": source.rows_read - rejected[name],
            "rows_rejected": rejected[name],
        }
        for name, source in intake.sources.items()
    ]
    frames = {table.name: frame_of(table, intake.rows[table.name]) for table in (STATIONS, OPERATIONS)}
    frames[SOURCES.name] = frame_of(SOURCES, sources)
    frames[REJECTED_RECORDS.name] = frame_of(
        REJECTED_RECORDS, (row for _, row in sorted(intake.rejected.items()))
    )
    return frames
