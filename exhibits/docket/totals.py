"""The docket exhibit's first page. The site's national, state and channel pages use the same table."""

from exhibits.docket.daylight import daylight_in_words
from exhibits.docket.outlook import GAIN, LOSS, SKYWAVE_LOSS
from exhibits.docket.question import RowFunction, by_scenario
from exhibits.docket.view import Docket
from exhibits.render.document import Document
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import ResultSheet
from exhibits.text.wording import sentences


def _side_by_side(docket: Docket) -> ResultSheet:
    outlook = docket.outlook
    noun = "People" if docket.counts_each_once else "Listeners"
    table_rows: dict[str, RowFunction] = {
        "Daytimers that gain": lambda scenario: outlook.gainers(scenario, "daytimers"),
        "their median power, W": outlook.median_w,
        "All stations that gain": outlook.gainers,
        f"{noun} who gain a local service": lambda scenario: outlook.people(scenario, GAIN),
        f"{noun} who lose one": lambda scenario: outlook.people(scenario, LOSS),
        f"{noun} who lose a Class A skywave": lambda scenario: outlook.people(scenario, SKYWAVE_LOSS),
    }
    if outlook.has_hours:
        table_rows["Clear skywave hours lost, points"] = outlook.hours_lost
    gainers = [row for row in docket.night_gains if row["gains"]]
    table = by_scenario(
        "What would change at night",
        docket,
        table_rows,
        [*gainers, *outlook.source_rows, *docket.cases.caveats],
    )
    return table.with_caveats("am_only", *docket.counting, *(["prediction"] if outlook.has_hours else []))


def add_totals(document: Document, docket: Docket, with_proposals: bool = True) -> None:
    """Add the summary, the description of the proposals, and the table that compares them."""
    outlook = docket.outlook
    document.add_paragraphs(docket.extent.totals_warning)
    document.add_paragraphs(
        sentences(outlook.describe_listeners(), daylight_in_words(docket)), lead=outlook.who_gains()
    )
    # When a warning is printed, the page has room for only the brief description.
    if with_proposals:
        document.add_paragraphs(
            proposals_in_words(
                docket.words, brief=bool(docket.extent.totals_warning or docket.words.warnings)
            )
        )
    add_side_by_side(document, docket)


def add_side_by_side(document: Document, docket: Docket) -> None:
    note = sentence(
        "note.totals",
        words=docket.words,
        stations=len(docket.stations),
        once=docket.counts_each_once,
        state=docket.state_name,
        has_hours=docket.outlook.has_hours,
    )
    document.table(_side_by_side(docket), note)
