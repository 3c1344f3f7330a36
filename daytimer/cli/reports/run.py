"""What `daytimer run` and `daytimer sweep` print."""

from collections.abc import Iterator, Sequence
from functools import partial

from am_study import Row, Run, Selection
from am_study.console import printable
from daytimer.cli.reports.sample import NAMED_DAYTIMERS, sample_headline
from daytimer.cli.reports.text_table import fitted_table, one_screen, prose, table_text
from exhibits.docket.by_proposal import still_proposed, under_each
from exhibits.docket.question import RowFunction
from exhibits.docket.totals import service_rows
from exhibits.docket.view import Docket
from exhibits.text.cases import case_title
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.places import town_name
from exhibits.text.rounding import people_cell
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.spread import Spread
from exhibits.text.table import as_table
from exhibits.text.wording import cell_text, sentences, watts

_MAX_SWEEP_ROWS = 15
_SCREEN_LINES = 24
# A median below this is called little. Class B status takes 250 W.
_LITTLE_POWER_W = 100


def _power(power_w: float | None) -> str:
    """Format a night power. Less than 1 W gives no useful service, and is shown as none."""
    return watts(power_w) if power_w and power_w >= 1 else "none"


def _named_daytimers(docket: Docket, proposals: Sequence[str]) -> Iterator[list[str]]:
    """Yield a row for each daytimer that the notice names. One with a known antenna comes first."""
    stations = {each.facility_id: each for each in docket.stations if each.call_sign in NAMED_DAYTIMERS}
    changes = [
        [by_key[name, "night"] for name in proposals]
        for by_key in docket.run.changes(list(stations)).values()
    ]
    for each in sorted(changes, key=lambda each: not each[0].antenna_known):
        first = each[0]
        label = ", ".join(filter(None, (first.call_sign, town_name(stations[first.facility_id].city))))
        if first.antenna_known:
            label += f" ({_power(first.allowed_today_w)} allowed today)"
        else:
            label += ", modeled as a single tower"
        yield [label, *(_power(change.allowed_w) for change in each)]


def _totals(docket: Docket, proposals: Sequence[str]) -> Iterator[list[str]]:
    """Yield the rows of totals, except those that are zero throughout."""
    daytimers = partial(docket.outlook.stations, is_daytimer=True)
    rows: list[tuple[str, RowFunction]] = [
        ("Daytimers that gain power", daytimers),
        ("to 50 W or more", partial(daytimers, column="gaining_to_50_w")),
        ("that cannot run even 1 W today", partial(daytimers, column="gaining_from_under_1_w")),
        *service_rows(docket),
    ]
    if not docket.outlook.count(is_daytimer=True):
        rows.insert(0, ("Stations that gain power", docket.outlook.gainers))
    for label, figure in rows:
        cells = [value.cell() if isinstance(value, Spread) else value for value in map(figure, proposals)]
        if any(cells):
            yield [f"  {label}" if label[0].islower() else label, *map(cell_text, cells)]


def _median_in_words(docket: Docket) -> str:
    medians = docket.outlook.each(docket.outlook.median_w).figures
    return sentence(
        "run.median",
        medians=under_each(docket.words, lambda name: str(medians[name]) if medians[name].base else ""),
        is_little=all(median.base < _LITTLE_POWER_W for median in medians.values()),
    )


def _assumptions_in_words(docket: Docket, proposals: Sequence[str]) -> str:
    outlook = docket.outlook
    counts = [outlook.gainers(name, "daytimers") for name in outlook.featured]
    most = max(counts, key=lambda count: count.base)
    with_rollback = [name for name in proposals if outlook.includes_rollback(name)]
    return sentences(
        sentence(
            "run.assumptions",
            with_rollback=docket.words.names(with_rollback),
            count=len(with_rollback),
            is_both=with_rollback == ["alt_1", "alt_2"],
            daytimers=most if most.base and len(docket.cases.names) > 1 else None,
        ),
        outlook.balance(brief=True),
    )


def headline(run: Run, width: int = 80) -> str:
    """Summarize the run's nighttime totals on one screen."""
    if run.info.is_sample:
        return sample_headline(run, width)
    words = RunWords(run)
    caveats = Caveats(words)
    if not words.proposals:
        count = len(run.studied_ids)
        parts = [*words.warnings, sentence("run.no_proposal", stations=count), caveats.in_brief()]
        return printable(prose([*parts, sentence("run.next", call="", has_proposals=False)], width))
    docket = Docket(run, Selection())
    outlook, proposals = docket.outlook, still_proposed(docket.proposals)
    rows = [*_totals(docket, proposals), *_named_daytimers(docket, proposals)]
    table = fitted_table(("Nighttime", *map(words.title, proposals)), rows, width) if rows else ""
    answer = sentences(docket.extent.totals_warning, outlook.who_gains(brief=True), _median_in_words(docket))
    caveats.add_from(ResultSheet("", (), [], [*docket.cases.caveats, *outlook.source_rows]))
    has_skywave = any(outlook.listeners(name, "skywave_listeners_lost").base for name in proposals)
    calls = [station.call_sign for station in docket.stations]
    example = next((call for call in reversed(NAMED_DAYTIMERS) if call in calls), calls[0])
    opening = prose([*words.warnings, answer], width)
    closing = sentences(
        _assumptions_in_words(docket, proposals),
        sentence("run.skywave") if has_skywave else "",
        "" if outlook.has_population else outlook.unknown_audiences(),
        caveats.in_brief(),
    )
    ends = ([closing, sentence("run.next", call=example, has_proposals=True)], [closing])
    return one_screen(_SCREEN_LINES, ([opening, table, prose(end, width)] for end in ends))


def _evenly_spaced(rows: Sequence[Row], count: int) -> Sequence[Row]:
    if len(rows) <= count:
        return rows
    return [rows[index * (len(rows) - 1) // (count - 1)] for index in range(count)]


def sweep_summary(run: Run, sweep: str, width: int = 80) -> str:
    """List an evenly spaced selection of the scenarios that no other beats on both gains and losses."""
    rows = run.rows("FROM sweep_results WHERE sweep = ? ORDER BY lose_any_primary, scenario", sweep)
    words = RunWords(run)
    caveats = Caveats(words)
    unbeaten = [row for row in rows if row["is_unbeaten"]]
    shown = _evenly_spaced(unbeaten, _MAX_SWEEP_ROWS)
    columns: dict[str, ColumnSpec] = {
        "Scenario": "scenario",
        "Stations gaining": "gainers",
        "People gaining": lambda row: people_cell(row["gain_any_primary"]),
        "People losing": lambda row: people_cell(row["lose_any_primary"]),
        "Settings": "description",
    }
    table = table_text(as_table(sheet("", shown, columns), words, caveats), width)
    opening = sentence("sweep.summary", count=len(rows), unbeaten=len(unbeaten), shown=len(shown))
    closing = sentences(sentence("sweep.one_case", case=case_title(rows[0]["case_name"])), caveats.in_brief())
    return printable("\n\n".join((prose([opening], width), table, prose([closing], width))))
