"""What would change where I live? A page for each county, with a part for each of its towns."""

import html
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from am_study import Row, Run
from exhibits.render.document import Document
from exhibits.site.addresses import county_page
from exhibits.site.gazetteer import County, Gazetteer
from exhibits.site.heard import LESS, MORE, NEW, NOTICEABLY, RARELY, Heard, Shares
from exhibits.site.pages import Pages
from exhibits.site.summaries import Summary
from exhibits.site.tables import station_link
from exhibits.text.extent import Extent
from exhibits.text.listening import USUAL_GRADE_DB
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.rounding import shown
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import grouped, percent

_GROUPS = {NEW: "Newly heard", MORE: "Heard more", LESS: "Heard less"}
# Most towns hear some thirty Class A stations a little less, and a row for each would double the site.
_MOST_ROWS, _MOST_NAMED = {NEW: 20, MORE: 6, LESS: 6}, 6
_HEARD = """SELECT {key}, facility_id, scenario, share_before, share_after
    FROM {table} JOIN scenarios USING (scenario)
    WHERE NOT is_swept AND {key} IN (SELECT unnest(?)) ORDER BY position, facility_id"""
_BEST = {"groundwave": "Local service (groundwave)", "skywave": "A distant Class A (skywave)"}
ByStation = Mapping[int, list[Shares]]


class Answer(NamedTuple):
    """For one town or county: its paragraphs, the bodies of its table, and each group's remaining stations."""

    findings: list[str]
    bodies: Markup
    in_brief: list[tuple[int, str, str]]


def _heard_in(run: Run, table: str, key: str, places: Sequence[object]) -> Mapping[object, ByStation]:
    found: dict[object, dict[int, list[Shares]]] = defaultdict(lambda: defaultdict(list))
    if places:
        query = _HEARD.format(table=table, key=key)
        for place, facility_id, *shares in run.frame(query, places).iter_rows():
            found[place][facility_id].append(Shares(*shares))
    return found


class PlaceAnswers:
    def __init__(self, pages: Pages, summaries: Sequence[Summary], extent: Extent) -> None:
        self._words, self._extent = pages.words, extent
        self._stations: dict[int, Row] = {
            each.station.facility_id: {
                "call": each.station.call_sign,
                "khz": str(each.station.frequency_khz),
                "place": pages.words.place(each.station),
                "one_tower": each.one_tower,
            }
            for each in summaries
        }
        self._heads = {key: self._head(key, **facts) for key, facts in self._stations.items()}

    @staticmethod
    def _head(facility_id: int, call: str, khz: str, place: str, one_tower: bool) -> str:
        about = "; ".join(filter(None, (place, "as one tower" if one_tower else "")))
        return f"<tr><th>{station_link(facility_id, call)} {khz} <small>{html.escape(about)}</small>"

    def _first(self, found: Sequence[tuple[int, Heard]]) -> Row | None:
        """The facts of a group, and of the station that leads it."""
        if not found:
            return None
        facility_id, heard = found[0]
        alike = [
            name for name, each in heard.moves.items() if percent(each.after) == percent(heard.most.after)
        ]
        return self._stations[facility_id] | {
            "count": len(found),
            "before": heard.most.before,
            "after": heard.most.after,
            "under": self._words.under(alike),
        }

    def _in_brief(self, found: Sequence[tuple[int, Heard]]) -> str:
        each = (
            f"{self._stations[key]['call']}{'†' if self._stations[key]['one_tower'] else ''} {heard.in_brief}"
            for key, heard in found
        )
        return sentence("site.in_brief", stations="; ".join(each))

    def of(self, name: str, by_station: ByStation) -> Answer:
        today = {key: each[0].before for key, each in by_station.items() if each[0].scenario == "current"}
        moved = [
            (key, Heard(moves))
            for key, each in by_station.items()
            if (moves := [shares for shares in each if shares.scenario != "current"])
        ]
        groups = grouped(sorted(moved, key=lambda pair: -abs(pair[1].change)), lambda pair: pair[1].group)
        bodies, in_brief, proposals = [], [], self._words.proposals
        for group, title in _GROUPS.items():
            if found := groups.get(group):
                listed, rest = found[: _MOST_ROWS[group]], found[_MOST_ROWS[group] :]
                bodies.append(f"<tbody><tr class=group><th colspan={len(proposals) + 2}>{title}\n")
                bodies += [f"{self._heads[key]}{heard.cells(proposals)}\n" for key, heard in listed]
                in_brief += [(len(rest), title.lower(), self._in_brief(rest))] if rest else []
        best = sorted(today, key=lambda key: -today[key])
        findings = paragraphs(
            "site.place",
            name=name,
            extent=self._extent,
            today=len(best),
            calls=[self._stations[key]["call"] for key in best[:_MOST_NAMED]],
            **{group: self._first(groups.get(group, ())) for group in _GROUPS},
        )
        return Answer(findings, Markup("".join(bodies)), in_brief)


def _add_best_stations(document: Document, found: Sequence[Row]) -> None:
    words, shares = document.words, {(row["service"], row["scenario"]): row["share_after"] for row in found}
    cells: list[list[Cell]] = [
        [label, *(shown(shares[wave, name], percent(shares[wave, name])) for name in words.scenarios)]
        for wave, label in _BEST.items()
        if any(shares.get((wave, name), 0) >= 0.01 for name in words.scenarios)
    ]
    header = ("", *map(words.title, words.scenarios))
    document.table(Sheet(sentence("site.best_stations"), header, cells, found, ("prediction",)))


def write_places(pages: Pages, run: Run, places: Gazetteer, summaries: Sequence[Summary]) -> None:
    extent = Extent.of(run)
    answers = PlaceAnswers(pages, summaries, extent)
    best = grouped(
        run.rows("FROM county_listening WHERE grade_db = ?", USUAL_GRADE_DB),
        lambda row: row["county_fips"],
    )
    note = sentence("site.place_note", words=pages.words, rarely=RARELY, noticeably=NOTICEABLY)
    rests_on = ["prediction", "am_only", *(["patterns"] if any(each.one_tower for each in summaries) else [])]
    states = {each.station.state for each in summaries}

    def write(county: County, in_county: ByStation, in_towns: Mapping[object, ByStation]) -> None:
        overall = pages.document()
        marks = overall.caveats.marks(rests_on)
        _add_best_stations(overall, best.get(county.fips, []))
        pages.write(
            county_page(county.fips),
            "county.html",
            title=f"{county.name}, {pages.words.place.state(county.state)}",
            county=county,
            answer=answers.of(county.name, in_county) if county.fips in best else None,
            overall=overall.blocks,
            towns=[
                (town, answers.of(town.name, in_towns[town.town_id]))
                for town in sorted(county.towns, key=lambda town: town.name)
            ],
            has_state_page=county.state in states,
            marks=marks,
            note=note,
            extent=extent.of_totals,
            caveats=overall.caveats,
        )

    for counties in grouped(places.counties, lambda county: county.state).values():
        in_counties = _heard_in(run, "county_station_listening", "county_fips", [c.fips for c in counties])
        in_towns = _heard_in(run, "town_listening", "town_id", [t.town_id for c in counties for t in c.towns])
        for county in counties:
            write(county, in_counties[county.fips], in_towns)
