"""Tables of the service that one station loses when others gain power, and of the stations that cause the loss."""

from am_study import Row
from am_study.run.stored import SCENARIO_ORDER
from exhibits.station.tables import StationTables
from exhibits.text.cases import case_title
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ColumnSpec, ResultSheet, scenario_sheet, sheet
from exhibits.text.wording import PERIODS, grouped, power_words, single_tower_title

BY_PERIOD = f"list_position({list(PERIODS)}, period)"
_WAVES = {"primary": "groundwave", "secondary": "skywave"}
_ATTRIBUTED_LOSSES = """(FROM service_blame LEFT JOIN (
        SELECT facility_id AS interferer_facility_id, period, true AS as_one_tower
        FROM unknown_arrays
    ) USING (interferer_facility_id, period))"""


def loss_rows(tables: StationTables) -> list[Row]:
    return tables.select("service_losses", "scenario <> 'current'", f"{BY_PERIOD}, {SCENARIO_ORDER}")


def service_lost(tables: StationTables) -> ResultSheet:
    rows = loss_rows(tables)
    columns: dict[str, ColumnSpec] = {
        "period": lambda row: PERIODS[row["period"]],
        "people today": "population_before",
    }
    if any(row["population_before_0_1"] is not None for row in rows):
        columns |= {
            "lost": "population_lost",
            "today at 0.1 mV/m": "population_before_0_1",
            "lost at 0.1 mV/m": "population_lost_0_1",
        }
    else:
        columns |= {
            "lost at its licensed power": "population_lost",
            "lost despite its own gain": "population_lost_together",
        }
    title = single_tower_title("Primary service lost with every gainer on the air", tables.unknown_arrays)
    losing = [row for row in rows if row["population_lost"] or row["population_lost_0_1"]]
    table = scenario_sheet(title, losing, columns)
    if any(row["period"] == "critical_hours" for row in losing):
        return table.with_caveats("critical_hours")
    return table


def _single_tower_suffix(row: Row) -> str:
    return ", as one tower" if row["as_one_tower"] else ""


def _interferer(tables: StationTables, row: Row) -> str:
    other = tables.words.directory.neighbor(row["interferer_facility_id"], row["facility_id"], row["period"])
    return f"{other._replace(power_w=row['interferer_power_w'] or other.power_w)}{_single_tower_suffix(row)}"


def _attributed_rows(tables: StationTables) -> list[Row]:
    return tables.select(
        _ATTRIBUTED_LOSSES, "case_name = leading_case()", f"{BY_PERIOD}, service, {SCENARIO_ORDER}, rank"
    )


def chief_cause(tables: StationTables, period: str, wave: str, scenario: str) -> str:
    """Describe the station that causes the largest part of one loss, or return "" if the run identified none."""
    for row in _attributed_rows(tables):
        is_match = (row["period"], _WAVES[row["service"]], row["scenario"]) == (period, wave, scenario)
        if is_match and row["population_lost"]:
            other = tables.words.directory.neighbor(row["interferer_facility_id"], row["facility_id"], period)
            return str(other._replace(power_w=None, distance_km=None))
    return ""


def losses_by_interferer(tables: StationTables, count: int) -> ResultSheet:
    """Tabulate the `count` stations that cause most of each loss in the primary case, at either signal level."""
    top_rows = []
    for group in grouped(
        _attributed_rows(tables), lambda row: (row["period"], row["service"], row["scenario"])
    ).values():
        top_at_0_1 = sorted(group, key=lambda row: -(row["population_lost_0_1"] or 0))[:count]
        top_rows += [
            row
            for row in group
            if (row["rank"] <= count and row["population_lost"])
            or (row in top_at_0_1 and row["population_lost_0_1"])
        ]
    columns: dict[str, ColumnSpec] = {
        "service": lambda row: PERIODS[row["period"]] if row["service"] == "primary" else "night skywave",
        "scenario": "scenario",
        "station": lambda row: _interferer(tables, row),
        "people lost": "population_lost",
    }
    if any(row["population_lost_0_1"] for row in top_rows):
        columns["at 0.1 mV/m"] = "population_lost_0_1"
    return sheet(
        "Stations that cause most of each loss, at the powers that they would run", top_rows, columns
    )


def interferer_losses_by_case(tables: StationTables, count: int) -> ResultSheet:
    """Tabulate a Class A station's nighttime losses to each interferer that is among the `count` worst in any case."""
    where = """period = 'night' AND population_lost > 0 AND interferer_power_w IS NOT NULL
        AND facility_id IN (SELECT facility_id FROM class_a_impact)"""
    rows = tables.select(_ATTRIBUTED_LOSSES, where, f"service, {SCENARIO_ORDER}, rank")
    top_rows = [
        group[0] | {"by_case": {row["case_name"]: row for row in group}}
        for group in grouped(
            rows, lambda row: (row["service"], row["scenario"], row["interferer_facility_id"])
        ).values()
        if group[0]["rank"] <= count
    ]

    def station(row: Row) -> str:
        other = tables.words.directory.neighbor(row["interferer_facility_id"], row["facility_id"], "night")
        powers_w = [case_row["interferer_power_w"] for case_row in row["by_case"].values()]
        powers = " to ".join(dict.fromkeys(map(power_words, (min(powers_w), max(powers_w)))))
        return f"{other._replace(power_w=None)} at {powers}{_single_tower_suffix(row)}"

    def lost_in(case: str) -> ColumnSpec:
        return lambda row: row["by_case"].get(case, {"population_lost": 0})["population_lost"]

    columns: dict[str, ColumnSpec] = {
        "loss": lambda row: f"{tables.words.title(row['scenario'])}, {_WAVES[row['service']]}",
        "station": station,
    }
    columns |= {case_title(case): lost_in(case) for case in tables.results.cases.names}
    return sheet("People lost at night to the chief interferers, by case", top_rows, columns)


def losses_caused(tables: StationTables) -> dict[tuple[str, str, str], int]:
    """Count the listeners that other stations lose to this one, by scenario, period and service."""
    source = """(SELECT interferer_facility_id, scenario, period, service, sum(population_lost)::BIGINT AS people
        FROM service_blame WHERE case_name = leading_case() GROUP BY ALL)"""
    rows = tables.select(source, by="interferer_facility_id")
    return {(row["scenario"], row["period"], row["service"]): row["people"] for row in rows}


def class_b_note(tables: StationTables) -> str:
    """Explain why the RSS change alone can cause a larger loss than the full proposal, or return "" if it does not."""
    names = [
        row["scenario"]
        for row in tables.class_b_loss().source_rows
        if row["population_after_rss_alone"] is not None
        and row["population_after_rss_alone"] < row["population_after"]
    ]
    return sentence("note.rss_change_alone", under=tables.words.under(names, "and")) if names else ""
