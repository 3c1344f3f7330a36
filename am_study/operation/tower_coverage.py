"""Counts the directional operations that have tower data."""

from collections import Counter

from pydantic import BaseModel

from am_study.run.stored import StoredRun

_DIRECTIONAL = """SELECT o.country = 'US' AS is_us, a.antenna_status, s.kind, count(*) AS operations
    FROM operations AS o LEFT JOIN antennas AS a USING (facility_id, period)
    LEFT JOIN sources AS s ON s.source = a.source WHERE o.directional GROUP BY ALL ORDER BY ALL"""
_SOURCES = {"station_page": "station pages", "lms": "LMS", "cdbs": "CDBS", "antenna_table": "your tables"}


class TowerCoverage(BaseModel, frozen=True):
    """The directional operations of the US or the foreign stations. `flagged` have tower data that failed a check."""

    stations: str
    directional: int
    with_towers: int
    flagged: int
    by_source: dict[str, int]


def _source_name(kind: str) -> str:
    return next((name for start, name in _SOURCES.items() if kind.startswith(start)), kind)


def tower_coverage(run: StoredRun) -> list[TowerCoverage]:
    """Return the coverage of the US stations, and then of the foreign stations."""
    every_row = run.rows(_DIRECTIONAL)
    coverage = []
    for stations in ("US", "foreign"):
        rows = [row for row in every_row if row["is_us"] == (stations == "US")]
        by_source: Counter[str] = Counter()
        for row in rows:
            if row["antenna_status"] not in (None, "flagged"):
                by_source[_source_name(row["kind"])] += row["operations"]
        coverage.append(
            TowerCoverage(
                stations=stations,
                directional=sum(row["operations"] for row in rows),
                with_towers=by_source.total(),
                flagged=sum(row["operations"] for row in rows if row["antenna_status"] == "flagged"),
                by_source=dict(by_source.most_common()),
            )
        )
    return coverage
