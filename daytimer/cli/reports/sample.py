"""What `daytimer run` and `daytimer station` print for the built-in sample.

The sample holds every station that limits its daytimers at night in the primary case, and no Census data. So these
reports give those daytimers' night power and nothing else: its day powers, ranges and audiences would be wrong.
"""

from collections.abc import Sequence

from am_study import Row, Run, Station
from am_study.console import printable
from daytimer.cli.reports.text_table import caveats_text, fitted_table, prose, table_text
from exhibits.station.answer import identify_station
from exhibits.station.first_table import power_cell
from exhibits.station.local_answer import LocalAnswer
from exhibits.station.measures import StationMeasures
from exhibits.station.results import Results
from exhibits.station.tables import StationTables, night_limit_sheet
from exhibits.text.caveats import Caveats
from exhibits.text.outcomes import largest
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_order, proposals_in_words
from exhibits.text.run_words import RunWords
from exhibits.text.spread import without_cases
from exhibits.text.table import as_table
from exhibits.text.wording import cell_text, grouped, sentences

# The two daytimers that the notice names, in its note 7.
NAMED_DAYTIMERS = ("WMIC", "WUMY")
_MOST_ROWS = 6
_DAYTIMERS = f"""SELECT n.facility_id, n.call_sign, scenario, permitted_w, binding_facility_id,
        coalesce(gains, false) AS gains,
        n.facility_id IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night') AS is_single_tower_model
    FROM night_power AS n JOIN stations AS s USING (facility_id)
    LEFT JOIN (SELECT facility_id, scenario, gains FROM night_gains) USING (facility_id, scenario)
    WHERE s.is_daytimer
    ORDER BY n.call_sign NOT IN {NAMED_DAYTIMERS}, n.call_sign"""


def _daytimers(run: Run) -> list[list[Row]]:
    """Return each daytimer's rows, one for each scenario."""
    rows = run.without_sweeps(run.rows(_DAYTIMERS))
    return list(grouped(rows, lambda row: row["facility_id"]).values())


def _power_table(daytimers: Sequence[Sequence[Row]], words: RunWords, width: int) -> str:
    scenarios = ("current", *proposals_in_order(words))
    lines = []
    for rows in daytimers:
        label = rows[0]["call_sign"]
        if rows[0]["is_single_tower_model"]:
            label += ", modeled as a single tower"
        powers_w = {row["scenario"]: row["permitted_w"] for row in rows}
        lines.append([label, *(cell_text(power_cell(powers_w[name])) for name in scenarios)])
    return fitted_table(("Nighttime power (W)", *map(words.title, scenarios)), lines, width) if lines else ""


def sample_headline(run: Run, width: int) -> str:
    """Report the nighttime power of the sample's daytimers."""
    words = RunWords(run)
    daytimers = _daytimers(run)
    gaining = {
        name: sum(row["gains"] for rows in daytimers for row in rows if row["scenario"] == name)
        for name in words.proposals
    }
    opening = sentence(
        "sample.headline",
        stations=len(run.rows("SELECT facility_id FROM stations")),
        daytimers=len(daytimers),
        most=largest(words, lambda name: without_cases(gaining[name], "stations")) if gaining else None,
        shown=min(len(daytimers), _MOST_ROWS),
    )
    closing = [
        proposals_in_words(words, brief=True) if words.proposals else "",
        sentences(
            sentence("sample.limits", has_powers=bool(daytimers)),
            sentence("sample.next", call=daytimers[0][0]["call_sign"] if daytimers else ""),
        ),
    ]
    parts = [
        prose([*words.warnings, opening], width),
        _power_table(daytimers[:_MOST_ROWS], words, width),
        *(prose([paragraph], width) for paragraph in closing),
    ]
    return printable("\n\n".join(filter(None, parts)))


def sample_station_report(run: Run, station: Station, *, full: bool, width: int) -> str:
    """Report a daytimer's nighttime power. For any other station, report that of the daytimers that it limits."""
    facility_id = station.facility_id
    tables = StationTables(run, facility_id, Results(run, [facility_id], primary_case_only=True))
    words, daytimers = tables.words, _daytimers(run)
    details = [tables.facilities()]
    if shown := [rows for rows in daytimers if rows[0]["facility_id"] == facility_id]:
        finding = LocalAnswer(StationMeasures(tables, station)).night_power()
        if "night" in tables.unknown_arrays:
            finding = sentences(finding, sentence("sample.single_tower", call=station.call_sign))
        details.append(night_limit_sheet(tables.select("night_limits", "rank = 1"), words))
    else:
        shown = [rows for rows in daytimers if any(row["binding_facility_id"] == facility_id for row in rows)]
        finding = sentence(
            "sample.other_station",
            call=station.call_sign,
            is_daytimer=station.is_daytimer,
            limited=len(shown),
        )
    closing = [
        proposals_in_words(words, not full, station) if shown and words.proposals else "",
        sentences(sentence("sample.limits", has_powers=bool(shown)), sentence("sample.next", call="")),
    ]
    parts = [
        prose([identify_station("station.heading", tables, station)], width),
        prose([*words.warnings, finding], width),
        _power_table(shown, words, width),
    ]
    if full:
        caveats = Caveats(words)
        parts += [table_text(as_table(each, words, caveats), width) for each in details]
        parts.append(caveats_text(caveats, width))
    parts += [prose([paragraph], width) for paragraph in closing]
    return printable("\n\n".join(filter(None, parts)))
