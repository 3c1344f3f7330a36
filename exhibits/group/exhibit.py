"""Assembles the exhibit for several stations, which is about one proposal and compares the others in one table."""

from collections.abc import Callable, Sequence

from am_study import Row
from exhibits.class_a.causes import Causes
from exhibits.class_a.maps import ClassAMaps
from exhibits.figures.drawing import figure_style
from exhibits.group.alerts import Alerts
from exhibits.group.findings import Findings
from exhibits.group.maps import class_a_map, stations_map
from exhibits.group.members import GAINS_POWER, Group, Member, ranked, total
from exhibits.group.residents import Residents
from exhibits.group.sensitivity import Sensitivity
from exhibits.group.tables import (
    class_a_sheet,
    comparison_sheet,
    every_station_sheet,
    gains_sheet,
    largest_cause,
    losses_sheet,
)
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.statement import Statement
from exhibits.station.answer import identify_station, station_answer
from exhibits.station.class_a_answer import ClassAAnswer
from exhibits.station.losses import describe_largest_cause
from exhibits.station.measures import GAINED, LOST, POWER, SKYWAVE_LOST
from exhibits.text.extent import Extent
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import ResultSheet
from exhibits.text.wording import PERIODS, WHEN, sentences

# A longer table is cut to the largest figures of stations with known antennas, and then of the others.
_MAX_ROWS = 20
_KNOWN_ROWS = 10
_SINGLE_TOWER_ROWS = 5
# In a larger group, only the stations that the filer wrote a note on are described in words.
_MAX_DESCRIBED = 8
# With more Class A stations, the causes of their losses are named but not tabulated.
_MAX_CLASS_A_IN_DETAIL = 4
_ALTERNATIVES = ("alt_1", "alt_2")


def _is_same_by_day(group: Group) -> bool:
    """Whether the stations gain or lose by day, and by the same amounts under both alternatives."""
    if not set(_ALTERNATIVES) <= set(group.proposals):
        return False
    first, second = (
        [member.measures.value("day", column, name) for member in group.members for column in (GAINED, LOST)]
        for name in _ALTERNATIVES
    )
    return any(first) and first == second


def _daytime_gains(group: Group) -> Row:
    """Return the known antennas' daytime gain under an alternative, and their gain from the new overlap table alone."""
    known = group.known("day")
    query = """SELECT sum(people_gained) AS people FROM option_stations
        WHERE period = 'day' AND option = 'table_change' AND facility_id IN (SELECT unnest(?::BIGINT[]))"""
    return {
        "gained": total(known, "day", GAINED) if group.scenario in _ALTERNATIVES else 0,
        "by_table": group.run.rows(query, [member.station.facility_id for member in known])[0]["people"],
        "has_single_towers": bool(group.single_towers("day")),
    }


class GroupExhibit:
    """Adds the sections of a group's exhibit to a document."""

    def __init__(self, group: Group) -> None:
        self._group = group
        self._residents = Residents(group)
        self._sensitivity = Sensitivity(group, self._residents)
        self._alerts = Alerts(group)

    def _add_caveats(self, document: Document) -> None:
        """Register the limitations of the summary's figures, even if no table shows them."""
        group = self._group
        changes = [
            change
            for member in group.members
            for period in PERIODS
            if (change := member.change(period)) and (period != "critical_hours" or member.changes_in(period))
        ]
        applies = {
            "patterns": not all(change.antenna_known for change in changes),
            "prediction": any(change.skywave_listeners_today for change in changes),
            "critical_hours": any(change.period == "critical_hours" for change in changes),
            # Figure M3 does not cover Alaska.
            "conductivity": any(member.station.state == "AK" for member in group.members),
        }
        rows = [*map(vars, changes), *group.results.cases.caveats]
        document.caveats.add_from(ResultSheet("", (), [], rows, tuple(filter(applies.get, applies))))

    def _add_map(self, document: Document) -> None:
        group = self._group
        with figure_style():
            if group.is_all_class_a and (drawing := class_a_map(group)):
                omitted = [member.call_sign for member in group.single_towers("night")]
                document.picture(
                    "stations", drawing, "chart.group_class_a", under=group.under, omitted=omitted
                )
            elif drawing := stations_map(group):
                document.picture("stations", drawing, "chart.group", under=group.under)

    def add_answer(self, document: Document) -> None:
        """Add the summary and the map, without a heading."""
        group = self._group
        findings = Findings(group)
        self._add_caveats(document)
        document.add_paragraphs(
            findings.introduction(document.filer),
            Extent.of(group.run).totals_warning if group.scope.state else "",
            *group.words.warnings,
        )
        (lead, *rest), *others = findings.answer()
        document.add_paragraphs(sentences(*rest) or lead, lead=lead if rest else "")
        document.add_paragraphs(
            *(sentences(*parts) for parts in others),
            self._alerts.summary(),
            self._residents.summary(),
            self._sensitivity.summary(),
            findings.terms(),
        )
        self._add_map(document)

    def add_proposals(self, document: Document) -> None:
        """Describe the proposals, and compare their totals for the stations and for a state's residents."""
        group = self._group
        stations, residents = comparison_sheet(group), self._residents.sheet()
        in_alaska = [member.station for member in group.class_a if member.station.state == "AK"]
        document.heading("The proposals compared")
        document.add_paragraphs(
            proposals_in_words(group.words),
            *(proposals_in_words(group.words, brief=True, station=station) for station in in_alaska[:1]),
        )
        document.write(
            "group.comparison",
            stations=reference("group-proposals") if stations.cells else "",
            residents=reference("group-residents") if residents.cells else "",
            state=group.state_name,
            is_same_by_day=_is_same_by_day(group),
            by_day=_daytime_gains(group),
            under=group.under,
        )
        labels = " ".join(str(row[0]) for row in stations.cells)
        note = sentence(
            "note.group_comparison", has_single_towers="single towers" in labels, has_alerts="Alert" in labels
        )
        document.table(stations, note, "group-proposals")
        document.table(residents, key="group-residents")

    def _add_list(
        self,
        document: Document,
        build: Callable[[str, Sequence[Member], str], ResultSheet],
        subject: str,
        members: list[Member],
        period: str,
        name: str,
    ) -> None:
        """Add a table of stations that are already ranked. If it is cut short, the workbook has all of it."""
        title = f"{subject} {self._group.under}"
        shown = members
        if len(members) > _MAX_ROWS:
            known = [member for member in members if not member.is_single_tower(period)]
            shown = known[:_KNOWN_ROWS] + members[len(known) :][:_SINGLE_TOWER_ROWS]
            document.to_workbook(build(f"{title}, every station", members, period))
        table = build(title, shown, period)
        note = sentence(
            "note.group_list",
            shown=len(shown),
            count=len(members),
            has_single_towers=any(member.is_single_tower(period) for member in shown),
            has_together="If all increase (W)" in table.header,
            has_blank_causes=name == "losses" and not all(largest_cause(period, member) for member in shown),
        )
        document.table(table, note, f"group-{period}-{name}")

    def _add_period(self, document: Document, period: str) -> None:
        members = self._group.members
        gaining = ranked((each for each in members if each.value(period, GAINS_POWER)), period, GAINED, POWER)
        losing = ranked((each for each in members if each.value(period, LOST)), period, LOST)
        daytimers = [each for each in gaining if each.station.is_daytimer and period == "night"]
        others = [each for each in gaining if each not in daytimers]
        candidates = (
            ("daytimers", gains_sheet, "Daytimers that could operate", daytimers),
            ("gains", gains_sheet, "Stations that could increase their licensed power", others),
            ("losses", losses_sheet, "Stations that would lose primary service", losing),
        )
        if not gaining and not losing:
            return
        document.heading(f"Gains and losses {WHEN[period]}")
        document.write(
            "group.lists",
            tables=[reference(f"group-{period}-{name}") for name, _, _, stations in candidates if stations],
            when=WHEN[period],
            has_gains=bool(gaining),
            has_losses=bool(losing),
        )
        for name, build, subject, stations in candidates:
            if stations:
                self._add_list(document, build, f"{subject} {WHEN[period]}", stations, period, name)

    def _add_class_a_station(
        self, document: Document, member: Member, statement: Statement, in_detail: bool
    ) -> None:
        group = self._group
        answer = ClassAAnswer(member.measures)
        causes = Causes(member.tables, member.station, group.scenario)
        document.heading(identify_station("station.heading", member.tables, member.station), 2)
        losses = [
            {
                "people": member.measures.figure(period, LOST, group.scenario),
                "when": WHEN[period],
                "cause": ""
                if in_detail
                else describe_largest_cause(member.tables, period, group.scenario, True),
            }
            for period in member.measures.loss_periods(group.scenario)
        ]
        groundwave = sentence("group.class_a_groundwave", call=member.call_sign, losses=losses)
        document.add_paragraphs(
            sentences(answer.single_tower(), answer.skywave(), causes.skywave_sentence()),
            sentences(groundwave, answer.uncertainty()),
            *statement.note_on(member.call_sign),
        )
        if not in_detail:
            return
        with figure_style():
            if drawing := ClassAMaps(member.tables, member.station, group.scenario).groundwave_loss():
                document.picture(
                    f"groundwave-loss-{member.station.facility_id}",
                    drawing,
                    "chart.class_a_groundwave_loss",
                    call=member.call_sign,
                    under=group.under,
                    one_tower=member.is_single_tower("night"),
                )
        causes.add_to(document)

    def _add_class_a(self, document: Document, statement: Statement, members: list[Member]) -> None:
        group = self._group
        document.heading("Losses of Class A stations")
        if any(member.measures.omits_unknown_interferers for member in members):
            document.caveats.add(["patterns", "unknown_interferers"])
        if len(members) > 1:
            document.write("group.class_a", table=reference("group-class-a"))
            title = f"Listeners that each Class A station would lose {group.under}"
            document.table(class_a_sheet(title, members), key="group-class-a")
        in_detail = group.is_all_class_a and len(members) <= _MAX_CLASS_A_IN_DETAIL
        for member in members:
            self._add_class_a_station(document, member, statement, in_detail)

    def _add_descriptions(self, document: Document, statement: Statement, members: list[Member]) -> None:
        group = self._group
        if len(group.members) > _MAX_DESCRIBED:
            members = [member for member in members if statement.note_on(member.call_sign)]
        document.heading("Station by station")
        for member in sorted(
            members,
            key=lambda each: (
                bool(each.tables.unknown_arrays),
                not each.station.is_daytimer,
                *(-each.value(period, GAINED) - each.value(period, LOST) for period in PERIODS),
            ),
        ):
            findings = station_answer(member.tables, member.station, group.scenario).findings
            document.heading(identify_station("station.heading", member.tables, member.station), 2)
            document.add_paragraphs(
                sentences(*(finding for finding in findings if finding not in group.words.warnings)),
                *statement.note_on(member.call_sign),
            )

    def add_stations(self, document: Document, statement: Statement) -> None:
        """Add the stations' own figures and the filer's notes."""
        group = self._group
        if not group.is_all_class_a:
            self._add_period(document, "night")
            self._add_period(document, "day")
        losing = [member for member in group.class_a if any(map(member.changes_in, PERIODS))]
        self._add_class_a(document, statement, ranked(losing, "night", SKYWAVE_LOST, LOST))
        self._add_descriptions(document, statement, [each for each in group.members if each not in losing])
        self._alerts.add_section(document)

    def add_sensitivity(self, document: Document) -> None:
        document.cases(self._sensitivity.sheets())

    def add_appendixes(self, document: Document) -> None:
        group = self._group
        if not group.is_all_class_a or len(group.members) > _MAX_DESCRIBED:
            members = sorted(group.members, key=lambda member: bool(member.tables.unknown_arrays))
            table = every_station_sheet(f"Power, and listeners gained and lost, {group.under}", members)
            document.heading("Appendix: every station")
            document.write("group.every_station", table=reference("group-stations"))
            document.table(table, key="group-stations", landscape=True)
        self._alerts.add_appendix(document)
