"""The exhibit of the whole docket, or of one state, channel or licensee, arranged by the notice's questions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from exhibits import docket_figures as figures
from exhibits.cases import NIGHT_GAINS, Cases
from exhibits.design_totals import ALONE, design_totals
from exhibits.document import Document
from exhibits.outlook import BY_STATION, GAIN, LOSS, NATION, SKYWAVE_LOSS, STATES, Outlook
from exhibits.sheet import Cell, Pick, Sheet, sheet
from exhibits.wording import (
    NOTIFICATIONS_NOTE,
    basis_label,
    counted,
    is_treaty,
    place,
    scenario_label,
)
from warehouse.caveats import ROUGH_CAVEAT
from warehouse.queries import named_queries
from warehouse.store import Connection, Row, WarehouseError, rows

# The named queries are run over these, each cut down to the chosen stations.
_BY_STATION = (
    *("stations", "night_power", "night_gains", "power_gains", "gain_by_change", "critical_hours"),
    *("service_gains", "class_a_impact", "class_b_impact", "eas_impact", "eas_stations"),
    *("night_case_gains", "audience_cases", "night_designs"),
)
_IN_SCOPE = """FROM stations
    WHERE country = 'US' AND facility_id IN (SELECT facility_id FROM station_nif)
        AND ($1::VARCHAR IS NULL OR state = upper($1))
        AND ($2::BIGINT IS NULL OR frequency_khz = $2)
        AND ($3::VARCHAR IS NULL OR contains(upper(licensee), upper($3)))
    ORDER BY facility_id"""
_APART = '"As one tower" is for stations whose own array is unknown, with a single tower in its place.'
_AMONG = f"{_APART} It is part of the total."
_MAIN_LINES = {
    GAIN: "gain a primary service",
    LOSS: "lose a primary service",
    SKYWAVE_LOSS: "lose a skywave service",
}
_FURTHER_LINES = {
    "gain_first_primary": "gain their first night primary service",
    "gain_second_primary": "gain their second",
    "lose_only_primary": "lose their only one",
}


@dataclass(frozen=True)
class Scope:
    state: str | None = None
    frequency_khz: int | None = None
    licensee: str | None = None

    @property
    def words(self) -> str:
        parts = (
            self.state,
            self.frequency_khz and f"{self.frequency_khz} kHz",
            self.licensee and f'licensees named "{self.licensee}"',
        )
        return ", ".join(str(part) for part in parts if part)


class Docket:
    """The warehouse as seen through a scope."""

    def __init__(self, connection: Connection, scope: Scope, scenarios: Sequence[str]) -> None:
        self.connection, self.scope, self.scenarios = connection, scope, scenarios
        self.stations = rows(connection, _IN_SCOPE, scope.state, scope.frequency_khz, scope.licensee)
        if not self.stations:
            raise WarehouseError(f"no studied US station matches {scope.words}")
        self.cases, once = Cases(connection), self._people_counted_once()
        self.counts_each_once = bool(once)
        self.outlook = Outlook(self.cases, scenarios[1:], self.rows, once or self.rows(BY_STATION))

    def rows(self, query: str) -> list[Row]:
        chosen = "facility_id IN (SELECT unnest($1::BIGINT[]))"
        narrowed = ", ".join(
            f"{table} AS (FROM daytimer.main.{table} WHERE {chosen})" for table in _BY_STATION
        )
        found = rows(
            self.connection,
            f"WITH {narrowed} FROM ({query}\n) WHERE $1::BIGINT[] IS NOT NULL",
            [s["facility_id"] for s in self.stations],
        )
        return [row for row in found if row.get("scenario", "current") in self.scenarios]

    def answer(self, name: str, note: str = "", **headings: str) -> tuple[Sheet, str]:
        """A named query as a table, in the scenarios' order. An empty heading leaves a column out."""
        found = sorted(
            self.rows(named_queries()[name].sql),
            key=lambda row: self.scenarios.index(row.get("scenario", "current")),
        )
        names = [
            column
            for column in (found[0] if found else ())
            if column != "caveat" and headings.get(column) != ""
        ]
        columns: dict[str, Pick] = {
            headings.get(n, n.replace("_", " ").replace("class a", "Class A")): n for n in names
        }
        plain = [{k: str(v) if k == "frequency_khz" else v for k, v in row.items()} for row in found]
        return sheet(named_queries()[name].question, plain, columns), note

    def _people_counted_once(self) -> list[Row]:
        """These are known for the nation and for states, but not for a channel or a licensee."""
        if self.scope.frequency_khz or self.scope.licensee:
            return []
        if self.scope.state:
            return rows(self.connection, f"{STATES} WHERE state = upper(?)", self.scope.state)
        return rows(self.connection, NATION)

    def night_gains(self) -> list[Row]:
        return self.rows(
            """SELECT g.*, s.latitude, s.longitude, s.licensee, v.population_together,
                g.facility_id IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night') AS as_one_tower
            FROM night_gains AS g
            JOIN stations AS s USING (facility_id)
            JOIN service_gains AS v ON v.facility_id = g.facility_id AND v.scenario = g.scenario AND v.period = 'night'
            ORDER BY g.state, g.call_sign, g.facility_id, g.scenario"""
        )


def _treaty_words(docket: Docket) -> str:
    return "treaty limit" if docket.cases.are_worked else "treaty estimate"


def _counts(docket: Docket, groups: Mapping[str, Sequence[Row]]) -> list[list[Cell]]:
    return [
        [label, *(sum(row["scenario"] == name for row in found) for name in docket.scenarios[1:])]
        for label, found in groups.items()
    ]


def _people(docket: Docket, lines: Mapping[str, str]) -> list[list[Cell]]:
    return [
        [
            f"People who {words}",
            *(docket.outlook.people(name, column).cell_with_range() for name in docket.scenarios[1:]),
        ]
        for column, words in lines.items()
    ]


def _by_proposal(docket: Docket, title: str, cells: list[list[Cell]], found: Sequence[Row]) -> Sheet:
    proposals = docket.scenarios[1:]
    people = [row for row in docket.outlook.found if row["scenario"] in proposals]
    return Sheet(
        title + ": the base case, and the range" * docket.cases.are_worked,
        ("", *map(scenario_label, proposals)),
        cells,
        [*found, *people, *docket.cases.caveats],
    )


def _side_by_side(docket: Docket, gains: Sequence[Row]) -> Sheet:
    """Short enough for the first page."""
    gainers = [row for row in gains if row["gains"]]
    assumed = [row for row in gainers if row["basis"] == "assumed_pattern"]
    cells: list[list[Cell]] = [
        [label, *(docket.outlook.gainers(name, column).cell_with_range() for name in docket.scenarios[1:])]
        for label, column in (
            ("Daytimers that gain night power", "daytimers"),
            ("All stations that gain at night", "stations"),
        )
    ]
    cells += _counts(docket, {"of them, on an assumed pattern": assumed}) + _people(docket, _MAIN_LINES)
    return _by_proposal(docket, "The alternatives side by side", cells, assumed)


def _further_totals(docket: Docket, gains: Sequence[Row]) -> Sheet:
    """Outside the night, stations whose own array is unknown are counted apart."""
    others = docket.rows(
        "SELECT scenario, period, as_one_tower, basis, caveat FROM power_gains WHERE gains AND period <> 'night'"
    )
    held = [row for row in gains if row["gains"] and is_treaty(row["binding_rule"])]
    groups = {f"Night gainers held by a {_treaty_words(docket)}": held}
    for period, when in (("day", "by day"), ("critical", "in critical hours")):
        found = [row for row in others if row["period"] == period]
        groups[f"Stations that gain {when}"] = [row for row in found if not row["as_one_tower"]]
        if unknown := [row for row in found if row["as_one_tower"]]:
            groups[f"and unknown arrays {when}, as one tower"] = unknown
    cells = _people(docket, _FURTHER_LINES if docket.counts_each_once else {}) + _counts(docket, groups)
    return _by_proposal(docket, "Further totals", cells, [*held, *others])


def _station_ranges(gains: Sequence[Row]) -> Sheet:
    columns: dict[str, Pick] = {
        "station": "call_sign",
        "scenario": "scenario",
        "base case W": "proposed_w",
        "lowest W": "lowest_w",
        "lowest case": "lowest_case",
        "highest W": "highest_w",
        "highest case": "highest_case",
        "gains in every case": "gains_in_every_case",
        "gains in some case": "gains_in_some_case",
        "as one tower": "as_one_tower",
    }
    return sheet("Night range of each station", [g for g in gains if g["lowest_w"] is not None], columns)


def _station_list(docket: Docket, gains: Sequence[Row], gainers_only: bool) -> Sheet:
    stations: dict[int, Row] = {}
    for gain in gains:
        station = stations.setdefault(
            gain["facility_id"], gain | {"power": {}, "bases": set(), "sure": set(), "gains": False}
        )
        station["sure"] |= {gain["scenario"]} if gain["gains_in_every_case"] else set()
        station["power"][gain["scenario"]], station["gains"] = (
            gain["proposed_w"],
            station["gains"] or gain["gains"],
        )
        station["bases"] |= {
            "a single tower for its array" if gain["as_one_tower"] else basis_label(gain["basis"]),
            *([_treaty_words(docket)] if is_treaty(gain["binding_rule"]) else []),
        }
    columns: dict[str, Pick] = {
        "station": "call_sign",
        "kHz": lambda s: str(s["frequency_khz"]),
        "community": place,
    }
    columns |= {"Licensed": "licensed_night_w", scenario_label("current"): "current_w"}
    columns |= {
        scenario_label(name): (lambda s, name=name: s["power"][name]) for name in docket.scenarios[1:]
    }
    columns["rests on"] = lambda s: "; ".join(
        sorted(s["bases"]) + ["rough"] * (ROUGH_CAVEAT in (s["caveat"] or ""))
    )
    if docket.cases.are_worked and not gainers_only:
        columns["gains in every case under"] = lambda s: ", ".join(
            scenario_label(name) for name in docket.scenarios if name in s["sure"]
        )
    listed = [station for station in stations.values() if station["gains"] or not gainers_only]
    return sheet(
        f"Night power in watts of {'the stations that gain' if gainers_only else 'every studied station'}"
        + ", in the base case" * docket.cases.are_worked,
        listed,
        columns,
    )


def _counting(docket: Docket) -> str:
    if not docket.counts_each_once:
        return "People are these stations' listeners, and count once for each station."
    return "People are the state's residents, and gain or lose any station." if docket.scope.state else ""


def _add_answer(document: Document, docket: Docket, gains: Sequence[Row]) -> None:
    document.heading("The answer")
    daytimers = len({row["facility_id"] for row in gains if row["is_daytimer"]})
    document.say(
        f"This study covers {counted(len(docket.stations), 'US AM station')}, including "
        f"{counted(daytimers, 'daytimer')} with no night power.",
        _counting(docket),
    )
    for lead, said in docket.outlook.findings().items():
        document.say(*said, lead=f"{lead}.")
    document.table(
        _side_by_side(docket, gains),
        "A gain is a watt or more over today's rules. People are counted at night, with every gainer on the air"
        + ", each once in a row" * docket.counts_each_once
        + ". FM service is not counted.",
    )
    document.cases([docket.cases.key(), docket.outlook.by_case()] * docket.cases.are_worked)
    document.table(_further_totals(docket, gains), _APART)


def _add_gainers(document: Document, docket: Docket, gains: Sequence[Row]) -> None:
    document.heading("Which stations could raise their power? (¶12, note 8)", new_page=True)
    for name in docket.scenarios[1:]:
        gainers = [row for row in gains if row["scenario"] == name and row["gains"]]
        assumed = sum(row["basis"] == "assumed_pattern" for row in gainers)
        drawing = figures.gainers_map(
            docket.connection, gainers, docket.stations if docket.scope.state else None
        )
        caption = (
            f"{scenario_label(name)}: night gainers, by their new power; {assumed:,} of "
            f"{len(gainers):,} rest on an assumed pattern."
        )
        if docket.cases.are_worked:
            sure = sum(row["gains_in_every_case"] for row in gainers)
            caption += f" This is the base case; {sure:,} of them gain in every case."
        document.picture(f"gainers-{name}", drawing, caption)
    query = (
        f"SELECT facility_id, scenario, case_name, current_w, proposed_w FROM {NIGHT_GAINS} WHERE is_daytimer"
    )
    if daytimers := docket.rows(query):
        powers_w = {name: {case: list[float]() for case in docket.cases.names} for name in docket.scenarios}
        for row in daytimers:
            powers_w[row["scenario"]][row["case_name"]].append(row["proposed_w"])
            if row["scenario"] == docket.scenarios[1]:
                powers_w["current"][row["case_name"]].append(row["current_w"])
        document.picture(
            "night-power",
            figures.power_distribution(powers_w),
            "The night power open to daytimers, of every basis together."
            + " Lines are the base case, and bands the range of the cases." * docket.cases.are_worked,
        )
    document.table(
        *docket.answer(
            "stations_that_gain",
            _APART,
            gainers="",
            median_gain_w="",
            median_own_antenna_w="their median gain W",
        )
    )
    document.table(design_totals(docket.rows(named_queries()["daytimers_with_an_array"].sql)), ALONE)
    document.table(*docket.answer("critical_hours_alternatives", _AMONG))


def _add_service(document: Document, docket: Docket) -> None:
    document.heading("Who would gain service, and who would lose it? (¶11, ¶13)")
    once = "once in a bar" if docket.counts_each_once else "once for each of these stations"
    document.picture(
        "gains-and-losses",
        figures.gains_and_losses(docket.outlook),
        f"People who gain and lose at night, each counted {once}. The two panels differ in scale."
        + " Bars are the base case, and lines the range of the cases." * docket.cases.are_worked,
    )
    each = "A person counts once for each station."
    together = (
        " By day, together means at powers that could all be licensed at once." * docket.cases.are_worked
    )
    totals = dict.fromkeys(("stations", "each_station_alone", "all_gainers_together"), "")
    document.table(*docket.answer("new_local_service", f"{each}{together} {_APART}", **totals))
    class_a = docket.rows("SELECT DISTINCT basis, caveat FROM class_a_impact")
    levels = {f"{word}_at_0_{n}": f"{word} at 0.{n} mV/m" for word in ("before", "lost") for n in (1, 5)}
    levels |= {f"lost_at_0_{n}_as_one_tower": f"as one tower, at 0.{n} mV/m" for n in (1, 5)}
    for name, headings in (
        ("primary_service_lost", {"exclusion_pct": "exclusion %"}),
        ("listenable_level", levels),
    ):
        table, note = docket.answer(name, f"{each} {_AMONG}", **headings)
        document.table(Sheet(table.title, table.header, table.cells, class_a), note)
    document.table(
        *docket.answer(
            "paper_and_real_service",
            f"At night, at 50% exclusion. {NOTIFICATIONS_NOTE}",
            frequency_khz="kHz",
            interference_free_pct="interference free %",
            population_on_paper="people on paper",
        )
    )
    if not docket.scope.words:
        document.table(
            *docket.answer("small_owners", "Licensees are told apart by name.", median_gain_w="median gain W")
        )


def add_docket(document: Document, docket: Docket) -> None:
    gains = docket.night_gains()
    _add_answer(document, docket, gains)
    _add_gainers(document, docket, gains)
    _add_service(document, docket)
    document.heading("What would it do to emergency alerts? (¶14)")
    reach, cut_off = (
        docket.answer("alert_reach", frequency_khz="kHz"),
        docket.answer(
            "stations_cut_off", "Only AM Primary Entry Points are counted.", peps_before="receives today"
        ),
    )
    document.table(*reach)
    document.say("" if reach[0].cells else "None of these stations is a Class A Primary Entry Point.")
    document.table(*cut_off)
    document.say(
        ""
        if cut_off[0].cells
        else "None of these stations would lose its last AM Primary Entry Point at night."
    )
    document.heading("What does each change do alone? (¶15, ¶16)")
    document.table(
        *docket.answer(
            "which_change_does_what", f"Of every basis together. {_AMONG}", by_rss_change="by RSS change"
        )
    )
    document.table(
        *docket.answer(
            "class_b_losses",
            "A person counts once for each station.",
            lost_to_rss_change="lost to RSS change",
        )
    )
    document.heading("The stations")
    listed = _station_list(docket, gains, gainers_only=True)
    document.table(listed, "The workbook lists every studied station.")
    document.say("" if listed.cells else "None of these stations gains night power under any proposal.")
    document.more_sheets.append(_station_list(docket, gains, gainers_only=False))
    document.more_sheets.append(_station_ranges(gains))
    document.contours = docket.rows(
        """SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours
        WHERE facility_id IN (SELECT facility_id FROM stations) AND (kind = 'night_protected' OR kind = 'night_service'
            AND (facility_id, scenario) IN (SELECT (facility_id, scenario) FROM night_gains WHERE gains))
        ORDER BY facility_id, kind, scenario"""
    )
