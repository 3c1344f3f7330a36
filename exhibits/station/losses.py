"""The stations that cause one station's loss of primary service, and other ways to count that loss."""

from collections.abc import Collection

from am_study import Row
from am_study.run.stored import SCENARIO_ORDER
from exhibits.station.tables import BY_PERIOD, StationTables, period_name
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import people_cell
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import PERIODS, WHEN, single_tower_title

_ATTRIBUTED_LOSSES = """(FROM service_blame LEFT JOIN (
        SELECT facility_id AS interferer_facility_id, period, true AS is_single_tower FROM unknown_arrays
    ) USING (interferer_facility_id, period)
    WHERE case_name = leading_case() AND service = 'primary' AND population_lost > 0)"""


def causes_of(tables: StationTables, period: str, scenario: str) -> list[Row]:
    """Return the rows of `service_blame` that divide a loss of primary service among interferers, largest first.

    The run attributes the loss at the station's licensed power. If its own increase changes the loss, there are no rows.
    """
    rows = [
        row
        for row in tables.select(_ATTRIBUTED_LOSSES, order="rank")
        if (row["period"], row["scenario"]) == (period, scenario)
    ]
    if not rows:
        return []
    change = tables.results.changes[rows[0]["facility_id"]][scenario, period]
    return rows if sum(row["population_lost"] for row in rows) == change.people_lost else []


def _interferer(tables: StationTables, row: Row) -> str:
    other = tables.words.directory.neighbor(row["interferer_facility_id"], row["facility_id"], row["period"])
    name = f"{other.call_sign} ({other.place})" if other.place else other.call_sign
    return f"{name}, a directional station of unknown pattern" if row["is_single_tower"] else name


def describe_largest_cause(tables: StationTables, period: str, scenario: str, is_only_proposal: bool) -> str:
    """Name the station that causes the largest part of one loss, or return "" if the loss is not attributed."""
    rows = causes_of(tables, period, scenario)
    if not rows:
        return ""
    return sentence(
        "station.largest_cause",
        station=_interferer(tables, rows[0]),
        is_only_cause=len(rows) == 1,
        when=WHEN[period],
        under="" if is_only_proposal else tables.words.under([scenario]),
    )


def losses_by_interferer(tables: StationTables, count: int) -> ResultSheet:
    """Tabulate the `count` largest causes of each loss of primary service."""
    rows = [
        row
        for period in PERIODS
        for name in tables.words.proposals
        for row in causes_of(tables, period, name)[:count]
    ]
    columns: dict[str, ColumnSpec] = {
        "Period": period_name,
        "Scenario": "scenario",
        "Interfering station": lambda row: _interferer(tables, row),
        "Its new power (W)": "interferer_power_w",
        "People who lose service": lambda row: people_cell(row["population_lost"]),
    }
    return sheet("Largest causes of each loss of primary service", rows, columns)


def _losses(tables: StationTables, where: str) -> list[Row]:
    return tables.select("service_losses", where, f"{BY_PERIOD}, {SCENARIO_ORDER}")


def _sheet(tables: StationTables, title: str, rows: list[Row], today: str, lost: str) -> ResultSheet:
    periods = {row["period"] for row in rows}
    columns: dict[str, ColumnSpec] = {
        "Period": period_name,
        "Scenario": "scenario",
        "People served today": lambda row: people_cell(row[today]),
        "People who lose service": lambda row: people_cell(row[lost]),
    }
    table = sheet(single_tower_title(title, periods & set(tables.unknown_arrays)), rows, columns)
    return table.with_caveats("critical_hours") if "critical_hours" in periods else table


def service_lost(tables: StationTables) -> ResultSheet:
    """Tabulate the losses that a station would have if it alone declined its increase, where those are larger."""
    rows = _losses(tables, "population_lost > population_lost_together")
    title = "Primary service lost if other stations increase power and this one does not"
    return _sheet(tables, title, rows, "population_before", "population_lost")


def weak_signal_losses(tables: StationTables, scenarios: Collection[str]) -> ResultSheet:
    """Tabulate a Class A station's groundwave losses if a signal as weak as 0.1 mV/m counts as service."""
    rows = [row for row in _losses(tables, "population_lost_0_1 > 0") if row["scenario"] in scenarios]
    title = "Groundwave service lost if a signal of 0.1 mV/m counts as service"
    return _sheet(tables, title, rows, "population_before_0_1", "population_lost_0_1")
