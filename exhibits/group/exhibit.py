"""A group's first page, a short section for each station, and the whole list."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from am_study import Row, WarehouseError
from am_study.wording import listed
from exhibits.docket.outlook import GAIN, LOSS, SKYWAVE_LOSS
from exhibits.docket.question import Figures, by_scenario
from exhibits.docket.view import Docket
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Place, map_around
from exhibits.group.members import GAINS, LOSSES, Member, members_of, members_sheet
from exhibits.render.document import Document
from exhibits.statement import Statement
from exhibits.station.answer import station_answer, who_it_is
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import Sheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import WHEN, grouped, sentences, watts

# So many fit on the first page with their map, and so many get a row there and a section.
_MOST_FIRST, _MOST_SECTIONS = 8, 12
_MARKERS = {
    "gains power": ("^", "#1b7837"),
    "only loses listeners": ("v", "#b2182b"),
    "no change": ("o", "#555555"),
}


def _site(member: Member) -> Place:
    return member.station.latitude, member.station.longitude


class Group:
    """The exhibit of several stations. Its table is for `scenario`, or else for the proposal that changes most."""

    def __init__(self, docket: Docket, scenario: str | None = None) -> None:
        self._docket, self._words = docket, docket.words
        if scenario and scenario not in docket.proposals:
            raise WarehouseError(
                f"the last run has no proposal {scenario!r}; it has {listed(docket.proposals)}"
            )
        members, self._once = members_of(docket), docket.run.group_totals(docket.stations)

        def effect(member: Member, name: str) -> float:
            return member.people((*GAINS, *LOSSES), name)

        self._shown = scenario or max(
            docket.proposals[::-1], key=lambda name: sum(effect(m, name) for m in members)
        )
        self._members = sorted(
            members, key=lambda member: (-effect(member, self._shown), member.station.call_sign)
        )
        self._by_call = sorted(members, key=lambda member: member.station.call_sign)
        self._alike = grouped(
            docket.proposals, lambda name: repr(members_sheet("", members, name).cells)
        ).values()
        self._under = self._words.under(next(names for names in self._alike if self._shown in names))

    @property
    def call_signs(self) -> list[str]:
        return [member.station.call_sign for member in self._by_call]

    def _people(self, period: str, column: str, scenario: str) -> Spread:
        found = [row for row in self._once if (row["period"], row["scenario"]) == (period, scenario)]
        if period == "night":
            return self._docket.cases.spread(found, column, "people")
        return without_cases(sum(row[column] for row in found), "people")

    def _largest(self, keys: Collection[tuple[str, str]]) -> list[Row]:
        """The largest figure; and if that is for an unknown array, the largest that is not."""
        pairs = [(m, key) for m in self._members for key in keys if m.figure(key, self._shown).base]
        pairs.sort(key=lambda pair: -pair[0].figure(pair[1], self._shown).base)
        found = [
            {
                "call": member.station.call_sign,
                "people": member.figure((period, kind), self._shown),
                "when": LOSSES.get((period, kind), WHEN[period]),
                "one_tower": period in member.tables.unknown_arrays,
                "licensed": watts(member.station.licensed_w(period) or None, ""),
                "power": member.figure((period, "power"), self._shown),
                "together": member.held_to_w(self._shown) if period == "day" else None,
            }
            for member, (period, kind) in pairs
        ]
        own = [each for each in found if not each["one_tower"]][:1]
        return found[:1] + own if found and found[0]["one_tower"] else own

    def _findings(self) -> tuple[str, str]:
        gainers = {
            period: sum(member.gains(period, self._shown) for member in self._members)
            for period in ("night", "day")
        }
        daytimers = [member for member in self._members if member.station.is_daytimer]
        losers = sum(member.loses(self._shown) for member in self._members)
        lead = sentence(
            "group.answer",
            under=self._under,
            count=len(self._members),
            losers=losers,
            has_population=self._docket.outlook.has_population,
            daytimers=len(daytimers),
            daytimers_gaining=sum(each.gains("night", self._shown) for each in daytimers),
            **gainers,
        )
        totals = {
            name: {
                "gain": self._people(name, GAIN, self._shown),
                "loss": self._people(name, LOSS, self._shown),
            }
            for name in ("night", "day", "critical_hours")
        }
        entry_points = [each.station.call_sign for each in self._by_call if each.tables.select("eas_cases")]
        return lead, sentences(
            sentence("group.largest", gains=self._largest(GAINS), losses=self._largest(LOSSES)[:1]),
            sentence(
                "group.total",
                skywave=self._people("night", SKYWAVE_LOSS, self._shown),
                **totals,
            )
            if self._docket.outlook.has_population
            else "",
            self._docket.outlook.unknown_audiences(),
            sentence("group.entry_points", calls=entry_points),
        )

    def add_cases(self, document: Document) -> None:
        figures = {
            name: self._people("night", column, self._shown)
            for name, column in (("gain", GAIN), ("lose", LOSS), ("lose a skywave", SKYWAVE_LOSS))
        }
        table = self._docket.cases.table(
            f"People at night {self._under}, by case",
            {name: each for name, each in figures.items() if each.high},
        )
        document.cases(self._docket.cases.with_key([table] if table.header[1:] else []))

    def _totals(self) -> Sheet:
        lines: dict[str, Figures] = {}
        for period, when in (
            ("night", "at night"),
            ("day", "by day"),
            ("critical_hours", "in critical hours"),
        ):
            lines[f"Gain one {when}"] = partial(self._people, period, GAIN)
            lines[f"Lose one {when}"] = partial(self._people, period, LOSS)
            if period == "night":
                lines["Lose a skywave, by the rules' test"] = partial(self._people, period, SKYWAVE_LOSS)
        table = by_scenario(
            "People who would gain or lose one of these stations, each counted once",
            self._docket,
            lines,
            self._docket.cases.caveats,
        )
        has_critical_hours = any(
            self._people("critical_hours", column, name).high
            for column in (GAIN, LOSS)
            for name in self._docket.proposals
        )
        return table.resting_on("critical_hours") if has_critical_hours else table

    def _fate(self, member: Member) -> str:
        if member.gains("night", self._shown) or member.gains("day", self._shown):
            return "gains power"
        return "only loses listeners" if member.loses(self._shown) else "no change"

    def _map(self) -> Figure:
        sites = list(map(_site, self._members))
        # A long list's map needs more room than the first page has left.
        height_in, aspect = (2.7, 3.0) if len(sites) <= _MOST_FIRST else (4.6, 1.5)
        drawing, view = map_around(self._docket.run, sites[0], height_in)
        view.frame(sites, aspect=aspect, least_km=60)
        view.people()
        by_fate = grouped(self._members, self._fate)
        for fate, style in _MARKERS.items():
            view.others(
                [(_site(each), each.station.call_sign) for each in by_fate.get(fate, ())], fate, *style
            )
        view.towns(10)
        view.finish(4)
        return drawing

    def add_answer(self, document: Document) -> None:
        lead, rest = self._findings()
        document.say(*self._words.warnings)
        document.say(rest, lead=lead)
        first = self._members[:_MOST_SECTIONS]
        title = sentence("group.table", under=self._under, count=len(first), is_all=first == self._members)
        document.table(
            members_sheet(title, first, self._shown),
            sentence(
                "note.group_table",
                words=self._words,
                has_one_tower=any(each.tables.unknown_arrays for each in self._members),
            ),
        )
        document.picture("stations", self._map(), "chart.group", pinned=True, under=self._under)

    def add_proposals(self, document: Document) -> None:
        document.heading("Under each proposal")
        document.say(proposals_in_words(self._words))
        document.table(self._totals(), sentence("note.group_totals"))
        for names in self._alike if len(self._members) <= _MOST_FIRST else ():
            if self._shown not in names:
                title = sentence("group.table", under=self._words.under(names), count=0, is_all=True)
                document.table(members_sheet(title, self._members, names[0]))

    def add_stations(self, document: Document, statement: Statement) -> None:
        """A station that the filer has a note on always gets its section."""
        chosen = [
            m
            for k, m in enumerate(self._members)
            if k < _MOST_SECTIONS or statement.note_on(m.station.call_sign)
        ]
        document.heading("Station by station")
        document.write("group.sections", count=len(chosen), is_all=chosen == self._members)
        for member in chosen:
            answer = station_answer(member.tables, member.station)
            document.heading(who_it_is("station.heading", member.tables, member.station), 2)
            document.say(sentences(*(each for each in answer.findings if each not in self._words.warnings)))
            document.say(*statement.note_on(member.station.call_sign))
            document.table(replace(answer.table, title=f"{member.station.call_sign}. {answer.table.title}"))

    def add_list(self, document: Document) -> None:
        """Of a group that is too long for the first page."""
        if len(self._members) <= _MOST_FIRST:
            return
        document.heading("Appendix: every station")
        document.write("group.appendix")
        for names in self._alike:
            title = sentence("group.table", under=self._words.under(names), count=0, is_all=True)
            add = document.table if self._shown in names else document.to_workbook
            add(members_sheet(title, self._by_call, names[0], with_places=True))
