"""How many directional operations have towers, by source, and what to do about the rest."""

from collections import Counter

from am_study import Row, Run

_DIRECTIONAL = """SELECT o.country = 'US' AS is_us, a.antenna_status, s.kind, count(*) AS operations
    FROM operations AS o LEFT JOIN antennas AS a USING (facility_id, period)
    LEFT JOIN sources AS s ON s.source = a.source WHERE o.directional GROUP BY ALL ORDER BY ALL"""
_SOURCES = {"station_page": "station pages", "lms": "LMS", "cdbs": "CDBS", "antenna_table": "your tables"}


def _having_towers(who: str, found: list[Row]) -> str:
    by_source: Counter[str] = Counter()
    for row in found:
        if row["antenna_status"] not in (None, "flagged"):
            name = next(
                (name for start, name in _SOURCES.items() if row["kind"].startswith(start)), row["kind"]
            )
            by_source[name] += row["operations"]
    parts = ", ".join(f"{count:,} from {name}" for name, count in by_source.most_common())
    total = sum(row["operations"] for row in found)
    said = f"{by_source.total():,} of {total:,} directional {who} operations have towers"
    return f"{said}: {parts}." if parts else f"{said}."


def tower_report(run: Run, fetches_pages: bool) -> str:
    """A few lines for the end of a refresh."""
    found = run.rows(_DIRECTIONAL)
    us, foreign = ([row for row in found if row["is_us"] == is_us] for is_us in (True, False))
    lines = [_having_towers("US", us)]
    if foreign:
        lines.append(
            f"{_having_towers('foreign', foreign)} Pages are fetched only for those that bear on an answer."
        )
    if flagged := sum(row["operations"] for row in found if row["antenna_status"] == "flagged"):
        lines.append(
            f"{flagged:,} have towers that are flagged and not used: "
            "daytimer sql \"from antennas where antenna_status = 'flagged'\" says why."
        )
    if lacking := sum(row["operations"] for row in us if row["antenna_status"] in (None, "flagged")):
        again = (
            "Refresh again to go on with the station pages, or add `--for CALL` for those of one station"
            if fetches_pages
            else "Switch on `station_pages` under [addresses] and refresh again"
        )
        lines.append(
            f"The other {lacking:,} US ones are taken as single towers. {again}; or give a page saved from a browser, "
            "or a table of towers, with `--source`."
        )
    return "\n".join(lines)
