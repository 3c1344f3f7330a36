"""The table of the people whom each proposal would leave with little or no radio service, counting FM."""

from am_study.compare.scores import Scores
from exhibits.decision.measures import people
from exhibits.decision.names import short_title
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import WHEN

FULL_RADIUS_PCT, REDUCED_RADIUS_PCT = 100, 75
_NOTICE_PROPOSALS = ("alt_1", "alt_2", "fnprm_2015")
_RADII = {FULL_RADIUS_PCT: "", REDUCED_RADIUS_PCT: ", smaller FM"}


def without_radio_sheet(scores: Scores, words: RunWords) -> ResultSheet:
    """Tabulate the notice's proposals, or the run's own if it has none of them. It has no rows if all are zero."""
    by_key = {(row["scenario"], row["fm_radius_pct"], row["period"]): row for row in scores.aural_losses}
    studied = list(dict.fromkeys(scenario for scenario, _, _ in by_key))
    scenarios = [name for name in _NOTICE_PROPOSALS if name in studied] or studied
    columns = [(scenario, radius_pct) for radius_pct in _RADII for scenario in scenarios]
    labels = {
        "lose_only_service": "Lose their only AM primary or FM service",
        "lose_last_skywave": "Have only skywave service, and lose it",
        "become_underserved": f"Fall below {scores.run.info.well_served} AM primary and FM services",
    }
    rows = [
        (f"{label} {WHEN[period]}", [by_key[*column, period][measure] for column in columns])
        for measure, label in labels.items()
        for period in scores.periods
        if period == "night" or measure != "lose_last_skywave"
    ]
    cells: list[list[Cell]] = []
    if any(any(counts) for _, counts in rows):
        cells = [[label, *map(people, counts)] for label, counts in rows]
    header = (
        "",
        *(short_title(words.title(scenario)) + _RADII[radius_pct] for scenario, radius_pct in columns),
    )
    title = "People who would be left with little or no radio service"
    return ResultSheet(title, header, cells, scores.aural_losses, ("fm_contours", "critical_hours"))
