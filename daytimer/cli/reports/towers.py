"""Reports how many directional operations have tower data, from which source, and how to get the rest."""

from collections import Counter

from am_study import Row, Run

_DIRECTIONAL = """SELECT o.country = 'US' AS is_us, a.antenna_status, s.kind, count(*) AS operations
    FROM operations AS o LEFT JOIN antennas AS a USING (facility_id, period)
    LEFT JOIN sources AS s ON s.source = a.source WHERE o.directional GROUP BY ALL ORDER BY ALL"""
_SOURCES = {"station_page": "station pages", "lms": "LMS", "cdbs": "CDBS", "antenna_table": "your tables"}


def _coverage_sentence(who: str, rows: list[Row]) -> str:
    by_source: Counter[str] = Counter()
    for row in rows:
        if row["antenna_status"] not in (None, "flagged"):
            name = next(
                (name for start, name in _SOURCES.items() if row["kind"].startswith(start)), row["kind"]
            )
            by_source[name] += row["operations"]
    parts = ", ".join(f"{count:,} from {name}" for name, count in by_source.most_common())
    total = sum(row["operations"] for row in rows)
    summary = f"{by_source.total():,} of {total:,} directional {who} operations have towers"
    return f"{summary}: {parts}." if parts else f"{summary}."


def tower_report(run: Run, fetches_pages: bool) -> str:
    """Return the lines that end a refresh."""
    rows = run.rows(_DIRECTIONAL)
    us, foreign = ([row for row in rows if row["is_us"] == is_us] for is_us in (True, False))
    lines = [_coverage_sentence("US", us)]
    if foreign:
        lines.append(
            f"{_coverage_sentence('foreign', foreign)} Pages are fetched only for those that affect a result."
        )
    if flagged := sum(row["operations"] for row in rows if row["antenna_status"] == "flagged"):
        lines.append(
            f"{flagged:,} have towers that are flagged and not used: "
            "daytimer sql \"from antennas where antenna_status = 'flagged'\" says why."
        )
    if lacking := sum(row["operations"] for row in us if row["antenna_status"] in (None, "flagged")):
        again = (
            "Refresh again to continue fetching station pages, or add `--for CALL` for those of one station"
            if fetches_pages
            else "Switch on `station_pages` under [addresses] and refresh again"
        )
        lines.append(
            f"The other {lacking:,} US operations are modeled as single towers. {again}; or give a page saved "
            "from a browser, "
            "or a table of towers, with `--source`."
        )
    return "\n".join(lines)
