"""Stops a station list that looks incomplete from being published."""

from collections.abc import Iterator

import polars as pl

from data_contracts.frames import Frames
from warehouse.store import WarehouseError

_IS_US = pl.col("country") == "US"
_GROUPS = {"US": _IS_US, "foreign": ~_IS_US}
# A station has a power for each period in which it has an operation.
_POWERS = {"day": "day_w", "night": "night_w", "critical-hours": "critical_w"}
# In a short list, a change to this many stations is an ordinary edit, however large a fraction it is.
_FEW_STATIONS = 3
# In the FCC's lists of 2020 and 2026, over 99% of US Class A, B and C stations operate both day and night, and 11%
# of US stations are daytimers. In the foreign list of 2026, 86% operate at night and 98% by day.
_FULL_TIME = (
    ("US Class A, B and C stations", _IS_US & pl.col("station_class").is_in(["A", "B", "C"]), 20, 0.75),
    ("foreign stations", ~_IS_US, 100, 0.5),
)
_NATIONAL_STATIONS = 3000
_MAX_DAYTIMER_SHARE = 0.25
_MAX_LISTED = 10


def _abbreviated_list(names: list[str]) -> str:
    return ", ".join(names[:_MAX_LISTED]) + (", ..." if len(names) > _MAX_LISTED else "")


def _implausible(stations: pl.DataFrame) -> dict[str, str]:
    """Return the problems that are evident from the list alone, keyed by the kind of problem."""
    problems = {}
    for name, condition, min_stations, min_share in _FULL_TIME:
        group = stations.filter(condition)
        for period in ("day", "night"):
            count = group[_POWERS[period]].count()
            if group.height >= min_stations and count < min_share * group.height:
                problems[f"{name} {period}"] = (
                    f"only {count:,} of {group.height:,} {name} have a {period} operation"
                )
    us = stations.filter(_IS_US)
    daytimers = us.filter("is_daytimer").height
    if us.height >= _NATIONAL_STATIONS and daytimers > _MAX_DAYTIMER_SHARE * us.height:
        problems["daytimers"] = (
            f"{daytimers:,} of {us.height:,} US stations are daytimers, but about 11% is normal"
        )
    return problems


def _fewer_stations(before: pl.DataFrame, after: pl.DataFrame, max_drop: float) -> Iterator[str]:
    for name, condition in _GROUPS.items():
        old, new = before.filter(condition), after.filter(condition)
        if new.height < old.height * (1 - max_drop):
            yield f"{name} stations fell from {old.height:,} to {new.height:,}"
            continue
        for period, power in _POWERS.items():
            old_count, new_count = old[power].count(), new[power].count()
            if old_count - new_count > max(max_drop * old_count, _FEW_STATIONS):
                yield f"{name} {period} operations fell from {old_count:,} to {new_count:,}"


def _changed_daytimers(before: pl.DataFrame, after: pl.DataFrame, max_drop: float) -> Iterator[str]:
    old, new = before.filter("is_daytimer"), after.filter("is_daytimer")
    allowed = max(max_drop * old.height, _FEW_STATIONS)
    # A wider list has more daytimers, so a rise counts only the stations that used to operate at night.
    without_night = new.join(before.filter(~pl.col("is_daytimer")), "facility_id", "semi")
    if without_night.height > allowed:
        yield f"{without_night.height:,} stations became daytimers, which went from {old.height:,} to {new.height:,}"
    elif old.height - new.height > allowed:
        yield f"daytimers fell from {old.height:,} to {new.height:,}"


def _missing_stations(before: pl.DataFrame, after: pl.DataFrame) -> Iterator[str]:
    old, new = before.filter(_IS_US), after.filter(_IS_US)
    class_a = old.filter(station_class="A").join(new.filter(station_class="A"), "facility_id", "anti")
    if class_a.height:
        yield f"Class A stations are missing: {_abbreviated_list(class_a['call_sign'].to_list())}"
    # The Pacific territories' channels have one station each, which may well go off the air.
    channels = old.group_by("frequency_khz").len().filter(pl.col("len") >= _FEW_STATIONS)
    if empty_khz := sorted(channels.join(new, "frequency_khz", "anti")["frequency_khz"]):
        yield f"no US station is left on {_abbreviated_list([f'{khz} kHz' for khz in empty_khz])}"


def check_station_list(previous: Frames, inputs: Frames, largest_drop_pct: float) -> None:
    """Raise WarehouseError if the list is implausible, or has lost too much since the last run."""
    stations = inputs["stations"]
    max_drop = largest_drop_pct / 100
    implausible = _implausible(stations)
    problems: list[str] = []
    if previous:
        # The last run may have been published with --allow-drop, and the same list should not need it again.
        for accepted in _implausible(previous["stations"]):
            implausible.pop(accepted, None)
    if previous and not previous["runs"].sort("run_id")["is_sample"][-1]:
        # A station that the user removed does not count as missing.
        before = previous["stations"].join(inputs["removed_stations"], "facility_id", "anti")
        problems += _fewer_stations(before, stations, max_drop)
        problems += _changed_daytimers(before, stations, max_drop)
        problems += _missing_stations(before, stations)
    if not problems:
        problems = list(implausible.values())
    if problems:
        raise WarehouseError(
            f"nothing was published, because the station list looks incomplete: {'; '.join(problems)}. "
            "The FCC sometimes serves a partial list, so download it again later. Only if the list is correct, add "
            "--allow-drop."
        )
