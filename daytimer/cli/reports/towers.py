"""Reports how many directional operations have tower data, from which source, and how to get the rest."""

from collections import Counter

from am_study import Row, Run
from exhibits.text.paragraphs import sentence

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
    return sentence(
        "trial.tower_coverage",
        who=who,
        with_towers=by_source.total(),
        total=sum(row["operations"] for row in rows),
        sources=[f"{count:,} from {name}" for name, count in by_source.most_common()],
    )


def tower_report(run: Run, fetches_pages: bool) -> str:
    """Return the lines that end a refresh."""
    rows = run.rows(_DIRECTIONAL)
    us, foreign = ([row for row in rows if row["is_us"] == is_us] for is_us in (True, False))
    lines = [_coverage_sentence("US", us)]
    if foreign:
        lines.append(_coverage_sentence("foreign", foreign))
    if flagged := sum(row["operations"] for row in rows if row["antenna_status"] == "flagged"):
        lines.append(sentence("trial.flagged_towers", count=flagged))
    if lacking := sum(row["operations"] for row in us if row["antenna_status"] in (None, "flagged")):
        lines.append(sentence("trial.missing_towers", count=lacking, fetches_pages=fetches_pages))
    return "\n".join(lines)
