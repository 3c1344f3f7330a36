"""A group's tables: the proposals compared, the stations that gain or lose, and the list of every station."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from exhibits.group.members import GAINS_POWER, Group, Member
from exhibits.station.alerts import ALERT_GRADES, alert_reach
from exhibits.station.first_table import count_cell, power_cell
from exhibits.station.losses import causes_of
from exhibits.station.measures import GAINED, LOST, POWER, SKYWAVE_LOST, SKYWAVE_TODAY
from exhibits.text.rounding import formatted_number
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import PERIODS, WHEN, cell_text

Column = Callable[[Member], Cell]
# A station's figure under the proposal that is named.
_Figure = Callable[[Member, str], float]
_IDENTITY: dict[str, Column] = {
    "Station": lambda member: member.call_sign,
    "Community": lambda member: member.place,
    "Frequency (kHz)": lambda member: formatted_number(
        member.station.frequency_khz, str(member.station.frequency_khz)
    ),
}
_SINGLE_TOWER = "Modeled as a single tower"


def _texts(members: Sequence[Member], column: Column) -> list[str]:
    return [cell_text(column(member)) for member in members]


def station_sheet(title: str, members: Sequence[Member], columns: Mapping[str, Column]) -> ResultSheet:
    """Build a table with a row for each station. A column that is empty or all zeros is left out."""
    kept = {
        heading: column
        for heading, column in (_IDENTITY | dict(columns)).items()
        if any(column(member) for member in members)
    }
    return ResultSheet(
        title, tuple(kept), [[column(member) for column in kept.values()] for member in members]
    )


def single_tower_column(period: str) -> dict[str, Column]:
    return {_SINGLE_TOWER: lambda member: "yes" if member.is_single_tower(period) else ""}


def _single_tower_periods(member: Member) -> str:
    return " and ".join(period for period in ("day", "night") if member.is_single_tower(period))


def _people(period: str, column: str) -> Column:
    return lambda member: count_cell(getattr(member.change(period), column, None))


def _power(period: str, power_w: Callable[[Member], float | None]) -> Column:
    return lambda member: power_cell(power_w(member), member.measures.licensed_w(period))


def _licensed(period: str) -> Column:
    return _power(period, lambda member: member.measures.licensed_w(period) or None)


def _new_power(period: str) -> Column:
    return _power(
        period, lambda member: member.value(period, POWER) if member.value(period, GAINS_POWER) else None
    )


def _limit(period: str, member: Member) -> str:
    change = member.change(period)
    if change is None or change.binding_rule is None:
        return ""
    return change.limited_by_call_sign or member.tables.words.label(change.binding_rule)


def largest_cause(period: str, member: Member) -> str:
    causes = causes_of(member.tables, period, member.scenario)
    if not causes:
        return ""
    other = member.tables.words.directory.neighbor(
        causes[0]["interferer_facility_id"], member.station.facility_id, period
    )
    return other.call_sign + (" (single tower)" if causes[0]["is_single_tower"] else "")


def gains_sheet(title: str, members: Sequence[Member], period: str) -> ResultSheet:
    """Tabulate stations that gain power. A power that repeats the column before it is left out."""

    def allowed_today_w(member: Member) -> float | None:
        today = member.measures.power_today(period)
        return today.base if today else None

    today = _power(period, allowed_today_w)
    together = _power(period, lambda member: member.measures.power_in_use_w(period, member.scenario))
    columns = {"Licensed (W)": _licensed(period)}
    if _texts(members, today) != _texts(members, _licensed(period)):
        columns["Allowed today (W)"] = today
    columns["New power (W)"] = _new_power(period)
    if _texts(members, together) != _texts(members, _new_power(period)):
        columns["If all increase (W)"] = together
    columns |= {"Listeners gained": _people(period, GAINED), "Limited by": partial(_limit, period)}
    return station_sheet(title, members, columns | single_tower_column(period))


def losses_sheet(title: str, members: Sequence[Member], period: str) -> ResultSheet:
    columns: dict[str, Column] = {
        "Listeners today": _people(period, "people_served_today"),
        "Listeners lost": _people(period, LOST),
        "Listeners gained elsewhere": _people(period, GAINED),
        "Largest cause of the loss": partial(largest_cause, period),
    }
    return station_sheet(title, members, columns | single_tower_column(period))


def class_a_sheet(title: str, members: Sequence[Member]) -> ResultSheet:
    columns = {
        "Skywave listeners today": _people("night", SKYWAVE_TODAY),
        "Skywave listeners lost": _people("night", SKYWAVE_LOST),
        **{f"Primary service lost {WHEN[period]}": _people(period, LOST) for period in PERIODS},
        _SINGLE_TOWER: _single_tower_periods,
    }
    return station_sheet(title, members, columns)


def every_station_sheet(title: str, members: Sequence[Member]) -> ResultSheet:
    columns: dict[str, Column] = {"Class": lambda member: member.station.station_class}
    for period in PERIODS:
        if period != "critical_hours":
            columns[f"Licensed {WHEN[period]} (W)"] = _licensed(period)
            columns[f"New power {WHEN[period]} (W)"] = _new_power(period)
        columns[f"Gained {WHEN[period]}"] = _people(period, GAINED)
        columns[f"Lost {WHEN[period]}"] = _people(period, LOST)
    return station_sheet(title, members, columns | {_SINGLE_TOWER: _single_tower_periods})


def _compared_figures() -> Iterator[tuple[str, str, _Figure, bool]]:
    """Yield the label and period of each row, a station's part in it, and whether it counts listeners."""

    def figure(period: str, column: str, is_daytimer: bool | None = None) -> _Figure:
        return lambda member, scenario: (
            member.measures.value(period, column, scenario)
            if is_daytimer in (None, member.station.is_daytimer)
            else 0
        )

    def monitors_lost(grade_db: int) -> _Figure:
        return lambda member, scenario: (
            alert_reach(member.tables).get(scenario, {}).get(f"monitors_lost_at_{grade_db}_db", 0)
        )

    yield "Daytimers that gain nighttime power", "night", figure("night", GAINS_POWER, True), False
    yield (
        "Stations that increase existing nighttime power",
        "night",
        figure("night", GAINS_POWER, False),
        False,
    )
    for period in PERIODS:
        if period == "day":
            yield "Stations that gain daytime power", period, figure(period, GAINS_POWER), False
        yield f"Listeners gained {WHEN[period]}", period, figure(period, GAINED), True
        yield f"Listeners lost {WHEN[period]}", period, figure(period, LOST), True
        if period == "night":
            yield "Skywave listeners lost in an average hour", period, figure(period, SKYWAVE_LOST), True
    for grade_db in ALERT_GRADES:
        yield f"Alert monitoring paths lost at {grade_db} dB", "night", monitors_lost(grade_db), False


def comparison_sheet(group: Group) -> ResultSheet:
    """Tabulate the totals under each proposal. Stations modeled as single towers have rows of their own."""
    cells: list[list[Cell]] = []
    for label, period, figure, counts_listeners in _compared_figures():
        known, single_towers = (
            [sum(figure(member, name) for member in members) for name in group.proposals]
            for members in (group.known(period), group.single_towers(period))
        )
        rows = {label: known} if any(known) else {}
        if any(single_towers):
            rows["more, modeled as single towers" if rows else f"{label}, modeled as single towers"] = (
                single_towers
            )
        cells += [
            [text, *(count_cell(value) if counts_listeners or not value else int(value) for value in values)]
            for text, values in rows.items()
        ]
    header = ("Total for these stations", *map(group.words.title, group.proposals))
    return ResultSheet("The stations under each proposal", header, cells)
