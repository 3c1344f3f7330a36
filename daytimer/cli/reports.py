"""What a run and a sweep print, and the notes that follow any result."""

from collections.abc import Sequence

from daytimer.cli.text_table import text_table
from exhibits.sheet import Sheet
from exhibits.wording import BASES
from warehouse.store import SCENARIO_ORDER, Connection, latest_run, rows

_POWER_BANDS = ("1-10 W", "10-100 W", "100-250 W", "250 W up")


def _run_notes(connection: Connection) -> list[str]:
    run = latest_run(connection)
    narrowed = run["frequencies"] and f"only these frequencies were studied: {run['frequencies']} kHz"
    return [note for note in (run["caveat"], narrowed) if note]


def run_notes(connection: Connection) -> list[str]:
    return [f"Note: {note}." for note in _run_notes(connection)]


def run_caveats(connection: Connection) -> list[str]:
    """The same one by one, as a sheet gives its own."""
    return [caveat for note in _run_notes(connection) for caveat in note.split("; ")]


def basis_key(bases: set[str]) -> list[str]:
    return [f"{basis}: {meaning}." for basis, meaning in BASES.items() if basis in bases]


def sheet_notes(sheets: Sequence[Sheet]) -> list[str]:
    caveats = sorted({caveat for each in sheets for caveat in each.caveats})
    bases = {basis for each in sheets for basis in each.bases}
    return basis_key(bases) + [f"Note: {caveat}." for caveat in caveats]


def headline(connection: Connection) -> str:
    totals = rows(
        connection,
        """SELECT count(*) AS studied, count(*) FILTER (is_daytimer) AS daytimers,
            count(*) FILTER (channel_type = 'regional' AND basis <> 'licensed') AS rough
        FROM night_power JOIN stations USING (facility_id) WHERE scenario = 'current'""",
    )[0]
    found = rows(connection, "SELECT * FROM night_headline")
    table = []
    for scenario in rows(
        connection,
        f"SELECT scenario FROM scenarios WHERE scenario <> 'current' AND NOT is_swept ORDER BY {SCENARIO_ORDER}",
    ):
        name = scenario["scenario"]
        counts = {
            (row["basis"], row["power_band"]): row["stations"] for row in found if row["scenario"] == name
        }
        for basis in [basis for basis in BASES if any(key[0] == basis for key in counts)] or ["-"]:
            by_band = [counts.get((basis, band), 0) for band in _POWER_BANDS]
            table.append([name, basis, *map(str, by_band), str(sum(by_band))])
    lines = [
        f"Studied {totals['studied']:,} Class B and D stations, {totals['daytimers']:,} of them daytimers."
    ]
    if table:
        lines += ["", "Daytimers that gain 1 W or more at night, by the power they could run:"]
        lines += [text_table(["scenario", "basis", *_POWER_BANDS, "all"], table), ""]
    lines += basis_key({row["basis"] for row in found})
    if totals["rough"]:
        lines.append(
            f"Results for {totals['rough']:,} stations on regional channels lack tower data, and are rough."
        )
    return "\n".join(lines + run_notes(connection))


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
    return "\n".join(lines + [f"Note: {note}." for note in (found[0]["caveat"] or "").split("; ") if note])
