"""The summary of a selection of stations at night. The site's national, state and channel pages use the same table."""

from functools import partial
from typing import TYPE_CHECKING

from exhibits.docket.daylight import daylight_in_words
from exhibits.docket.outlook import GAIN, LOSS
from exhibits.docket.question import RowFunction, by_antenna, by_scenario
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import ResultSheet

# The commands' reports use this module, and a document loads matplotlib.
if TYPE_CHECKING:
    from exhibits.render.document import Document


def _listener_rows(docket: Docket, label: str, column: str) -> list[tuple[str, RowFunction]]:
    known, single_tower = (
        partial(docket.outlook.listeners, column=column, antenna_known=is_known) for is_known in (True, False)
    )
    return by_antenna(label, known, single_tower, docket)


def service_rows(docket: Docket) -> list[tuple[str, RowFunction]]:
    """Return the rows for the nighttime service that would be gained and lost."""
    rows: list[tuple[str, RowFunction]]
    if docket.counts_each_once:
        rows = [
            ("People who gain primary service", partial(docket.outlook.people, column=GAIN)),
            ("People who lose primary service", partial(docket.outlook.people, column=LOSS)),
        ]
    else:
        rows = [
            *_listener_rows(docket, "Groundwave listeners gained", "listeners_gained"),
            *_listener_rows(docket, "Groundwave listeners lost", "listeners_lost"),
        ]
    return [*rows, *_listener_rows(docket, "Skywave listeners lost", "skywave_listeners_lost")]


def _side_by_side(docket: Docket, has_skywave: bool) -> ResultSheet:
    outlook = docket.outlook

    def median_w(scenario: str) -> float | None:
        figure = outlook.median_w(scenario)
        return figure.cell() if figure.base else None

    rows: list[tuple[str, RowFunction]] = [
        ("Daytimers that gain power", partial(outlook.gainers, kind="daytimers")),
        ("their median power (W)", median_w),
        ("All stations that gain power", outlook.gainers),
        *service_rows(docket),
    ]
    source_rows = [*docket.power_caveats, *outlook.source_rows, *docket.cases.caveats]
    table = by_scenario("What would change at night", docket, rows, source_rows)
    if outlook.count(antenna_known=False):
        table = table.with_caveats("patterns")
    if has_skywave:
        return table.with_caveats("prediction", "listeners")
    return table if docket.counts_each_once else table.with_caveats("listeners")


def add_totals(document: "Document", docket: Docket, with_proposals: bool = True) -> None:
    """Add the summary, the description of the proposals, and the table that compares them."""
    outlook = docket.outlook
    document.add_paragraphs(docket.extent.totals_warning)
    document.add_paragraphs(outlook.describe_listeners(), lead=outlook.who_gains())
    document.add_paragraphs(daylight_in_words(docket))
    if with_proposals:
        document.add_paragraphs(proposals_in_words(docket.words))
    add_side_by_side(document, docket)


def add_side_by_side(document: "Document", docket: Docket) -> None:
    outlook = docket.outlook
    has_skywave = any(outlook.listeners(name, "skywave_listeners_lost").base for name in outlook.proposals)
    note = sentence(
        "note.totals",
        stations=len(docket.stations),
        state=docket.state_name if docket.counts_each_once else "",
        has_skywave=has_skywave,
    )
    document.table(_side_by_side(docket, has_skywave), note)
