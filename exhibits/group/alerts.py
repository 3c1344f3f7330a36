"""A group's part in emergency alerts: the reach of its Primary Entry Points, and its stations that would lose one."""

from exhibits.class_a.monitors import LostMonitors
from exhibits.group.members import Group, Member
from exhibits.group.tables import Column, single_tower_column, station_sheet
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.station.alerts import ALERT_GRADES, alert_reach, cut_off_in_other_cases
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import sentences

# `LostMonitors.add_long_lists` prints any list that is longer.
_MAX_NAMED = 15


class Alerts:
    """The entry points are in order of the stations that they would lose at 14 dB, with known antennas first."""

    def __init__(self, group: Group) -> None:
        self._group = group
        self._entry_points = sorted(
            (member for member in group.members if alert_reach(member.tables)),
            key=lambda member: (
                member.is_single_tower("night"),
                -self._lost(member, 14),
                -self._lost(member, 20),
            ),
        )
        self._monitors = [
            (member, LostMonitors(member.tables, member.station, group.scenario))
            for member in self._entry_points
            if any(self._lost(member, grade_db) for grade_db in ALERT_GRADES)
        ]

    @staticmethod
    def _reach(member: Member, scenario: str, grade_db: int) -> int:
        return int(alert_reach(member.tables)[scenario][f"monitors_at_{grade_db}_db"])

    @staticmethod
    def _lost(member: Member, grade_db: int) -> int:
        return int(alert_reach(member.tables)[member.scenario][f"monitors_lost_at_{grade_db}_db"])

    def summary(self) -> str:
        group = self._group
        if not (cut_off := self._cut_off(14)):
            return self._describe_entry_points()
        facility_ids = [member.station.facility_id for member in group.members]
        return sentences(
            self._describe_entry_points(),
            sentence("group.cut_off_count", count=len(cut_off), under=group.under),
            cut_off_in_other_cases(group.run, facility_ids, group.scenario, 14),
        )

    def _describe_entry_points(self) -> str:
        if not self._entry_points:
            return ""
        first = self._monitors[0][0] if self._monitors else self._entry_points[0]
        return sentence(
            "group.entry_points",
            calls=[member.call_sign for member in self._entry_points],
            under=self._group.under,
            call=first.call_sign if self._monitors else "",
            is_single_tower=first.is_single_tower("night"),
            today={grade_db: self._reach(first, "current", grade_db) for grade_db in ALERT_GRADES},
            after={grade_db: self._reach(first, first.scenario, grade_db) for grade_db in ALERT_GRADES},
        )

    def _cut_off(self, grade_db: int) -> list[str]:
        """Return the group's own stations that would be left with no AM entry point."""
        return [
            member.call_sign
            for member in self._group.members
            for row in member.tables.select("answers.station_changes", f"loses_alerts_at_{grade_db}_db")
            if row["scenario"] == member.scenario
        ]

    def _add_reach(self, document: Document) -> None:
        def reach(scenario: str, grade_db: int) -> Column:
            return lambda member: self._reach(member, scenario, grade_db)

        columns: dict[str, Column] = {}
        for grade_db in ALERT_GRADES:
            columns[f"At {grade_db} dB today"] = reach("current", grade_db)
            columns[f"At {grade_db} dB {self._group.under}"] = reach(self._group.scenario, grade_db)
        title = "Number of AM stations that can monitor each entry point at night"
        table = station_sheet(title, self._entry_points, columns | single_tower_column("night"))
        document.table(table, key="group-alerts")

    def add_section(self, document: Document) -> None:
        group = self._group
        cut_off = {grade_db: calls for grade_db in ALERT_GRADES if (calls := self._cut_off(grade_db))}
        if not self._entry_points and not cut_off:
            return
        document.caveats.add(["prediction", "am_only"])
        document.heading("Emergency alerts")
        document.write(
            "group.monitoring",
            table=reference("group-alerts") if self._entry_points else "",
            has_own_sites=bool(group.run.rows("FROM monitors LIMIT 1")),
        )
        self._add_reach(document)
        for member, monitors in self._monitors:
            losses = [
                {
                    "grade_db": grade_db,
                    "quality": ALERT_GRADES[grade_db],
                    "count": len(rows),
                    "stations": [f"{row['call_sign']} ({group.words.place(row)})" for row in rows]
                    if len(rows) <= _MAX_NAMED
                    else [],
                }
                for grade_db, rows in monitors.by_grade.items()
                if rows
            ]
            document.write(
                "group.monitors_lost",
                call=member.call_sign,
                is_single_tower=member.is_single_tower("night"),
                under=group.under,
                losses=losses,
            )
        document.write("group.cut_off", under=group.under, by_grade=cut_off, qualities=ALERT_GRADES)

    def add_appendix(self, document: Document) -> None:
        document.heading("Appendix: stations that could no longer monitor alerts")
        for _, monitors in self._monitors:
            monitors.add_long_lists(document)
