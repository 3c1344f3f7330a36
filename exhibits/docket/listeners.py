"""The notice's questions about who would gain primary service, and who would lose it."""

from functools import partial

from am_study import Row
from exhibits.docket.outlook import GAIN, LOSS
from exhibits.docket.question import Question, RowFunction, by_scenario, question
from exhibits.docket.stations import most_affected
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, formatted_number, rounded
from exhibits.text.sheet import ResultSheet
from exhibits.text.wording import WHEN, capitalized

_SMALLEST_SHARE_PCT = 0.1


def _night_question(
    docket: Docket, name: str, column: str, listeners: str, table: tuple[ResultSheet, str]
) -> Question:
    """Answer for an area's people if they can be counted once, and for the stations' listeners in any case."""
    outlook = docket.outlook
    by_station = partial(outlook.listeners, column=listeners)
    return question(
        name,
        *table,
        people=outlook.each(partial(outlook.people, column=column)) if docket.counts_each_once else None,
        state=docket.state_name,
        known=outlook.each(partial(by_station, antenna_known=True)),
        single_tower=outlook.each(partial(by_station, antenna_known=False)),
        omitted=outlook.unknown_audiences() if not docket.counts_each_once else "",
    )


def new_service(docket: Docket) -> Question:
    title = "Stations that would gain the most groundwave listeners at night"
    return _night_question(
        docket, "new_service", GAIN, "listeners_gained", most_affected(docket, "people_gained", title)
    )


def lost_service(docket: Docket) -> Question:
    title = "Stations that would lose the most groundwave listeners at night"
    return _night_question(
        docket, "lost_service", LOSS, "listeners_lost", most_affected(docket, "people_lost", title)
    )


def _share(share_pct: float) -> FormattedNumber:
    if 0 < share_pct < _SMALLEST_SHARE_PCT:
        return formatted_number(share_pct, f"under {_SMALLEST_SHARE_PCT}%")
    return formatted_number(share_pct, f"{rounded(share_pct, 2).normalize():f}%")


def losses_by_class(docket: Docket) -> Question | None:
    """Give the share of its listeners that each class would lose. It leaves out stations modeled as a single tower."""
    rows = [row for row in docket.answers["share_lost_by_class"] if row["antenna_known"]]
    shares = {(row["period"], row["station_class"], row["scenario"]): row["lost_pct"] or 0 for row in rows}
    if not any(shares.values()):
        return None

    def share(period: str, station_class: str, scenario: str) -> FormattedNumber:
        return _share(shares.get((period, station_class, scenario), 0))

    table_rows: list[tuple[str, RowFunction]] = []
    hardest_hit: list[Row] = []
    featured = docket.outlook.featured
    for period in ("night", "day", "critical_hours"):
        table_rows += [(f"Class {name} {WHEN[period]}", partial(share, period, name)) for name in "ABCD"]
        figure, worst = max((share(period, name, each), name) for name in "ABCD" for each in featured)
        if figure:
            names = [name for name in featured if share(period, worst, name).text == figure.text]
            hardest_hit.append(
                {
                    "when": capitalized(WHEN[period]),
                    "station_class": worst,
                    "share": figure.text,
                    "under": docket.words.under(names),
                }
            )
    table = by_scenario(
        "Share of today's groundwave listeners that each class would lose", docket, table_rows, ()
    )
    return question(
        "losses_by_class",
        table.with_caveats("critical_hours"),
        sentence("note.losses_by_class"),
        hardest_hit=hardest_hit,
        under=docket.words.under(featured),
    )
