"""The docket's first page, which the site's pages for the nation, a state and a channel share."""

from exhibits.docket.outlook import GAIN, LOSS, SKYWAVE_LOSS
from exhibits.docket.question import by_scenario
from exhibits.docket.view import Docket
from exhibits.render.document import Document
from exhibits.text.sheet import Sheet
from exhibits.text.wording import counted


def _side_by_side(docket: Docket) -> Sheet:
    outlook = docket.outlook
    assumed = [row for row in docket.night_gains if row["gains"] and row["basis"] == "assumed_pattern"]
    return by_scenario(
        f"The alternatives side by side: {docket.words.lead}, and the range",
        docket,
        {
            "Daytimers that gain night power": lambda s: outlook.gainers(s, "daytimers").cell_with_range(),
            "All stations that gain at night": lambda s: outlook.gainers(s).cell_with_range(),
            "of them, on an assumed pattern": lambda s: sum(row["scenario"] == s for row in assumed),
            "People who gain a primary service": lambda s: outlook.people(s, GAIN).cell_with_range(),
            "People who lose a primary service": lambda s: outlook.people(s, LOSS).cell_with_range(),
            "People who lose a skywave service": lambda s: outlook.people(s, SKYWAVE_LOSS).cell_with_range(),
        },
        [*assumed, *docket.people_rows, *docket.cases.caveats],
    )


def _counting(docket: Docket) -> str:
    if not docket.counts_each_once:
        return "People are these stations' listeners, and count once for each station."
    return (
        "People are the state's residents, and gain or lose any studied station."
        if docket.scope.state
        else ""
    )


def _add_coverage(document: Document, docket: Docket) -> None:
    daytimers = len({row["facility_id"] for row in docket.night_gains if row["is_daytimer"]})
    document.say(
        f"This study covers {counted(len(docket.stations), 'US AM station')}, including "
        f"{counted(daytimers, 'daytimer')} with no night power.",
        docket.extent.of_totals,
        _counting(docket),
        docket.words.lead_note,
    )


def add_totals(document: Document, docket: Docket) -> None:
    """What is covered, the findings, and the alternatives side by side."""
    _add_coverage(document, docket)
    for lead, findings in docket.outlook.findings().items():
        document.say(*findings, lead=f"{lead}.")
    document.table(
        _side_by_side(docket),
        "A gain is a watt or more over today's rules. People are counted at night, with every gainer on the air"
        + ", each once in a row" * docket.counts_each_once
        + ". FM service is not counted.",
    )
