"""Reports how many directional operations have tower data, from which source, and how to get the rest."""

from collections.abc import Sequence

from am_study.operation.tower_coverage import TowerCoverage
from exhibits.text.paragraphs import sentence


def coverage_sentences(coverage: Sequence[TowerCoverage]) -> list[str]:
    return [
        sentence(
            "trial.tower_coverage",
            who=each.stations,
            with_towers=each.with_towers,
            total=each.directional,
            sources=[f"{count:,} from {name}" for name, count in each.by_source.items()],
        )
        for each in coverage
        if each.directional or each.stations == "US"
    ]


def tower_report(coverage: Sequence[TowerCoverage], fetches_pages: bool) -> str:
    """Return the lines that end a refresh."""
    us = coverage[0]
    lines = coverage_sentences(coverage)
    if flagged := sum(each.flagged for each in coverage):
        lines.append(sentence("trial.flagged_towers", count=flagged))
    if lacking := us.directional - us.with_towers:
        lines.append(sentence("trial.missing_towers", count=lacking, fetches_pages=fetches_pages))
    return "\n".join(lines)
