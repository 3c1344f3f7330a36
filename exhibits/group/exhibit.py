"""A group's first page, a short section for each station, and the complete list."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from am_study import Row, WarehouseError
from am_study.wording import listed
from exhibits.docket.outlook import GAIN, LOSS, SKYWAVE_LOSS
from exhibits.docket.question import RowFunction, by_scenario
from exhibits.docket.view import Docket
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Place, map_around
from exhibits.group.members import GAINS, LOSSES, Member, members_of, members_sheet
from exhibits.render.document import Document
from exhibits.statement import Statement
from exhibits.station.answer import identify_station, station_answer
from exhibits.station.measures import POWER
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import ResultSheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import WHEN, grouped, sentences, watts

# This many stations fit on the first page together with their map.
_MAX_ON_FIRST_PAGE = 8
# This many stations get a row on the first page and a section of their own.
_MAX_SECTIONS = 12
_MARKERS = {
    "gains power": ("^", "#1b7837"),
    "only loses listeners": ("v", "#b2182b"),
    "no change": ("o", "#555555"),
}


def _site(member: Member) -> Place:
    return member.station.latitude, member.station.longitude


class GroupExhibit:
    """The exhibit for several stations. Its table shows `scenario`, or by default the proposal with the largest
    effect.
    """

    def __init__(self, docket: Docket, scenario: str | None = None) -> None:
        self._docket = docket
        self._words = docket.words
        if scenario and scenario not in docket.proposals:
            raise WarehouseError(
                f"the last run has no proposal named {scenario!r}; its proposals are {listed(docket.proposals)}"
            )
        members = members_of(docket)
        self._group_totals = docket.run.group_totals(docket.stations)

        def effect(member: Member, name: str) -> float:
            return member.people((*GAINS, *LOSSES), name)

        self._scenario = scenario or max(
            docket.proposals[::-1], key=lambda name: sum(effect(member, name) for member in members)
        )
        self._members = sorted(
            members, key=lambda member: (-effect(member, self._scenario), member.station.call_sign)
        )
        self._by_call = sorted(members, key=lambda member: member.station.call_sign)
        self._proposal_groups = grouped(
            docket.proposals, lambda name: repr(members_sheet("", members, name).cells)
        ).values()
        self._under = self._words.under(
            next(names for names in self._proposal_groups if self._scenario in names)
        )

    @property
    def call_signs(self) -> list[str]:
        return [member.station.call_sign for member in self._by_call]

    def _people(self, period: str, column: str, scenario: str) -> Spread:
        rows = [row for row in self._group_totals if (row["period"], row["scenario"]) == (period, scenario)]
        if period == "night":
            return self._docket.cases.spread(rows, column, "people")
        return without_cases(sum(row[column] for row in rows), "people")

    def _largest(self, keys: Collection[tuple[str, str]]) -> list[Row]:
        """Return the largest figure. If its station is modeled as a single tower, add the largest for a known
        antenna.
        """
        pairs = [
            (member, key)
            for member in self._members
            for key in keys
            if member.figure(key, self._scenario).base
        ]
        pairs.sort(key=lambda pair: -pair[0].figure(pair[1], self._scenario).base)
        candidates = [
            {
                "call": member.station.call_sign,
                "people": member.figure((period, kind), self._scenario),
                "when": LOSSES.get((period, kind), WHEN[period]),
                "one_tower": period in member.tables.unknown_arrays,
                "licensed": watts(member.station.licensed_w(period) or None, ""),
                "power": member.figure((period, POWER), self._scenario),
                "together": member.day_power_together_w(self._scenario) if period == "day" else None,
            }
            for member, (period, kind) in pairs
        ]
        known_antennas = [candidate for candidate in candidates if not candidate["one_tower"]]
        if candidates and candidates[0]["one_tower"]:
            return [candidates[0], *known_antennas[:1]]
        return known_antennas[:1]

    def _findings(self) -> tuple[str, str]:
        gain_counts = {
            period: sum(member.gains(period, self._scenario) for member in self._members)
            for period in ("night", "day")
        }
        daytimers = [member for member in self._members if member.station.is_daytimer]
        loss_count = sum(member.loses(self._scenario) for member in self._members)
        lead = sentence(
            "group.answer",
            under=self._under,
            count=len(self._members),
            losers=loss_count,
            has_population=self._docket.outlook.has_population,
            daytimers=len(daytimers),
            daytimers_gaining=sum(member.gains("night", self._scenario) for member in daytimers),
            **gain_counts,
        )
        totals = {
            name: {
                "gain": self._people(name, GAIN, self._scenario),
                "loss": self._people(name, LOSS, self._scenario),
            }
            for name in ("night", "day", "critical_hours")
        }
        entry_points = [
            member.station.call_sign for member in self._by_call if member.tables.select("eas_cases")
        ]
        return lead, sentences(
            sentence("group.largest", gains=self._largest(GAINS), losses=self._largest(LOSSES)[:1]),
            sentence(
                "group.total",
                skywave=self._people("night", SKYWAVE_LOSS, self._scenario),
                **totals,
            )
            if self._docket.outlook.has_population
            else "",
            self._docket.outlook.unknown_audiences(),
            sentence("group.entry_points", calls=entry_points),
        )

    def add_cases(self, document: Document) -> None:
        figures = {
            name: self._people("night", column, self._scenario)
            for name, column in (("gain", GAIN), ("lose", LOSS), ("lose a skywave", SKYWAVE_LOSS))
        }
        table = self._docket.cases.table(
            f"People at night {self._under}, by case",
            {name: figure for name, figure in figures.items() if figure.high},
        )
        document.cases(self._docket.cases.with_case_descriptions([table] if len(table.header) > 1 else []))

    def _totals(self) -> ResultSheet:
        table_rows: dict[str, RowFunction] = {}
        for period, when in (
            ("night", "at night"),
            ("day", "by day"),
            ("critical_hours", "in critical hours"),
        ):
            table_rows[f"Gain one {when}"] = partial(self._people, period, GAIN)
            table_rows[f"Lose one {when}"] = partial(self._people, period, LOSS)
            if period == "night":
                table_rows["Lose a skywave, by the rules' test"] = partial(self._people, period, SKYWAVE_LOSS)
        table = by_scenario(
            "People who would gain or lose one of these stations, each counted once",
            self._docket,
            table_rows,
            self._docket.cases.caveats,
        )
        has_critical_hours = any(
            self._people("critical_hours", column, name).high
            for column in (GAIN, LOSS)
            for name in self._docket.proposals
        )
        return table.with_caveats("critical_hours") if has_critical_hours else table

    def _category(self, member: Member) -> str:
        if member.gains("night", self._scenario) or member.gains("day", self._scenario):
            return "gains power"
        return "only loses listeners" if member.loses(self._scenario) else "no change"

    def _map(self) -> Figure:
        sites = list(map(_site, self._members))
        # A long list's map needs more room than the first page has left.
        height_in, aspect = (2.7, 3.0) if len(sites) <= _MAX_ON_FIRST_PAGE else (4.6, 1.5)
        drawing, view = map_around(self._docket.run, sites[0], height_in)
        view.frame(sites, aspect=aspect, least_km=60)
        view.people()
        by_category = grouped(self._members, self._category)
        for category, style in _MARKERS.items():
            view.others(
                [(_site(member), member.station.call_sign) for member in by_category.get(category, ())],
                category,
                *style,
            )
        view.towns(10)
        view.finish(4)
        return drawing

    def add_answer(self, document: Document) -> None:
        lead, rest = self._findings()
        document.add_paragraphs(*self._words.warnings)
        document.add_paragraphs(rest, lead=lead)
        first = self._members[:_MAX_SECTIONS]
        title = sentence("group.table", under=self._under, count=len(first), is_all=first == self._members)
        document.table(
            members_sheet(title, first, self._scenario),
            sentence(
                "note.group_table",
                words=self._words,
                has_one_tower=any(member.tables.unknown_arrays for member in self._members),
            ),
        )
        document.picture("stations", self._map(), "chart.group", under=self._under)

    def add_proposals(self, document: Document) -> None:
        document.heading("Under each proposal")
        document.add_paragraphs(proposals_in_words(self._words))
        document.table(self._totals(), sentence("note.group_totals"))
        if len(self._members) > _MAX_ON_FIRST_PAGE:
            return
        for names in self._proposal_groups:
            if self._scenario not in names:
                title = sentence("group.table", under=self._words.under(names), count=0, is_all=True)
                document.table(members_sheet(title, self._members, names[0]))

    def add_stations(self, document: Document, statement: Statement) -> None:
        """Add a section for each of the most affected stations, and for any station that the filer wrote a note on."""
        chosen = [
            member
            for index, member in enumerate(self._members)
            if index < _MAX_SECTIONS or statement.note_on(member.station.call_sign)
        ]
        document.heading("Station by station")
        document.write("group.sections", count=len(chosen), is_all=chosen == self._members)
        for member in chosen:
            answer = station_answer(member.tables, member.station)
            document.heading(identify_station("station.heading", member.tables, member.station), 2)
            document.add_paragraphs(
                sentences(*(finding for finding in answer.findings if finding not in self._words.warnings))
            )
            document.add_paragraphs(*statement.note_on(member.station.call_sign))
            document.table(replace(answer.table, title=f"{member.station.call_sign}. {answer.table.title}"))

    def add_list(self, document: Document) -> None:
        """Add an appendix that lists every station, if the group is too large for the first page."""
        if len(self._members) <= _MAX_ON_FIRST_PAGE:
            return
        document.heading("Appendix: every station")
        document.write("group.appendix")
        for names in self._proposal_groups:
            title = sentence("group.table", under=self._words.under(names), count=0, is_all=True)
            add = document.table if self._scenario in names else document.to_workbook
            add(members_sheet(title, self._by_call, names[0], with_places=True))
