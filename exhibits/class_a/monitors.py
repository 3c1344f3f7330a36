"""The stations that could no longer monitor a Primary Entry Point (FCC 18-139 ¶14). An exhibit can add this for several."""

from statistics import median

from am_study import Row, Station
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.station.alerts import ALERT_GRADES, MIN_SHARE_OF_HOURS, alert_reach, cut_off_in_other_cases
from exhibits.station.tables import StationTables
from exhibits.text.extent import Extent
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, formatted_number, people_cell
from exhibits.text.sheet import Cell, ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import grouped, single_tower_title

# A longer list goes in an appendix, with call signs only.
_MAX_ROWS = 15
_CALL_SIGNS_PER_ROW = 10
_LOST_MONITORS = """SELECT s.facility_id, s.call_sign, s.city, s.state, today.distance_km,
        today.share_{grade_db}_db AS share_before, proposed.share_{grade_db}_db AS share_after,
        s.facility_id IN (SELECT facility_id FROM entry_points WHERE facility_id IS NOT NULL) AS is_entry_point,
        best.share_after AS best_share_after, audience.population_before AS people_served
    FROM eas_reliability AS today
    JOIN eas_reliability AS proposed USING (facility_id, monitor_facility_id)
    JOIN stations AS s ON s.facility_id = today.monitor_facility_id
    LEFT JOIN (FROM eas_listening WHERE scenario = $2 AND case_name = leading_case() AND grade_db = {grade_db}) AS best
        ON best.facility_id = s.facility_id
    LEFT JOIN (FROM service_losses WHERE scenario = 'current' AND period = 'night') AS audience
        ON audience.facility_id = s.facility_id
    WHERE today.facility_id = $1 AND today.scenario = 'current' AND proposed.scenario = $2
        AND today.share_{grade_db}_db >= $3 AND proposed.share_{grade_db}_db < $3
    ORDER BY s.state, s.call_sign"""


def _percent_cell(share: float) -> FormattedNumber:
    """Format a share of hours as a percentage. The decimal keeps 49.8% from appearing to meet the threshold."""
    return formatted_number(100 * share, f"{100 * share:.1f}")


def _label(monitor: Row) -> str:
    return f"{monitor['call_sign']}{' (entry point)' if monitor['is_entry_point'] else ''}"


def _people_served(monitors: list[Row]) -> int:
    """Sum the stations' nighttime audiences, which counts a person once for each station."""
    return sum(monitor["people_served"] or 0 for monitor in monitors)


def _is_cut_off(monitor: Row) -> bool:
    return not monitor["is_entry_point"] and monitor["best_share_after"] < MIN_SHARE_OF_HOURS


class LostMonitors:
    """Lists the AM stations that receive one entry point in half of all nighttime hours today, and no longer would."""

    def __init__(self, tables: StationTables, station: Station, scenario: str) -> None:
        self._tables = tables
        self._station = station
        self._scenario = scenario
        self._under = tables.words.under([scenario])
        self._reach = alert_reach(tables)
        # Unless every station was studied, a monitor might still receive an entry point that was left out.
        self._knows_other_entry_points = Extent.of(tables.run).is_whole_band
        parameters = station.facility_id, scenario, MIN_SHARE_OF_HOURS
        self.by_grade = {
            grade_db: tables.run.rows(_LOST_MONITORS.format(grade_db=grade_db), *parameters)
            for grade_db in (ALERT_GRADES if self._reach else ())
        }

    def _key(self, grade_db: int) -> str:
        return f"monitors-{self._station.facility_id}-{grade_db}"

    def _title(self, grade_db: int) -> str:
        title = (
            f"Stations that could no longer monitor {self._station.call_sign} at {grade_db} dB {self._under}"
        )
        return single_tower_title(title, self._tables.unknown_arrays, "night")

    def _by_station(self, grade_db: int) -> ResultSheet:
        columns: dict[str, ColumnSpec] = {
            "Station": _label,
            "Community": self._tables.words.place,
            "Distance (km)": "distance_km",
            "Nighttime hours today (%)": lambda row: _percent_cell(row["share_before"]),
            f"Nighttime hours {self._under} (%)": lambda row: _percent_cell(row["share_after"]),
        }
        if any(row["people_served"] for row in self.by_grade[grade_db]):
            columns["People it serves at night"] = lambda row: people_cell(row["people_served"] or None)
        if self._knows_other_entry_points:
            columns["Could still monitor another AM entry point"] = lambda row: (
                "is one itself" if row["is_entry_point"] else not _is_cut_off(row)
            )
        return sheet(self._title(grade_db), self.by_grade[grade_db], columns).with_caveats(
            "prediction", "am_only"
        )

    def _by_state(self, title: str, monitors: list[Row]) -> ResultSheet:
        """List call signs by state. Each row is one line, so that a long list can continue on the next page."""
        states = grouped(monitors, lambda row: self._tables.words.place.state(row["state"] or ""))
        cells: list[list[Cell]] = []
        for state in sorted(states):
            calls = list(map(_label, states[state]))
            for start in range(0, len(calls), _CALL_SIGNS_PER_ROW):
                label = f"{state} ({len(calls)})" if start == 0 else ""
                cells.append([label, ", ".join(calls[start : start + _CALL_SIGNS_PER_ROW])])
        return ResultSheet(title, ("State (number of stations)", "Call signs"), cells)

    def add_to(self, document: Document) -> None:
        """Add the paragraphs and the short lists, without a heading. Only an entry point has any."""
        if not self._reach:
            return
        call = self._station.call_sign
        document.caveats.add(["prediction", "am_only"])
        document.write(
            "class_a.monitoring",
            call=call,
            has_own_sites=bool(self._tables.run.rows("FROM monitors LIMIT 1")),
        )
        if not any(self.by_grade.values()):
            document.write("class_a.no_monitors_lost", call=call, under=self._under)
            return
        for grade_db, monitors in self.by_grade.items():
            today = self._reach["current"][f"monitors_at_{grade_db}_db"]
            if not today:
                continue
            entry_points = [monitor for monitor in monitors if monitor["is_entry_point"]]
            cut_off = sum(map(_is_cut_off, monitors)) if self._knows_other_entry_points else None
            facility_ids = [monitor["facility_id"] for monitor in monitors]
            document.write(
                "class_a.monitors_lost",
                call=call,
                under=self._under,
                grade_db=grade_db,
                quality=ALERT_GRADES[grade_db],
                today=today,
                lost=len(monitors),
                cut_off=cut_off,
                in_other_cases=cut_off
                and cut_off_in_other_cases(self._tables.run, facility_ids, self._scenario, grade_db),
                shares=[
                    median(row[name] for row in monitors)
                    for name in ("share_before", "share_after")
                    if monitors
                ],
                entry_points=sorted(monitor["call_sign"] for monitor in entry_points),
                # A station that was not studied has no audience, so the sum would be too low.
                people_served=_people_served(monitors) if self._knows_other_entry_points else None,
                entry_point_people=_people_served(entry_points),
                table=reference(self._key(grade_db)),
                cut_off_table=reference(f"{self._key(grade_db)}-cut-off"),
                is_in_appendix=len(monitors) > _MAX_ROWS,
            )
            if len(monitors) <= _MAX_ROWS:
                document.table(self._by_station(grade_db), key=self._key(grade_db))
        if not self._knows_other_entry_points:
            document.write("class_a.other_entry_points_unknown", studied=Extent.of(self._tables.run).studied)

    def add_long_lists(self, document: Document) -> None:
        """Add each list that is too long for the body of the exhibit. Call this under the heading of an appendix."""
        for grade_db, monitors in self.by_grade.items():
            if len(monitors) <= _MAX_ROWS:
                continue
            table = self._by_state(self._title(grade_db), monitors)
            document.table(table, sentence("note.monitors_by_state"), self._key(grade_db))
            if self._knows_other_entry_points:
                call = self._station.call_sign
                title = f"Stations that would lose {call} and have no other AM entry point at {grade_db} dB"
                cut_off = self._by_state(title, list(filter(_is_cut_off, monitors)))
                document.table(cut_off, key=f"{self._key(grade_db)}-cut-off")
            document.to_workbook(self._by_station(grade_db))
