"""Describes a station's role in emergency alerting, as a Primary Entry Point or as a station that monitors one."""

from collections.abc import Sequence

from am_study import Row, Run, Station
from exhibits.station.tables import StationTables
from exhibits.text.cases import condition
from exhibits.text.extent import Extent
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import grouped

ALERT_GRADES = {20: "clearly", 14: "with a usable signal"}
# We assume that a station can monitor an entry point if it receives it in this share of nighttime hours.
MIN_SHARE_OF_HOURS = 0.5
_LOSES_EVERY_ENTRY_POINT = f"""case_name = leading_case() AND grade_db IN {tuple(ALERT_GRADES)}
    AND share_before >= {MIN_SHARE_OF_HOURS} AND share_after < {MIN_SHARE_OF_HOURS}"""
_CUT_OFF_BY_CASE = f"""SELECT case_name,
        count(*) FILTER (share_before >= {MIN_SHARE_OF_HOURS} AND share_after < {MIN_SHARE_OF_HOURS}) AS stations
    FROM eas_listening WHERE facility_id IN ? AND scenario = ? AND grade_db = ? GROUP BY ALL"""


def cut_off_in_other_cases(run: Run, facility_ids: Sequence[int], scenario: str, grade_db: int) -> str:
    """Say how few and how many of these stations would lose every AM entry point under other assumptions."""
    rows = run.rows(_CUT_OFF_BY_CASE, list(facility_ids), scenario, grade_db)
    found = {row["case_name"]: row["stations"] for row in rows}
    counts = {case.name: found[case.name] for case in run.cases if case.name in found}
    if len(counts) < 2:
        return ""
    primary = counts[run.cases[0].name]
    extremes = [
        {"count": counts[case], "condition": condition(run, case)}
        for case in (min(counts, key=counts.__getitem__), max(counts, key=counts.__getitem__))
        if counts[case] != primary
    ]
    return sentence("station.cut_off_in_other_cases", extremes=extremes)


def alert_reach(tables: StationTables) -> dict[str, Row]:
    """Return the station's rows of `answers.alert_reach` by scenario, or {} if it is not a Primary Entry Point."""
    return {row["scenario"]: row for row in tables.select("answers.alert_reach")}


def describe_entry_point(tables: StationTables, station: Station, scenarios: Sequence[str]) -> str:
    """Describe how many stations can monitor a Primary Entry Point, today and under `scenarios`.

    If the station is not an entry point, that is stated only for a Class A station.
    """
    reach = alert_reach(tables)
    if not reach:
        is_listed = bool(tables.select("entry_points", order="call_sign"))
        is_stated = station.station_class == "A" and not is_listed
        return sentence("station.not_entry_point", call=station.call_sign) if is_stated else ""

    def counts(grade_db: int) -> Row:
        column = f"monitors_at_{grade_db}_db"
        today = reach["current"][column]
        changed = [name for name in scenarios if reach[name][column] != today]
        groups = grouped(changed, lambda name: reach[name][column])
        return {
            "today": today,
            "after": [
                {"count": count, "under": tables.words.under(names)} for count, names in groups.items()
            ],
        }

    return sentence(
        "station.entry_point",
        call=station.call_sign,
        usable=counts(14),
        clear=counts(20),
        under=tables.words.under(scenarios) if scenarios else "",
        is_only_one=len(scenarios) == 1,
    )


def alerts_lost(tables: StationTables, station: Station, scenarios: Sequence[str]) -> str:
    """Say whether a station would be left with no AM Primary Entry Point that it can monitor at night."""
    rows = [
        row
        for row in tables.select("eas_listening", _LOSES_EVERY_ENTRY_POINT)
        if row["scenario"] in scenarios
    ]
    # Unless every station was studied, it might still monitor an entry point that was left out.
    if not rows or not Extent.of(tables.run).is_whole_band:
        return ""
    losses = [
        {
            "grade_db": grade_db,
            "quality": ALERT_GRADES[grade_db],
            "under": tables.words.under([row["scenario"] for row in grade_rows]),
            "entry_point": grade_rows[0]["pep_call_sign"],
        }
        for grade_db, grade_rows in sorted(grouped(rows, lambda row: row["grade_db"]).items())
    ]
    return sentence("station.alerts_lost", call=station.call_sign, losses=losses)
