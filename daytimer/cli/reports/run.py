"""What `daytimer run` and `daytimer sweep` print."""

import textwrap
from collections.abc import Iterator

from am_study import Run, Selection
from am_study.console import printable
from daytimer.cli.reports.sample import NAMED_DAYTIMERS, sample_headline
from daytimer.cli.reports.text_table import fitted_table, one_screen, prose, text_table
from exhibits.docket.outlook import GAIN, LOSS, SKYWAVE_LOSS, Outlook
from exhibits.docket.view import Docket
from exhibits.text.cases import case_title
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.rounding import FormattedNumber, formatted_number
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread
from exhibits.text.wording import cell_text, grouped, sentences

_MAX_SWEEP_ROWS = 15
_SCREEN_LINES = 24


def _power(figure: Spread) -> FormattedNumber:
    """Format a night power. Less than 1 W gives no useful service, and is shown as none."""
    return figure.cell("{} W") if figure.high >= 1 else formatted_number(figure.base, "none")


def _named_daytimers(docket: Docket) -> Iterator[list[Cell]]:
    named = [row for row in docket.answers["daytimer_power_by_case"] if row["call_sign"] in NAMED_DAYTIMERS]
    for rows in grouped(named, lambda row: row["facility_id"]).values():
        call = f"{rows[0]['call_sign']}, as one tower" if rows[0]["as_one_tower"] else rows[0]["call_sign"]
        powers = (docket.cases.spread(rows, "permitted_w", "W", scenario=name) for name in docket.proposals)
        yield [f"  {call}", *map(_power, powers)]


def _people(outlook: Outlook) -> Iterator[list[Cell]]:
    """Yield the rows that count people. If any count reaches a million, all are in millions, so that the ranges fit."""
    labels = {GAIN: "gain a local service", LOSS: "lose one", SKYWAVE_LOSS: "lose a Class A skywave"}
    figures = {column: [outlook.people(name, column) for name in outlook.proposals] for column in labels}
    nonzero = {column: each for column, each in figures.items() if any(figure.high for figure in each)}
    if nonzero:
        yield ["People who", *("" for _ in outlook.proposals)]
    for column, each in nonzero.items():
        yield [f"  {labels[column]}", *(figure.cell() for figure in each)]


def _totals(docket: Docket) -> Iterator[list[Cell]]:
    outlook, names = docket.outlook, docket.proposals
    if any(outlook.gainers(name, "daytimers").high for name in names):
        yield ["Daytimers that gain", *(outlook.gainers(name, "daytimers").cell() for name in names)]
        yield ["  their median power", *(_power(outlook.median_w(name)) for name in names)]
    yield from _named_daytimers(docket)
    yield ["All stations that gain", *(outlook.gainers(name).cell() for name in names)]
    yield from _people(outlook)
    if outlook.has_hours:
        yield ["Skywave hours lost, points", *map(outlook.hours_lost, names)]


def headline(run: Run, width: int = 80) -> str:
    """Summarize the run's totals on one screen."""
    if run.info.is_sample:
        return sample_headline(run, width)
    words = RunWords(run)
    if not words.proposals:
        count = len(run.studied_ids)
        parts = [*words.warnings, sentence("run.no_proposal", stations=count), Caveats(words).in_brief()]
        return printable(prose([*parts, sentence("run.next", call="", has_proposals=False)], width))
    docket, caveats = Docket(run, Selection()), Caveats(words)
    outlook, cells = docket.outlook, list(_totals(docket))
    bases = [{"basis": row["basis"]} for row in docket.night_gains if row["gains"]]
    rows = [*bases, *docket.cases.caveats, *outlook.source_rows]
    header = ("At night", *map(words.title, words.proposals))
    caveats.of(ResultSheet("", header, cells, rows, ("prediction",) if outlook.has_hours else ()))
    answer = [
        sentences(docket.extent.totals_warning, outlook.who_gains(brief=True), outlook.balance(brief=True))
    ]
    calls = [station.call_sign for station in docket.stations]
    example = next((call for call in NAMED_DAYTIMERS if call in calls), calls[0])
    closing = [caveats.in_brief(), sentence("run.next", call=example, has_proposals=True)]
    table = fitted_table(header, [list(map(cell_text, row)) for row in cells], width) if cells else ""
    opening = prose([*words.warnings, *answer], width)
    ends = ([proposals_in_words(words, brief=True), *closing], closing)
    return one_screen(_SCREEN_LINES, ([opening, table, prose(end, width)] for end in ends))


def sweep_summary(run: Run, sweep: str) -> str:
    """List an evenly spaced selection of the scenarios that no other beats on both gains and losses."""
    rows = run.rows("FROM sweep_results WHERE sweep = ? ORDER BY lose_any_primary, scenario", sweep)
    counts, caveats = ("gainers", "gain_any_primary", "lose_any_primary"), Caveats(RunWords(run))
    unbeaten = [row for row in rows if row["is_unbeaten"]]
    steps = min(len(unbeaten), _MAX_SWEEP_ROWS) - 1
    spaced = [unbeaten[k * (len(unbeaten) - 1) // max(steps, 1)] for k in range(steps + 1)]
    table = [[row["scenario"], *(f"{row[name]:,}" for name in counts), row["description"]] for row in spaced]
    caveats.of(ResultSheet("", (), [], rows))
    lines = [
        textwrap.fill(
            sentence("sweep.summary", count=len(rows), unbeaten=len(unbeaten), shown=len(spaced)), 100
        ),
        text_table(["scenario", "stations", "people gain", "people lose", "settings"], table),
        sentence("sweep.one_case", case=case_title(rows[0]["case_name"])),
        caveats.in_brief(),
    ]
    return "\n".join(filter(None, lines))
