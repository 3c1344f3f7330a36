"""The yardsticks on which options are compared, for an area, a group of stations and one station."""

from dataclasses import dataclass
from enum import StrEnum

PERIODS = ("night", "day", "critical_hours")
NETS = ("net_people", "net_listeners")
_NIGHT = ("night",)
_DAYLIGHT = ("day", "critical_hours")


class Subject(StrEnum):
    """Whose results are compared. An area is the nation or a state, whose people are each counted once."""

    nation = "nation"
    state = "state"
    group = "group"
    station = "station"


class Unit(StrEnum):
    stations = "stations"
    people = "people"
    watts = "watts"
    months = "months"


class Need(StrEnum):
    """Something that a figure cannot be counted without."""

    population = "population"
    fm = "fm"
    whole_band = "whole_band"
    primary_case = "primary_case"


class Antennas(StrEnum):
    """The stations that a total includes."""

    all = "all"
    known = "known_antenna"
    single_tower = "single_tower"


@dataclass(frozen=True)
class Yardstick:
    """One measure of an option.

    `measure` is a column of the queries. In the periods of `splits_in`, the total may be divided between the stations
    with known antennas and those modeled as a single tower. `part_of` names the measure that it is a subset of.
    """

    measure: str
    unit: Unit = Unit.stations
    more_is_better: bool = True
    periods: tuple[str, ...] = PERIODS
    needs: Need | None = None
    splits_in: tuple[str, ...] = ()
    part_of: str | None = None
    antennas: Antennas = Antennas.all

    @property
    def name(self) -> str:
        return self.measure if self.antennas is Antennas.all else f"{self.antennas}_{self.measure}"


def _of_gaining_daytimers(measure: str, needs: Need | None = None) -> Yardstick:
    return Yardstick(measure, periods=_NIGHT, needs=needs, part_of="daytimers_gaining")


def _people(
    measure: str, more_is_better: bool = True, needs: Need = Need.population, part_of: str | None = None
) -> Yardstick:
    return Yardstick(measure, Unit.people, more_is_better, needs=needs, part_of=part_of)


_DAYTIMERS = Yardstick("daytimers_gaining", splits_in=_DAYLIGHT)
_TO_50_W = _of_gaining_daytimers("daytimers_to_50_w")
_STATIONS = Yardstick("stations_gaining", splits_in=_DAYLIGHT)
_SKYWAVE = Yardstick("skywave_listeners_lost", Unit.people, False, _NIGHT, splits_in=_NIGHT)
_LISTENERS = (
    Yardstick("listeners_gained", Unit.people, needs=Need.population, splits_in=PERIODS),
    Yardstick("listeners_lost", Unit.people, False, needs=Need.population, splits_in=PERIODS),
    Yardstick("net_listeners", Unit.people, needs=Need.population, splits_in=PERIODS),
)
_MONITORS = (
    Yardstick("monitors_at_20_db", periods=_NIGHT, needs=Need.primary_case),
    Yardstick("monitors_at_14_db", periods=_NIGHT, needs=Need.primary_case),
)
_PRESUNRISE = (
    Yardstick("presunrise_stations_cut", Unit.stations, False, _NIGHT, Need.primary_case),
    Yardstick("presunrise_stations_raised", Unit.stations, True, _NIGHT, Need.primary_case),
)
_AREA = (
    _DAYTIMERS,
    _TO_50_W,
    _of_gaining_daytimers("daytimers_to_250_w"),
    _of_gaining_daytimers("daytimers_from_under_1_w"),
    _of_gaining_daytimers("daytimers_reaching_community", Need.primary_case),
    Yardstick("first_local_night_services", periods=_NIGHT, needs=Need.fm),
    Yardstick(
        "first_local_reaching_community", periods=_NIGHT, needs=Need.fm, part_of="first_local_night_services"
    ),
    _STATIONS,
    Yardstick("stations_doubling", splits_in=_DAYLIGHT, part_of="stations_gaining"),
    _people("people_gaining"),
    _people("first_service_gained", needs=Need.fm, part_of="people_gaining"),
    _people("second_service_gained", needs=Need.fm, part_of="people_gaining"),
    _people("people_losing", more_is_better=False),
    _people("only_service_lost", more_is_better=False, needs=Need.fm, part_of="people_losing"),
    _people("net_people"),
    _SKYWAVE,
    Yardstick("lose_last_skywave", Unit.people, False, _NIGHT, Need.fm),
    Yardstick("stations_monitoring_at_20_db", periods=_NIGHT, needs=Need.whole_band),
    Yardstick("stations_monitoring_at_14_db", periods=_NIGHT, needs=Need.whole_band),
    *_PRESUNRISE,
)

YARDSTICKS = {
    Subject.nation: _AREA,
    Subject.state: _AREA,
    Subject.group: (
        _DAYTIMERS,
        _TO_50_W,
        _STATIONS,
        Yardstick("added_power_w", Unit.watts, splits_in=_DAYLIGHT),
        *_LISTENERS,
        _SKYWAVE,
        *_MONITORS,
        *_PRESUNRISE,
    ),
    Subject.station: (
        Yardstick("allowed_w", Unit.watts),
        *_LISTENERS,
        _SKYWAVE,
        *_MONITORS,
        Yardstick("presunrise_months_cut", Unit.months, False, _NIGHT, Need.primary_case),
        Yardstick("presunrise_months_raised", Unit.months, True, _NIGHT, Need.primary_case),
    ),
}

# These depend on nothing but the daytimers' night power, which is all that the built-in sample can give.
DAYTIMER_POWER_MEASURES = frozenset(
    {"allowed_w", "daytimers_gaining", "daytimers_to_50_w", "daytimers_to_250_w", "daytimers_from_under_1_w"}
)
