"""The exhibit of the whole docket, or of one state, channel or licensee, arranged by the notice's questions."""

from collections.abc import Sequence
from dataclasses import dataclass

from exhibits import docket_figures as figures
from exhibits.document import Document
from exhibits.sheet import Cell, Pick, Sheet, sheet
from exhibits.wording import (
    NOTIFICATIONS_NOTE,
    basis_label,
    counted,
    in_a_sentence,
    people,
    place,
    scenario_label,
)
from warehouse.caveats import ROUGH_CAVEAT
from warehouse.queries import named_queries
from warehouse.store import SCENARIO_ORDER, Connection, Row, WarehouseError, rows

# The named queries are run over these, each cut down to the chosen stations.
_BY_STATION = (
    *("stations", "night_power", "night_gains", "power_gains", "gain_by_change", "critical_hours"),
    *("service_gains", "class_a_impact", "class_b_impact", "eas_impact", "eas_stations"),
)
_IN_SCOPE = """FROM stations
    WHERE country = 'US' AND facility_id IN (SELECT facility_id FROM station_nif)
        AND ($1::VARCHAR IS NULL OR state = upper($1))
        AND ($2::BIGINT IS NULL OR frequency_khz = $2)
        AND ($3::VARCHAR IS NULL OR contains(upper(licensee), upper($3)))
    ORDER BY facility_id"""
_NET_LINES = {
    "gain_any_primary": "gain a night primary service",
    "gain_first_primary": "gain their first",
    "gain_second_primary": "gain their second",
    "lose_any_primary": "lose a night primary service",
    "lose_only_primary": "lose their only one",
    "lose_any_secondary": "lose a skywave service",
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
        """A named query as a table, in the scenarios' order."""
        found = sorted(
            self.rows(named_queries()[name].sql),
            key=lambda row: self.scenarios.index(row.get("scenario", "current")),
        )
        names = [column for column in (found[0] if found else ()) if column != "caveat"]
        columns: dict[str, Pick] = {
            headings.get(n, n.replace("_", " ").replace("class a", "Class A")): n for n in names
        }
        plain = [{k: str(v) if k == "frequency_khz" else v for k, v in row.items()} for row in found]
        return sheet(named_queries()[name].question, plain, columns), note

    def net(self) -> list[Row]:
        """People counted once are known for the nation and for states, but not for a channel or a licensee."""
        if self.scope.frequency_khz or self.scope.licensee:
            return []
        where = (
            "level = 'state' AND state = upper(?)"
            if self.scope.state
            else "level = 'nation' AND ?::VARCHAR IS NULL"
        )
        found = rows(
            self.connection, f"FROM net_service WHERE {where} ORDER BY {SCENARIO_ORDER}", self.scope.state
        )
        return [row for row in found if row["scenario"] in self.scenarios[1:]]

    def night_gains(self) -> list[Row]:
        return self.rows(
            """SELECT g.*, s.latitude, s.longitude, s.licensee, v.population_together FROM night_gains AS g
            JOIN stations AS s USING (facility_id)
            JOIN service_gains AS v ON v.facility_id = g.facility_id AND v.scenario = g.scenario AND v.period = 'night'
            ORDER BY g.state, g.call_sign, g.facility_id, g.scenario"""
        )


def _side_by_side(docket: Docket, gains: Sequence[Row]) -> Sheet:
    proposals, others = (
        docket.scenarios[1:],
        docket.rows("SELECT scenario, period, basis, caveat FROM power_gains WHERE gains"),
    )
    gainers = [row for row in gains if row["gains"]]
    groups = {
        "Daytimers that gain night power": [row for row in gainers if row["is_daytimer"]],
        "All stations that gain at night": gainers,
        "of them, resting on an assumed pattern": [
            row for row in gainers if row["basis"] == "assumed_pattern"
        ],
        "of them, held by the treaty estimate": [
            row for row in gainers if row["binding_rule"].startswith("foreign")
        ],
        "Stations that gain by day": [row for row in others if row["period"] == "day"],
        "Stations that gain in critical hours": [row for row in others if row["period"] == "critical"],
    }
    cells: list[list[Cell]] = [
        [label, *(sum(r["scenario"] == name for r in found) for name in proposals)]
        for label, found in groups.items()
    ]
    if net := docket.net():
        cells += [
            [f"People who {words}", *(row[column] for row in net)] for column, words in _NET_LINES.items()
        ]
    return Sheet(
        "The alternatives side by side",
        ("", *map(scenario_label, proposals)),
        cells,
        [*gainers, *others, *net],
    )


def _station_list(docket: Docket, gains: Sequence[Row], gainers_only: bool) -> Sheet:
    stations: dict[int, Row] = {}
    for gain in gains:
        station = stations.setdefault(
            gain["facility_id"], gain | {"power": {}, "bases": set(), "gains": False}
        )
        station["power"][gain["scenario"]], station["gains"] = (
            gain["proposed_w"],
            station["gains"] or gain["gains"],
        )
        station["bases"] |= {
            basis_label(gain["basis"]),
            *(["treaty estimate"] if gain["binding_rule"].startswith("foreign") else []),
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
    listed = [station for station in stations.values() if station["gains"] or not gainers_only]
    return sheet(
        f"Night power in watts of {'the stations that gain' if gainers_only else 'every studied station'}",
        listed,
        columns,
    )


def _net_sentence(net: Row) -> str:
    return (
        f"With all gainers on the air, {people(net['gain_any_primary'])} would gain a night primary service and "
        f"{people(net['lose_any_primary'])} would lose one."
    )


def _add_answer(document: Document, docket: Docket, gains: Sequence[Row]) -> None:
    document.heading("The answer")
    daytimers = len({row["facility_id"] for row in gains if row["is_daytimer"]})
    document.say(
        f"This study covers {counted(len(docket.stations), 'US AM station')}, including "
        f"{counted(daytimers, 'daytimer')} with no night power."
    )
    net = {row["scenario"]: row for row in docket.net()}
    for name in docket.scenarios[1:]:
        gainers = [row for row in gains if row["scenario"] == name and row["gains"]]
        among = f", including {counted(sum(row['is_daytimer'] for row in gainers), 'daytimer')}"
        finding = (
            f"{counted(len(gainers), 'station')} could raise night power{among}."
            if gainers
            else "no station gains night power."
        )
        document.say(f"Under {in_a_sentence(name)}, {finding}", _net_sentence(net[name]) if net else "")
    document.table(
        _side_by_side(docket, gains),
        "A gain is a watt or more over today's rules. Each person counts once in a row. FM service is not counted.",
    )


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
        document.picture(f"gainers-{name}", drawing, caption)
    if daytimers := [row for row in gains if row["is_daytimer"]]:
        powers_w = {"current": list({row["facility_id"]: row["current_w"] for row in daytimers}.values())}
        powers_w |= {
            name: [row["proposed_w"] for row in daytimers if row["scenario"] == name]
            for name in docket.scenarios[1:]
        }
        document.picture(
            "night-power",
            figures.power_distribution(powers_w),
            "The night power open to daytimers, of every basis together.",
        )
    document.table(*docket.answer("stations_that_gain", median_gain_w="median gain W"))
    document.table(*docket.answer("critical_hours_alternatives"))


def _add_service(document: Document, docket: Docket) -> None:
    document.heading("Who would gain service, and who would lose it? (¶11, ¶13)")
    if net := docket.net():
        bars = {
            column: _NET_LINES[column]
            for column in ("gain_any_primary", "lose_any_primary", "lose_any_secondary")
        }
        caption = "People who gain and lose at night, each counted once in a bar"
        caption += f" ({net[0]['caveat']})." if net[0]["caveat"] else "."
        document.picture("gains-and-losses", figures.gains_and_losses(net, bars), caption)
    else:
        summed = docket.rows(
            f"""SELECT scenario, sum(gained)::BIGINT AS gained, sum(lost)::BIGINT AS lost FROM (
                SELECT scenario, population_together AS gained, 0 AS lost FROM service_gains WHERE period = 'night'
                UNION ALL
                SELECT scenario, 0, population_before - population_after FROM class_b_impact UNION ALL
                SELECT scenario, 0, population_before - population_after FROM class_a_impact
                WHERE period = 'night' AND service = 'primary' AND exclusion_pct = 50
            ) WHERE scenario <> 'current' GROUP BY scenario ORDER BY {SCENARIO_ORDER}"""
        )
        drawing = figures.gains_and_losses(summed, {"gained": "listeners gained", "lost": "listeners lost"})
        document.picture(
            "gains-and-losses",
            drawing,
            "Night primary service of these stations. A person counts once for each station.",
        )
    each = "A person counts once for each station."
    document.table(*docket.answer("new_local_service", each))
    class_a = docket.rows("SELECT DISTINCT basis, caveat FROM class_a_impact")
    levels = {f"{word}_at_0_{n}": f"{word} at 0.{n} mV/m" for word in ("before", "lost") for n in (1, 5)}
    for name, headings in (
        ("primary_service_lost", {"exclusion_pct": "exclusion %"}),
        ("listenable_level", levels),
    ):
        table, note = docket.answer(name, each, **headings)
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
        *docket.answer("which_change_does_what", "Of every basis together.", by_rss_change="by RSS change")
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
    document.contours = docket.rows(
        """SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours
        WHERE facility_id IN (SELECT facility_id FROM stations) AND (kind = 'night_protected' OR kind = 'night_service'
            AND (facility_id, scenario) IN (SELECT (facility_id, scenario) FROM night_gains WHERE gains))
        ORDER BY facility_id, kind, scenario"""
    )
