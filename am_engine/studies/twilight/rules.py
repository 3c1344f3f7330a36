"""When a Class D station may operate before sunrise and after sunset, and with what power: 47 CFR §73.99."""

from typing import NamedTuple

import numpy as np

from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.tables import CodedColumn
from am_engine.studies.twilight import protections
from am_engine.studies.twilight.limits import TwilightLimit, TwilightTarget, flat_limit, lowest_limit
from am_engine.studies.twilight.siting import Siting

_APRIL_INDEX = 3
_APRIL_MINIMUM_W = 10.0
# (f)(6): the start and end of each postsunset step, in hours after sunset. Its power is calculated at the end time.
_STEP_STARTS_H = np.array([0, 0.5, 1])
_STEP_ENDS_H = np.array([0.5, 1, 2])


class PostsunsetSteps(NamedTuple):
    """The postsunset powers on regional channels, under §73.99(f)(6)."""

    first_half_hour_w: Array
    second_half_hour_w: Array
    second_hour_w: Array
    after_6pm_w: Array


class TwilightPeriod(NamedTuple):
    """The presunrise or postsunset results. Arrays are indexed by station and month."""

    start_utc_h: Array
    end_utc_h: Array
    limit: TwilightLimit
    paragraph: CodedColumn
    steps: PostsunsetSteps | None = None


def _paragraphs(letter: str, codes: Array) -> CodedColumn:
    """Return paragraph citations. Code 0 is (c), and codes 1 to 4 are the subparagraphs of `letter`."""
    return CodedColumn(codes, ("(c)", *(f"({letter})({number})" for number in range(1, 5))))


def _cap(siting: Siting) -> TwilightLimit:
    return flat_limit(siting.cap_w[:, None, None], Rule.power_cap)


def _apply_eligibility(
    siting: Siting, limit: TwilightLimit, on_wrong_side: Array, has_period: Array
) -> TwilightLimit:
    """Set the power to 0 for a station inside a Class A contour and on the wrong side of that Class A station.

    The power is NaN in a month when the operating period is empty.
    """
    channel = siting.channel
    for k, row in enumerate(siting.class_a):
        ineligible = flat_limit(0.0, Rule.not_eligible, channel.facility_id[row], channel.basis[row])
        limit = limit.replaced_where(on_wrong_side[:, k, None], ineligible)
    return limit.replaced_where(~has_period, flat_limit(np.nan, Rule.no_period))


def presunrise(siting: Siting) -> TwilightPeriod:
    """Calculate presunrise hours and power under §73.99(b) and (c).

    The skywave is calculated at the start of the period, when it is strongest.
    """
    channel = siting.channel
    rows = siting.rows
    scenario = siting.scenario

    def class_a_limit_at(start_h: Array, class_a_targets: list[TwilightTarget]) -> TwilightLimit:
        return lowest_limit(channel, rows, class_a_targets, "presunrise", start_h[..., None]).in_slot(0)

    # (b): the period runs from 6 a.m. local time to sunrise. (b)(3): a station inside the contour of a Class A
    # station to its east may not start before sunrise at that Class A station.
    six_am_h = 6 - siting.offset_h
    end_h = siting.own_utc_h("sunrise")
    is_inside_and_west = siting.is_inside & siting.class_a_is_east
    start_h = np.maximum(six_am_h, siting.class_a_utc_h("sunrise", is_inside_and_west, -np.inf))

    # (a) and (f): apply the cap, and protect foreign stations and each Class A station whose contour the station is
    # outside.
    foreign = protections.foreign_targets(channel, rows, scenario)
    times_h = np.stack([start_h, six_am_h], axis=2)
    hard_limit = _cap(siting).or_tighter(lowest_limit(channel, rows, foreign, "presunrise", times_h))
    class_a_targets = [
        protections.class_a_target(channel, rows, row, scenario).only_for(~siting.is_inside[:, k])
        for k, row in enumerate(siting.class_a)
    ]
    limit = hard_limit.in_slot(0).or_tighter(class_a_limit_at(start_h, class_a_targets))
    limit = _apply_eligibility(siting, limit, siting.is_inside & ~siting.class_a_is_east, end_h > start_h)

    # (c): in April, any Class D station may start at 6 a.m. with at least 10 W, protecting only the groundwave
    # service of Class A stations.
    class_a_targets = [
        protections.class_a_target(channel, rows, row, scenario, "groundwave") for row in siting.class_a
    ]
    april_limit = class_a_limit_at(six_am_h, class_a_targets)
    april_limit = april_limit.replaced_where(
        april_limit.power_w < _APRIL_MINIMUM_W, flat_limit(_APRIL_MINIMUM_W, Rule.minimum_power)
    )
    april_limit = hard_limit.in_slot(1).or_tighter(april_limit)

    # Use (c) if it allows more power, or the same power earlier. The negated test is also True where (b) is NaN.
    allows_more = ~(april_limit.power_w <= limit.power_w)
    starts_earlier = (april_limit.power_w == limit.power_w) & (six_am_h < start_h)
    is_better = allows_more | starts_earlier
    uses_april_rule = is_better & (np.arange(12) == _APRIL_INDEX) & (end_h > six_am_h)

    paragraph = _paragraphs("b", np.where(uses_april_rule, 0, siting.category[:, None]))
    return TwilightPeriod(
        np.where(uses_april_rule, six_am_h, start_h),
        end_h,
        limit.replaced_where(uses_april_rule, april_limit),
        paragraph,
    )


def minimum_power_w(calculated_w: Array) -> Array:
    """Return the minimum power that §73.99(f)(6)(iv) allows for each calculated power."""
    return np.select(
        [calculated_w < 1, calculated_w <= 45, calculated_w <= 70],
        [calculated_w, 50, 75],
        np.maximum(calculated_w, 100),
    )


def _stepped_limits(
    siting: Siting, hard_limit: TwilightLimit, class_b: TwilightLimit, end_h: Array
) -> tuple[TwilightLimit, PostsunsetSteps]:
    """§73.99(f)(6): return the lowest postsunset limit, and the power in each of the three steps.

    Until 6 p.m., the minimum powers override the Class B limit. They never override `hard_limit`.
    """
    sunset_h = siting.own_utc_h("sunset")[..., None]
    six_pm_h = 18 - siting.offset_h[..., None]
    minimum = flat_limit(minimum_power_w(class_b.power_w), Rule.minimum_power)
    calculated = hard_limit.or_tighter(class_b)
    with_minimum = hard_limit.or_tighter(class_b.replaced_where(minimum.power_w > class_b.power_w, minimum))

    at_start_w = np.where(sunset_h + _STEP_STARTS_H < six_pm_h, with_minimum.power_w, calculated.power_w)
    after_six_w = np.where(end_h[..., None] > six_pm_h, calculated.power_w[..., -1:], np.nan)
    steps_w = np.where(np.isnan(sunset_h), np.nan, np.concatenate([at_start_w, after_six_w], axis=2))

    throughout = calculated.replaced_where(sunset_h + _STEP_ENDS_H <= six_pm_h, with_minimum)
    lowest = throughout.in_slot(2).or_tighter(throughout.in_slot(1)).or_tighter(throughout.in_slot(0))
    return lowest, PostsunsetSteps(*steps_w.transpose(2, 0, 1))


def postsunset(siting: Siting) -> TwilightPeriod:
    """Calculate postsunset hours and power under §73.99(d).

    The skywave is calculated at the end of the period or step, when it is strongest.
    """
    channel = siting.channel
    rows = siting.rows
    scenario = siting.scenario

    # (d): the period runs for two hours after sunset. (d)(3): a station inside the contour of a Class A station to
    # its west must stop at sunset at that Class A station.
    start_h = siting.own_utc_h("sunset")
    is_inside_and_east = siting.is_inside & ~siting.class_a_is_east
    end_h = np.minimum(start_h + 2, siting.class_a_utc_h("sunset", is_inside_and_east, np.inf))
    is_regional = (siting.category == 4).all()
    times_h = start_h[..., None] + _STEP_ENDS_H if is_regional else end_h[..., None]

    # (a), (f)(1) and (f)(3): apply the cap, and protect foreign and Class A stations. No minimum power overrides
    # these.
    targets = list(protections.foreign_targets(channel, rows, scenario))
    for k, row in enumerate(siting.class_a):
        skywave = protections.class_a_target(channel, rows, row, scenario)
        groundwave = protections.postsunset_class_a_target(channel, rows, row, scenario)
        targets += [skywave.only_for(~siting.is_inside[:, k]), groundwave.only_for(siting.category != 1)]
    hard_limit = _cap(siting).or_tighter(lowest_limit(channel, rows, targets, "postsunset", times_h))

    # (f)(2), (f)(5) and (f)(6): protect Class B stations.
    class_b = lowest_limit(
        channel, rows, protections.class_b_targets(channel, rows, scenario), "postsunset", times_h
    )
    steps: PostsunsetSteps | None = None
    if is_regional:
        limit, steps = _stepped_limits(siting, hard_limit, class_b, end_h)
    else:
        limit = hard_limit.or_tighter(class_b).in_slot(0)

    limit = _apply_eligibility(siting, limit, siting.is_inside & siting.class_a_is_east, end_h > start_h)
    return TwilightPeriod(
        start_h, end_h, limit, _paragraphs("d", siting.category[:, None].repeat(12, axis=1)), steps
    )
