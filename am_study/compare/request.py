"""Validates a request to compare options, and runs its contests."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from am_study.compare.contest import Contest, contests
from am_study.compare.scores import Scores
from am_study.compare.yardsticks import PERIODS
from am_study.errors import InputError
from am_study.run.selection import Selection
from am_study.run.stored import StoredRun
from am_study.wording import listed

_SAMPLE_LIMIT = "the built-in sample gives only its daytimers' night power, in the primary case"
_HOW_TO_GET_MORE = "To download and study the nation, run `daytimer refresh`."


@dataclass(frozen=True)
class CompareRequest:
    """What to compare. `stations` are call signs or facility IDs, and `selection` is the other way to choose some."""

    stations: Sequence[str] = ()
    selection: Selection = field(default_factory=Selection)
    period: str | None = None
    day_option: str | None = None
    with_others: bool = False
    case: str | None = None


def _period(typed: str | None) -> str | None:
    if typed is None:
        return None
    period = "_".join(typed.lower().replace("-", " ").split())
    if period not in PERIODS:
        raise InputError(f"the period must be {listed(PERIODS, 'or')}, not {typed!r}")
    return period


def _selection(run: StoredRun, request: CompareRequest) -> Selection:
    if not request.stations:
        return request.selection
    if not request.selection.is_nation:
        raise InputError("name the stations, or select them by state, frequency or licensee, but not both")
    facility_ids = (run.studied_station(name).facility_id for name in request.stations)
    return Selection(facility_ids=tuple(dict.fromkeys(facility_ids)))


def _check_sample(scores: Scores, period: str | None, day_option: str | None) -> None:
    if period not in (None, "night") or day_option or scores.night_case != scores.primary_case:
        raise InputError(f"{_SAMPLE_LIMIT}. {_HOW_TO_GET_MORE}")
    if not any(station.is_daytimer for station in scores.stations):
        is_one = len(scores.stations) == 1
        reason = f"{scores.stations[0].call_sign} is not" if is_one else "none of these stations is"
        raise InputError(f"{_SAMPLE_LIMIT}, and {reason} a daytimer. {_HOW_TO_GET_MORE}")


def compare(run: StoredRun, request: CompareRequest) -> list[Contest]:
    """Return at least one contest. On the built-in sample, they cover only the daytimers' night power."""
    period = _period(request.period)
    scores = Scores(run, _selection(run, request), request.case, daytimer_power_only=run.info.is_sample)
    if run.info.is_sample:
        _check_sample(scores, period, request.day_option)
    if request.day_option:
        day_options = [option.name for option in scores.options if option.period == "day"]
        if request.day_option not in day_options:
            raise InputError(
                f"the daytime option must be {listed(day_options, 'or')}, not {request.day_option!r}"
            )
        if period not in (None, "critical_hours"):
            raise InputError(
                "a daytime option can be chosen only for a comparison that includes critical hours"
            )
    found = contests(scores, period, request.day_option, request.with_others)
    if not found:
        raise InputError("the selected stations were not studied in that period")
    return found
