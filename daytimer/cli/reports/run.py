"""What a run and a sweep print, and the notes that follow any result."""

from collections.abc import Sequence
from functools import partial

from daytimer.cli.reports.text_table import prose, text_table
from exhibits.docket.outlook import NATION, Outlook
from exhibits.text.cases import BASE, Cases
from exhibits.text.extent import Extent
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet
from exhibits.text.wording import BASES
from flows.steps.console import printable
from warehouse.caveats import LISTED_CAVEAT, NARROWED_CAVEAT, NO_TOWERS_CAVEAT
from warehouse.earlier import methods_warning
from warehouse.store import Connection, latest_run, rows

_POWER_BANDS = ("1-10 W", "10-100 W", "100-250 W", "250 W up")


def _run_notes(connection: Connection) -> list[str]:
    run = latest_run(connection)
    narrowed = run["frequencies"] and f"only these frequencies were studied: {run['frequencies']} kHz"
    return [note for note in (run["caveat"], narrowed) if note]


def run_notes(connection: Connection) -> list[str]:
    notes = [f"Note: {note}." for note in _run_notes(connection)]
    words = RunWords.of(connection)
    lead = words.lead_note if words.lead_name != BASE else ""
    return list(filter(None, [methods_warning(connection), lead, *notes, words.baseline_warning]))


def run_caveats(connection: Connection) -> list[str]:
    """The run's caveats one by one, as a sheet gives its own."""
    return [caveat for note in _run_notes(connection) for caveat in note.split("; ")]


def basis_key(bases: set[str]) -> list[str]:
    return [f"{basis}: {meaning}." for basis, meaning in BASES.items() if basis in bases]


def sheet_notes(sheets: Sequence[Sheet]) -> list[str]:
    caveats = sorted({caveat for each in sheets for caveat in each.caveats})
    bases = {basis for each in sheets for basis in each.bases}
    return basis_key(bases) + [f"Note: {caveat}." for caveat in caveats]


def headline(connection: Connection, width: int = 100) -> str:
    totals = rows(
        connection,
        """SELECT count(*) AS studied, count(*) FILTER (is_daytimer) AS daytimers,
            count(*) FILTER (channel_type = 'regional' AND basis <> 'licensed') AS rough
        FROM night_power JOIN stations USING (facility_id) WHERE scenario = 'current'""",
    )[0]
    found = rows(connection, "SELECT * FROM night_headline")
    words, people = RunWords.of(connection), rows(connection, NATION)
    table = []
    for name in words.proposals:
        counts = {
            (row["basis"], row["power_band"]): row["stations"] for row in found if row["scenario"] == name
        }
        for basis in [basis for basis in BASES if any(key[0] == basis for key in counts)] or ["-"]:
            by_band = [counts.get((basis, band), 0) for band in _POWER_BANDS]
            table.append([name, basis, *map(str, by_band), str(sum(by_band))])
    lines = [prose([warning], width)] if (warning := methods_warning(connection)) else []
    lines += [
        f"Studied {totals['studied']:,} Class B and D stations, {totals['daytimers']:,} of them daytimers."
    ]
    if table:
        lines += filter(None, [prose([Extent.of(connection).of_totals, words.lead_note], width)])
        findings = Outlook(Cases(connection), words, partial(rows, connection), people).findings()
        lines += [f"\n{heading}:\n{prose(each, width)}" for heading, each in findings.items()]
        lines += [
            "",
            f"Daytimers that gain 1 W or more at night in {words.lead}, by the power they could run:",
        ]
        lines += [text_table(["scenario", "basis", *_POWER_BANDS, "all"], table), ""]
    lines += basis_key({row["basis"] for row in found})
    if totals["rough"]:
        lines.append(
            f"Results for {totals['rough']:,} stations on regional channels lack tower data, and are rough."
        )
    of_people = Sheet("", (), [], [row for row in people if row["scenario"] in words.proposals]).caveats
    of_people -= {LISTED_CAVEAT, NARROWED_CAVEAT, *[NO_TOWERS_CAVEAT] * bool(totals["rough"])}  # said above
    lines += [f"Note: {caveat}." for caveat in dict.fromkeys([*run_caveats(connection), *sorted(of_people)])]
    if table:
        lines.append("`daytimer sql gains_by_case` gives the figures in each case.")
    return printable("\n".join(lines))


def sweep_summary(connection: Connection, sweep: str) -> str:
    found = rows(connection, "FROM sweep_results WHERE sweep = ? ORDER BY lose_any_primary, scenario", sweep)
    counts = ("gainers", "gain_any_primary", "lose_any_primary")
    table = [
        [row["scenario"], *(f"{row[name]:,}" for name in counts), row["description"]]
        for row in found
        if row["is_unbeaten"]
    ]
    lines = [
        f"Of {len(found)} settings, no other beats these on both people gained and people lost (see sweep_results):"
    ]
    lines.append(text_table(["scenario", "stations", "people gain", "people lose", "settings"], table))
    lines.append(
        f"The sweep is of the case {found[0]['case_name']} alone, so it has no range. "
        "To get one, add a setting to the run as a scenario."
    )
    return "\n".join(lines + [f"Note: {note}." for note in (found[0]["caveat"] or "").split("; ") if note])
