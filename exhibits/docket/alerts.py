"""The notice's questions about emergency alerts."""

from functools import partial

from am_study import Row
from exhibits.decision.names import short_title
from exhibits.docket.by_proposal import ByProposal
from exhibits.docket.question import Question, RowFunction, by_scenario, question
from exhibits.docket.stations import MAX_RANKED_ROWS, station_columns
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped

_GRADES = {14: "usable", 20: "clear"}


def monitoring_stations(docket: Docket) -> Question | None:
    """Count the selected stations that could no longer monitor any entry point."""
    if not docket.extent.is_whole_band:
        return question("alerts", extent=docket.extent)
    rows = docket.answers["alert_reliability_by_case"]
    if not rows:
        return None

    def count(column: str, grade_db: int, scenario: str) -> Spread:
        return docket.cases.spread(rows, column, "stations", scenario=scenario, grade_db=grade_db)

    table_rows: list[tuple[str, RowFunction]] = []
    grades: dict[str, Row] = {}
    for grade_db, word in _GRADES.items():
        lost = partial(count, "fall_below_half", grade_db)
        single_tower = partial(count, "from_single_tower", grade_db)
        table_rows.append((f"Lose a {word} signal ({grade_db} dB)", lost))
        if any(single_tower(name).base for name in docket.proposals):
            table_rows += [
                ("best entry point has a known antenna", partial(count, "from_known_antenna", grade_db)),
                ("best entry point is modeled as a single tower", single_tower),
            ]
        grades[word] = {
            "today": count("reached_today", grade_db, "current"),
            "lost": docket.outlook.each(lost),
            "single_tower": docket.outlook.each(single_tower),
        }
    title = "Stations that could no longer monitor any AM Primary Entry Point at night"
    table = by_scenario(title, docket, table_rows, docket.cases.caveats)
    return question(
        "alerts",
        table.with_caveats("prediction", "am_only"),
        sentence("note.alerts", is_split=len(table_rows) > len(_GRADES)),
        extent=docket.extent,
        stations=rows[0]["stations"],
        entry_points=len({row["facility_id"] for row in docket.answers["monitors_by_entry_point"]}),
        **grades,
    )


def entry_point_rows(docket: Docket) -> tuple[list[Row], str]:
    """Return a row for each selected entry point, and the proposal that they are ranked by.

    Those with known antennas come first, and then the largest losses.
    """
    by_station = grouped(docket.answers["monitors_by_entry_point"], lambda row: row["facility_id"])
    rows = [each[0] | {"under": {row["scenario"]: row for row in each}} for each in by_station.values()]
    ranked_by = docket.outlook.most_affecting(
        lambda name: sum(row["under"][name]["monitors_lost_at_14_db"] for row in rows)
    )

    def rank(row: Row) -> tuple[bool, int, int, str]:
        lost = row["under"][ranked_by]
        return (
            not row["antenna_known"],
            -lost["monitors_lost_at_14_db"],
            -lost["monitors_lost_at_20_db"],
            row["call_sign"],
        )

    return sorted(rows, key=rank), ranked_by


def entry_point_sheet(docket: Docket, title: str, rows: list[Row], proposals: list[str]) -> ResultSheet:
    def figure(scenario: str, column: str, row: Row) -> int:
        return int(row["under"][scenario][column])

    columns: dict[str, ColumnSpec] = station_columns(rows)
    for grade_db in _GRADES:
        columns[f"Monitors today ({grade_db} dB)"] = partial(figure, "current", f"monitors_at_{grade_db}_db")
        for name in proposals:
            heading = f"Lost, {short_title(docket.words.title(name))} ({grade_db} dB)"
            columns[heading] = partial(figure, name, f"monitors_lost_at_{grade_db}_db")
    return sheet(title, rows, columns).with_caveats("prediction", "am_only")


def entry_points(docket: Docket) -> Question | None:
    """Name the selected entry points that would reach fewer stations."""
    outlook = docket.outlook
    rows, ranked_by = entry_point_rows(docket)
    if not rows:
        return None
    losing = [
        row
        for row in rows
        if any(
            row["under"][name][f"monitors_lost_at_{grade}_db"] > 0
            for name in outlook.featured
            for grade in _GRADES
        )
    ]
    known = [row for row in losing if row["antenna_known"]]
    largest = None
    if known and known[0]["under"][ranked_by]["monitors_lost_at_14_db"] > 0:
        largest = known[0] | {
            "place": docket.words.place(known[0]),
            "today": known[0]["under"]["current"]["monitors_at_14_db"],
            "after": known[0]["under"][ranked_by]["monitors_at_14_db"],
            "under": docket.words.under([ranked_by]),
        }
    title = "Primary Entry Points that would lose the most monitoring stations at night"
    return question(
        "alert_reach",
        entry_point_sheet(docket, title, known[:MAX_RANKED_ROWS], outlook.featured),
        sentence(
            "note.entry_points", under=docket.words.under([ranked_by]), single_towers=len(losing) - len(known)
        ),
        count=len(rows),
        known=len(known),
        single_towers=len(losing) - len(known),
        under=docket.words.under(outlook.featured),
        largest=largest,
        extent=docket.extent,
    )


def local_service(docket: Docket) -> Question | None:
    """Answer whether more people would have an AM station nearby. It needs the people of an area."""
    if not docket.counts_each_once:
        return None
    if not docket.extent.is_whole_band:
        return question("first_service", extent=docket.extent)
    outlook = docket.outlook

    def people(column: str) -> ByProposal:
        return outlook.each(partial(outlook.people, column=column))

    return question(
        "first_service",
        extent=docket.extent,
        first=people("gain_first_primary"),
        only=people("lose_only_primary"),
        first_with_fm=people("gain_first_service") if docket.counts_fm else None,
        today=outlook.people(outlook.featured[0], "no_primary_before"),
    )
