"""Describes how each proposal would protect one Class A station, and how the others differ from the chosen one."""

from am_study import Row
from exhibits.station.measures import LOST, SKYWAVE_LOST, SKYWAVE_TODAY, StationMeasures
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import contour_in_words, featured_proposals, night_protection
from exhibits.text.wording import sentences

_OTHER_ALTERNATIVE = {"alt_1": "alt_2", "alt_2": "alt_1"}
# The summary mentions the other critical-hours alternative if its loss is over this many times as large.
_MUCH_LARGER = 2


def protection(measures: StationMeasures, scenario: str) -> Row:
    """Return the contours that a scenario protects from co-channel stations, and its first-adjacent ratio."""
    settings = measures.words.settings[scenario]
    in_alaska = measures.station.state == "AK"
    night = night_protection(settings, in_alaska)
    critical = settings["critical_hours"]
    return {
        "night": contour_in_words(night),
        "follows_interference": night.follows_interference,
        "by_rss": night.by_rss,
        "rss_at": settings["class_a"]["rss_at"],
        "day_mv_m": settings["class_a"]["alaska_day_contour_mv_m" if in_alaska else "day_contour_mv_m"],
        "adjacent_ratio": settings["class_a"]["first_adjacent_ratio"],
        "critical_mv_m": critical["contour_mv_m"] if critical["protects_class_a"] else None,
    }


def why_no_skywave_loss(measures: StationMeasures, scenario: str) -> str:
    """Explain a proposal that replaces the skywave contour with a weaker groundwave contour, and costs no listeners."""
    today, proposed = (
        night_protection(measures.words.settings[name], measures.station.state == "AK")
        for name in ("current", scenario)
    )
    is_weaker_groundwave = (today.wave, proposed.wave) == ("skywave", "groundwave") and (
        proposed.level_mv_m < today.level_mv_m and not proposed.follows_interference
    )
    has_audience = measures.value("night", SKYWAVE_TODAY, scenario)
    if not is_weaker_groundwave or not has_audience or measures.has_skywave_loss(scenario):
        return ""
    return sentence(
        "class_a.no_skywave_loss",
        call=measures.station.call_sign,
        proposal=measures.words.name(scenario),
        lost=measures.value("night", SKYWAVE_LOST, scenario),
        level_mv_m=proposed.level_mv_m,
    )


def other_proposals(measures: StationMeasures, scenario: str) -> str:
    """Describe each proposal other than `scenario`, since the summary's table shows them all."""
    parts = []
    for name in measures.proposals:
        if name == scenario:
            continue
        description = sentence(
            "class_a.other_proposal",
            call=measures.station.call_sign,
            proposal=measures.words.name(name),
            is_replaced=name not in featured_proposals(measures.words),
            has_night=bool(measures.station.night_w),
            rules=protection(measures, name),
        )
        parts += [description, why_no_skywave_loss(measures, name)]
    return sentences(*parts)


def separate_alternatives(measures: StationMeasures) -> str:
    has_alternative = any(name in _OTHER_ALTERNATIVE for name in measures.proposals)
    return sentence("class_a.separate_alternatives") if has_alternative else ""


def costlier_critical_hours(measures: StationMeasures, scenario: str) -> str:
    """Give the loss under the notice's other critical-hours alternative, if it is much larger."""
    other = _OTHER_ALTERNATIVE.get(scenario)
    lost = other and measures.figure("critical_hours", LOST, other)
    if not other or not lost or lost.base <= _MUCH_LARGER * measures.value("critical_hours", LOST, scenario):
        return ""
    return sentence(
        "class_a.other_critical_hours",
        call=measures.station.call_sign,
        proposal=measures.words.name(other),
        people=lost,
    )
