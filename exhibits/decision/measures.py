"""The words and the number format of each yardstick."""

from typing import NamedTuple

from am_study.compare.contest import Contest
from am_study.compare.scores import Option
from am_study.compare.yardsticks import Antennas, Subject, Unit, Yardstick
from am_study.wording import counted
from exhibits.text.rounding import FormattedNumber, formatted_number, people_text
from exhibits.text.wording import capitalized, watts


class Words(NamedTuple):
    """`noun` names a yardstick by itself. `no_change` completes "No option ...".

    `sublabel` is its label in a table, if it comes under the row that it is a part of.
    """

    noun: str
    no_change: str
    sublabel: str = ""


_WORDS = {
    "daytimers_gaining": Words("daytimers that gain power", "gives a daytimer more power"),
    "daytimers_to_50_w": Words(
        "daytimers that rise to 50 W or more", "raises a daytimer to 50 W", "to 50 W or more"
    ),
    "daytimers_to_250_w": Words(
        "daytimers that rise to 250 W or more", "raises a daytimer to 250 W", "to 250 W or more"
    ),
    "daytimers_from_under_1_w": Words(
        "daytimers that rise from under 1 W",
        "helps a daytimer that is allowed under 1 W today",
        "from under 1 W today",
    ),
    "daytimers_reaching_community": Words(
        "daytimers that gain and reach their community",
        "lets a daytimer that gains reach its community",
    ),
    "first_local_night_services": Words(
        "daytimers that gain and are their community's only station",
        "helps a daytimer that is its community's only station",
    ),
    "first_local_reaching_community": Words(
        "daytimers that gain, are their community's only station, and reach it",
        "lets a daytimer that gains reach a community whose only station it is",
        "and reach that community",
    ),
    "stations_gaining": Words("stations that gain power", "gives any station more power"),
    "stations_doubling": Words(
        "stations that at least double their power", "doubles a station's power", "and at least double it"
    ),
    "people_gaining": Words("people who gain primary service", "gives anyone a new primary service"),
    "first_service_gained": Words(
        "people who gain a first AM or FM service",
        "gives anyone a first AM or FM service",
        "as first AM or FM service",
    ),
    "second_service_gained": Words(
        "people who gain a second AM or FM service",
        "gives anyone a second AM or FM service",
        "as second AM or FM service",
    ),
    "people_losing": Words("people who lose primary service", "takes primary service from anyone"),
    "only_service_lost": Words(
        "people who lose their only AM primary or FM service",
        "takes away anyone's only AM primary or FM service",
        "with no AM primary or FM left",
    ),
    "lose_last_skywave": Words(
        "people who have only skywave service and lose it",
        "takes away the skywave that is anyone's only service",
    ),
    "net_people": Words("net gain in people", ""),
    "listeners_gained": Words("groundwave listeners gained", "adds groundwave listeners"),
    "listeners_lost": Words("groundwave listeners lost", "takes away groundwave listeners"),
    "net_listeners": Words("net gain in groundwave listeners", ""),
    "skywave_listeners_lost": Words("skywave listeners lost", "takes away skywave listeners"),
    **{
        f"{prefix}_at_{grade}_db": Words(
            f"stations that can monitor alerts at {grade} dB", f"changes alert reach at {grade} dB"
        )
        for prefix in ("stations_monitoring", "monitors")
        for grade in (20, 14)
    },
    "presunrise_stations_cut": Words("stations with less presunrise power", "cuts presunrise power"),
    "presunrise_stations_raised": Words("stations with more presunrise power", "raises presunrise power"),
    "presunrise_months_cut": Words("months with less presunrise power", "cuts presunrise power"),
    "presunrise_months_raised": Words("months with more presunrise power", "raises presunrise power"),
    "added_power_w": Words("total added power", ""),
    "allowed_w": Words("allowed power", "changes the allowed power"),
}
# One station's listeners are each counted once, so they are people.
_NOUNS_FOR_ONE_STATION = {
    "listeners_gained": "people who gain its primary service",
    "listeners_lost": "people who lose its primary service",
    "net_listeners": "net gain in people",
}
_TOPICS = {
    **dict.fromkeys(("net_people", "net_listeners"), "groundwave service"),
    **dict.fromkeys(
        ("allowed_w", "added_power_w", "stations_gaining", "daytimers_gaining", "daytimers_to_50_w"), "power"
    ),
    "skywave_listeners_lost": "skywave service",
    **dict.fromkeys(("stations_monitoring_at_20_db", "stations_monitoring_at_14_db"), "alert reach"),
    **dict.fromkeys(("monitors_at_20_db", "monitors_at_14_db"), "alert reach"),
    **dict.fromkeys(("presunrise_stations_cut", "presunrise_months_cut"), "avoiding presunrise cuts"),
    **dict.fromkeys(("presunrise_stations_raised", "presunrise_months_raised"), "presunrise gains"),
}
# What an option brings a filer. `{}` is the figure with its unit.
_AMOUNTS = {
    "allowed_w": ("{}", ""),
    "added_power_w": ("{} of added power", ""),
    "stations_gaining": ("more power for {}", "station"),
    "daytimers_gaining": ("more power for {}", "daytimer"),
    "daytimers_to_50_w": ("50 W or more for {}", "daytimer"),
    "presunrise_stations_cut": ("less presunrise power for {}", "station"),
    "presunrise_stations_raised": ("more presunrise power for {}", "station"),
    "presunrise_months_cut": ("less presunrise power in {}", "month"),
    "presunrise_months_raised": ("more presunrise power in {}", "month"),
    **{
        f"{prefix}_at_{grade}_db": (f"{{}} able to monitor alerts at {grade} dB", "station")
        for prefix in ("stations_monitoring", "monitors")
        for grade in (20, 14)
    },
}


def noun(contest: Contest, yardstick: Yardstick) -> str:
    name = _WORDS[yardstick.measure].noun
    if contest.scores.subject is Subject.station:
        return _NOUNS_FOR_ONE_STATION.get(yardstick.measure, name)
    if yardstick.antennas is Antennas.single_tower:
        return f"{name} (modeled as a single tower)"
    return name


def topic(yardstick: Yardstick) -> str:
    """Name what a filer has at stake. Closely related yardsticks share a name."""
    return _TOPICS[yardstick.measure]


def no_change(yardstick: Yardstick) -> str:
    return _WORDS[yardstick.measure].no_change


def full_label(contest: Contest, yardstick: Yardstick) -> str:
    """Return a label that makes sense by itself, with today's figure unless that is zero."""
    text = capitalized(noun(contest, yardstick))
    if yardstick.antennas is Antennas.known:
        text += ", known antennas"
    if contest.scores.value(contest.today, yardstick):
        text += f" ({number(contest, contest.today, yardstick)} today)"
    return text


def row_label(contest: Contest, yardstick: Yardstick) -> str:
    """Return a label for a table. One that starts in lowercase continues a row above it."""
    shown = {(each.measure, each.antennas) for each in contest.changed}
    if yardstick.antennas is Antennas.single_tower and (yardstick.measure, Antennas.known) in shown:
        return "plus, modeled as a single tower"
    sublabel = _WORDS[yardstick.measure].sublabel
    if sublabel and (yardstick.part_of, yardstick.antennas) in shown:
        return sublabel
    return full_label(contest, yardstick)


def in_unit(value: float, yardstick: Yardstick) -> FormattedNumber:
    """Format any figure in a yardstick's unit, such as a lead."""
    if yardstick.unit is Unit.watts:
        text = watts(value) if value >= 1 or not value else "under 1 W"
    else:
        text = people_text(value) if yardstick.unit is Unit.people else f"{round(value):,}"
    return formatted_number(value, text)


def number(contest: Contest, option: Option, yardstick: Yardstick) -> str:
    """Format an option's figure on a yardstick."""
    value = contest.scores.value(option, yardstick)
    return "not counted" if value is None else in_unit(value, yardstick).text


def people(count: float) -> FormattedNumber:
    return in_unit(count, Yardstick("people", Unit.people))


def cell(contest: Contest, option: Option, yardstick: Yardstick) -> FormattedNumber | None:
    value = contest.scores.value(option, yardstick)
    return None if value is None else formatted_number(value, number(contest, option, yardstick))


def amount(contest: Contest, option: Option, yardstick: Yardstick) -> str:
    """Describe what an option brings a filer on one measure, as in "a net gain of 120,000 people"."""
    value = contest.scores.value(option, yardstick) or 0
    figure = number(contest, option, yardstick)
    if yardstick.unit is Unit.people:
        one, many = (
            ("listener", "listeners") if contest.scores.subject is Subject.group else ("person", "people")
        )
        is_gain = (value > 0) == yardstick.more_is_better
        change = "gain" if is_gain else "loss"
        if yardstick.measure == "skywave_listeners_lost":
            one, many = "skywave listener", "skywave listeners"
        else:
            change = f"net {change}"
        text = f"a {change} of {figure.removeprefix('-')} {one if abs(value) == 1 else many}"
        if not value:
            text = f"no change in {topic(yardstick)}"
    else:
        template, unit = _AMOUNTS[yardstick.measure]
        text = template.format(counted(round(value), unit) if unit else figure)
    if contest.scores.value(contest.today, yardstick):
        text += f" ({number(contest, contest.today, yardstick)} today)"
    if yardstick.antennas is Antennas.known:
        text += (
            " with known antennas"
            if yardstick.unit is Unit.stations
            else " for the stations with known antennas"
        )
    return text
