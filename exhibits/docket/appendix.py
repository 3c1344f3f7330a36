"""The docket exhibit's appendixes and workbook: the states, the stations, and the rules' count of skywave service."""

from functools import partial

from exhibits.decision.names import short_title
from exhibits.design.costs import totals_by_owner, unit_cost_sheet
from exhibits.docket import alerts, figures, stations
from exhibits.docket.question import by_antenna, by_scenario, listeners
from exhibits.docket.view import Docket
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.statement import Statement
from exhibits.text.cases import condition
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import people_cell
from exhibits.text.sheet import Cell, ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import PERIODS, WHEN, capitalized, grouped

# This many rows fill about two pages.
_MAX_PRINTED_ROWS = 90
_WITH_SKYWAVE_SERVICE = """SELECT case_name, count(*) FILTER (population_before > 0) AS stations FROM audience_cases
    WHERE scenario = 'current' AND service = 'secondary' GROUP BY case_name"""


def _state_sheet(docket: Docket, period: str, proposals: list[str]) -> ResultSheet:
    rows = [
        row
        for row in docket.answers["people_by_proposal"]
        if row["state"] and (row["period"], row["case_name"]) == (period, docket.cases.primary_name)
    ]
    by_state = grouped(rows, lambda row: docket.words.place.state(row["state"]))
    cells: list[list[Cell]] = []
    for state, state_rows in sorted(by_state.items()):
        under = {row["scenario"]: row for row in state_rows}
        counts = [under[name][column] for name in proposals for column in ("people_gaining", "people_losing")]
        if any(counts):
            cells.append([state, *map(people_cell, counts)])
    header = [
        f"{word}, {short_title(docket.words.title(name))}" for name in proposals for word in ("Gain", "Lose")
    ]
    title = f"People who would gain or lose primary service {WHEN[period]}, by state"
    return ResultSheet(title, ("State", *header), cells, rows)


def _add_states(document: Document, docket: Docket) -> None:
    if docket.scope.is_nation and docket.counts_each_once:
        document.heading("Appendix: the states")
        document.table(_state_sheet(docket, "night", docket.outlook.featured), sentence("note.states"))
        for period in PERIODS:
            document.to_workbook(_state_sheet(docket, period, docket.outlook.proposals))


def _add_maps(document: Document, docket: Docket) -> None:
    """Map the stations that gain. Proposals that would have the same map share one."""
    gaining = grouped((row for row in docket.night_gains if row["gains"]), lambda row: row["scenario"])
    by_map = grouped(
        (name for name in docket.outlook.featured if len(gaining.get(name, ())) > 1),
        lambda name: tuple((row["facility_id"], row["power_band"]) for row in gaining[name]),
    )
    for names in by_map.values():
        gains = gaining[names[0]]
        document.picture(
            f"gainers-{names[0]}",
            figures.gainers_map(docket.run, gains, docket.region),
            "chart.gainers",
            sorted({row["basis"] for row in gains}),
            under=docket.words.under(names),
            count=len(gains),
            single_towers=sum(row["as_one_tower"] for row in gains),
        )


def _translator_sheet(docket: Docket) -> ResultSheet:
    rows = [row for row in docket.answers["daytimer_translators"] if row["scenario"] == docket.proposals[0]]
    columns: dict[str, ColumnSpec] = {
        "Station": "call_sign",
        "Community": docket.words.place,
        "Community has no full-time station": "is_only_local_station",
        "Has an FM translator": "has_translator",
        "Translator": "translator_call_sign",
        "How it was identified": "translator_basis",
    }
    is_known = any(row["has_translator"] is not None for row in rows)
    return sheet("Daytimers and their FM translators", rows if is_known else [], columns)


def _add_stations(document: Document, docket: Docket) -> None:
    """Print each list that is short enough, and put the others in the workbook."""
    lists = [
        build(docket) for build in (stations.night_gains, stations.skywave_losses, stations.losing_alerts)
    ]
    long_lists = [table for table, _ in lists if len(table.cells) > _MAX_PRINTED_ROWS]
    entry_points, _ = alerts.entry_point_rows(docket)
    changes = docket.answers["changes_by_station"]
    losing_usable, losing_clear = (
        {row["facility_id"] for row in changes if row[f"loses_alerts_at_{grade_db}_db"]}
        for grade_db in (14, 20)
    )
    document.heading("Appendix: the stations")
    document.write(
        "docket.appendix",
        has_entry_points=bool(entry_points),
        losing_usable=len(losing_usable),
        losing_only_clear=len(losing_clear - losing_usable),
        long_lists=[(table.title, len(table.cells)) for table in long_lists],
    )
    for table, note in lists:
        add = document.to_workbook if table in long_lists else document.table
        add(table, note)
    _add_maps(document, docket)
    for period in PERIODS:
        document.to_workbook(stations.every_station(docket, period))
    if entry_points:
        title = "Every AM Primary Entry Point"
        document.to_workbook(alerts.entry_point_sheet(docket, title, entry_points, docket.outlook.proposals))
    document.to_workbook(_translator_sheet(docket))


def _add_notes(document: Document, docket: Docket, statement: Statement) -> None:
    """Add the filer's notes on a licensee's stations."""
    calls = sorted(station.call_sign for station in docket.stations) if docket.scope.licensee else []
    statement.validate_notes(calls)
    for call in calls:
        if note := statement.note_on(call):
            document.heading(call, 2)
            document.add_paragraphs(*note)


def _add_rules_count(document: Document, docket: Docket) -> None:
    rows = docket.answers["skywave_by_the_rules"]
    losing = {row["facility_id"]: row for row in rows if row["listeners_lost"]}.values()
    if not losing:
        return

    def lost(is_known: bool, scenario: str) -> Cell:
        return listeners(rows, "listeners_lost", scenario=scenario, antenna_known=is_known).cell()

    def calls(is_known: bool) -> list[str]:
        return sorted(row["call_sign"] for row in losing if row["antenna_known"] == is_known)

    today = [row for row in rows if row["scenario"] == "current"]
    serving = docket.cases.spread(docket.answers.rows(_WITH_SKYWAVE_SERVICE), "stations", "stations")
    extremes = [extreme(serving.by_case, key=serving.by_case.__getitem__) for extreme in (max, min)]
    document.heading("Appendix: skywave service by the rules' test")
    document.write(
        "docket.rules_count",
        table=reference("rules-count"),
        stations=len(today),
        serving=int(serving.base),
        extremes=[
            (int(serving.by_case[case]), condition(docket.run, case))
            for case in extremes
            if serving.by_case[case] != serving.base
        ],
        has_only_service_counts=docket.counts_each_once and docket.extent.is_whole_band,
        known=calls(True),
        single_tower=calls(False),
    )
    table_rows = by_antenna("Listeners lost", partial(lost, True), partial(lost, False), docket)
    table = by_scenario("Skywave service lost by the rules' all-or-nothing test", docket, table_rows, ())
    document.table(table.with_caveats("listeners"), key="rules-count")


def _add_costs(document: Document, docket: Docket) -> None:
    if unit_costs := docket.unit_costs:
        costs = unit_costs.of_daytimers(docket.answers)
        document.heading("Appendix: unit costs")
        document.table(unit_cost_sheet(unit_costs))
        document.to_workbook(totals_by_owner(costs), sentence("note.costs"))
        columns = {capitalized(name.replace("_", " ")): name for name in costs[0] if name != "caveat"}
        document.to_workbook(sheet("Cost of each design", costs, columns))


def add_appendixes(document: Document, docket: Docket, statement: Statement) -> None:
    _add_states(document, docket)
    _add_stations(document, docket)
    _add_notes(document, docket, statement)
    _add_rules_count(document, docket)
    _add_costs(document, docket)
