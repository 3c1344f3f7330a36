"""The county pages, which show what would change in each county and in each of its towns."""

import html
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from am_study import Row, Run, Station
from exhibits.render.document import Document
from exhibits.site.addresses import county_page
from exhibits.site.gazetteer import County
from exhibits.site.heard import LESS, MORE, NEW, NOTICEABLY, RARELY, ListeningChange, Shares
from exhibits.site.pages import Pages
from exhibits.site.tables import station_link
from exhibits.text.extent import Extent
from exhibits.text.listening import DEFAULT_GRADE_DB
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.proposals import proposals_in_order
from exhibits.text.rounding import formatted_number
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import grouped, percent

_GROUPS = {NEW: "Newly heard", MORE: "Heard more often", LESS: "Heard less often"}
# Most towns would hear about thirty Class A stations slightly less, and listing them all would double the site's size.
_MAX_ROWS = {NEW: 20, MORE: 6, LESS: 6}
_MAX_NAMED = 6
_SHARES_QUERY = """SELECT {key}, facility_id, scenario, share_before, share_after
    FROM {table} JOIN scenarios USING (scenario)
    WHERE NOT is_swept AND {key} IN (SELECT unnest(?)) ORDER BY position, facility_id"""
_SERVICE_LABELS = {"groundwave": "Groundwave", "skywave": "Skywave of a Class A station"}
ByStation = Mapping[int, list[Shares]]


class PlaceAnswer(NamedTuple):
    """The results for one town or county: its paragraphs, its table bodies, and the stations not in the table."""

    findings: list[str]
    bodies: Markup
    in_brief: list[tuple[int, str, str]]


def _read_shares(run: Run, table: str, key: str, places: Sequence[object]) -> Mapping[object, ByStation]:
    by_place: dict[object, dict[int, list[Shares]]] = defaultdict(lambda: defaultdict(list))
    if places:
        query = _SHARES_QUERY.format(table=table, key=key)
        for place, facility_id, *shares in run.frame(query, places).iter_rows():
            by_place[place][facility_id].append(Shares(*shares))
    return by_place


class PlaceAnswers:
    """Builds the paragraphs and the table for any town or county."""

    def __init__(
        self, pages: Pages, stations: Sequence[Station], single_tower_ids: Collection[int], extent: Extent
    ) -> None:
        self._words = pages.words
        self._proposals = pages.proposals
        self._extent = extent
        self._stations: dict[int, Row] = {
            station.facility_id: {
                "call": station.call_sign,
                "khz": str(station.frequency_khz),
                "place": pages.words.place(station),
                "is_single_tower": station.facility_id in single_tower_ids,
            }
            for station in stations
        }
        self._row_headers = {
            facility_id: self._row_header(facility_id, **facts)
            for facility_id, facts in self._stations.items()
        }

    @staticmethod
    def _row_header(facility_id: int, call: str, khz: str, place: str, is_single_tower: bool) -> str:
        details = "; ".join(filter(None, (place, "modeled as a single tower" if is_single_tower else "")))
        return f"<tr><th>{station_link(facility_id, call)} {khz} <small>{html.escape(details)}</small>"

    def _ranked(
        self, stations: Sequence[tuple[int, ListeningChange]], rows: int
    ) -> list[tuple[int, ListeningChange]]:
        """Sort by the size of the change, except that the stations with known antennas lead the table's `rows`."""

        def is_single_tower(pair: tuple[int, ListeningChange]) -> bool:
            return bool(self._stations[pair[0]]["is_single_tower"])

        ranked = sorted(stations, key=lambda pair: -abs(pair[1].change))
        first = min(ranked, key=is_single_tower)
        ranked.remove(first)
        return [first, *sorted(ranked[: rows - 1], key=is_single_tower), *ranked[rows - 1 :]]

    def _group_facts(self, stations: Sequence[tuple[int, ListeningChange]]) -> Row | None:
        """Return the template variables for a group of stations and for its first station, or None if it is empty."""
        if not stations:
            return None
        facility_id, heard = stations[0]
        proposals = [
            name
            for name, shares in heard.by_proposal.items()
            if percent(shares.after) == percent(heard.largest.after)
        ]
        return self._stations[facility_id] | {
            "count": len(stations),
            "before": heard.largest.before,
            "after": heard.largest.after,
            "under": self._words.under(proposals),
        }

    def _in_brief(self, stations: Sequence[tuple[int, ListeningChange]]) -> str:
        entries: dict[bool, list[str]] = {False: [], True: []}
        for facility_id, heard in stations:
            station = self._stations[facility_id]
            entries[station["is_single_tower"]].append(f"{station['call']} {heard.in_brief}")
        return sentence(
            "site.in_brief", known="; ".join(entries[False]), single_tower="; ".join(entries[True])
        )

    def of(self, name: str, by_station: ByStation) -> PlaceAnswer:
        today = {}
        changed = []
        for facility_id, rows in by_station.items():
            if rows[0].scenario == "current":
                today[facility_id] = rows[0].before
            proposed = [shares for shares in rows if shares.scenario != "current"]
            if proposed:
                changed.append((facility_id, ListeningChange(proposed)))
        groups = {
            group: self._ranked(stations, _MAX_ROWS[group])
            for group, stations in grouped(changed, lambda pair: pair[1].group).items()
        }
        bodies = []
        in_brief = []
        proposals = self._proposals
        for group, title in _GROUPS.items():
            if stations := groups.get(group):
                listed = stations[: _MAX_ROWS[group]]
                rest = stations[_MAX_ROWS[group] :]
                bodies.append(f"<tbody><tr class=group><th colspan={len(proposals) + 2}>{title}\n")
                bodies += [
                    f"{self._row_headers[facility_id]}{heard.cells(proposals)}\n"
                    for facility_id, heard in listed
                ]
                if rest:
                    in_brief.append((len(rest), title.lower(), self._in_brief(rest)))
        best = sorted(
            today,
            key=lambda facility_id: (self._stations[facility_id]["is_single_tower"], -today[facility_id]),
        )
        findings = paragraphs(
            "site.place",
            name=name,
            extent=self._extent,
            today=len(best),
            calls=[self._stations[facility_id]["call"] for facility_id in best[:_MAX_NAMED]],
            **{group: self._group_facts(groups.get(group, ())) for group in _GROUPS},
        )
        return PlaceAnswer(findings, Markup("".join(bodies)), in_brief)


def _add_best_stations(document: Document, rows: Sequence[Row]) -> None:
    words = document.words
    scenarios = ["current", *proposals_in_order(words)]
    shares = {(row["service"], row["scenario"]): row["share_after"] for row in rows}
    cells: list[list[Cell]] = [
        [
            label,
            *(formatted_number(shares[wave, name], percent(shares[wave, name])) for name in scenarios),
        ]
        for wave, label in _SERVICE_LABELS.items()
        if any(shares.get((wave, name), 0) >= 0.01 for name in scenarios)
    ]
    header = ("", *map(words.title, scenarios))
    document.table(ResultSheet(sentence("site.best_stations"), header, cells, rows, ("prediction",)))


class CountyPages:
    """Writes the pages of any counties."""

    def __init__(self, pages: Pages, run: Run) -> None:
        self._pages = pages
        self._run = run
        self._extent = Extent.of(run)
        stations = run.stations("country = 'US'")
        self._states = {station.state for station in stations}
        single_tower_ids = {
            row["facility_id"] for row in run.rows("FROM unknown_arrays WHERE period = 'night'")
        }
        self._answers = PlaceAnswers(pages, stations, single_tower_ids, self._extent)
        self._note = sentence("site.place_note", words=pages.words, rarely=RARELY, noticeably=NOTICEABLY)
        has_single_towers = any(station.facility_id in single_tower_ids for station in stations)
        self._caveat_names = ["prediction", *(["patterns"] if has_single_towers else [])]

    def _write_one(
        self, county: County, best: list[Row], in_county: ByStation, in_towns: Mapping[object, ByStation]
    ) -> None:
        pages = self._pages
        overall = pages.document()
        overall.caveats.add(self._caveat_names)
        _add_best_stations(overall, best)
        pages.write(
            county_page(county.fips),
            "county.html",
            title=f"{county.name}, {pages.words.place.state(county.state)}",
            county=county,
            answer=self._answers.of(county.name, in_county) if best else None,
            overall=overall.blocks,
            towns=[
                (town, self._answers.of(town.name, in_towns[town.town_id]))
                for town in sorted(county.towns, key=lambda town: town.name)
            ],
            has_state_page=county.state in self._states,
            note=self._note,
            extent=self._extent.totals_warning,
            caveats=overall.caveats,
        )

    def write(self, counties: Sequence[County]) -> None:
        run = self._run
        codes = [county.fips for county in counties]
        query = "FROM county_listening WHERE grade_db = ? AND county_fips IN (SELECT unnest(?))"
        best = grouped(run.rows(query, DEFAULT_GRADE_DB, codes), lambda row: row["county_fips"])
        in_counties = _read_shares(run, "county_station_listening", "county_fips", codes)
        town_ids = [town.town_id for county in counties for town in county.towns]
        in_towns = _read_shares(run, "town_listening", "town_id", town_ids)
        for county in counties:
            self._write_one(county, best.get(county.fips, []), in_counties[county.fips], in_towns)
