"""When a Class D station may operate before sunrise and after sunset, and with what power: 47 CFR §73.99."""

from typing import NamedTuple

import numpy as np

from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.tables import Coded
from am_engine.studies.twilight import protections
from am_engine.studies.twilight.limits import Limit, Target, flat_limit, tightest
from am_engine.studies.twilight.siting import Siting

_APRIL, _APRIL_MINIMUM_W = 3, 10.0
# (f)(6): each step of postsunset operation begins at the first time and is worked at the second.
_STEP_STARTS_H, _STEP_ENDS_H = np.array([0, 0.5, 1]), np.array([0.5, 1, 2])


class Steps(NamedTuple):
    """The postsunset powers of (f)(6), on regional channels."""

    first_half_hour_w: Array
    second_half_hour_w: Array
    second_hour_w: Array
    after_6pm_w: Array


class Period(NamedTuple):
    """One period's results, each by station and month."""

    start_utc_h: Array
    end_utc_h: Array
    limit: Limit
    paragraph: Coded
    steps: Steps | None = None


def _paragraphs(letter: str, codes: Array) -> Coded:
    return Coded(codes, ("(c)", *(f"({letter})({number})" for number in range(1, 5))))


def _cap(siting: Siting) -> Limit:
    return flat_limit(siting.cap_w[:, None, None], Rule.power_cap)


def _if_eligible(siting: Siting, limit: Limit, on_wrong_side: Array, has_time: Array) -> Limit:
    """No power for a station on the wrong side of a Class A that encloses it; none to find if there is no time."""
    channel = siting.channel
    for k, row in enumerate(siting.class_a):
        barred = flat_limit(0.0, Rule.not_eligible, channel.facility_id[row], channel.basis[row])
        limit = limit.unless(on_wrong_side[:, k, None], barred)
    return limit.unless(~has_time, flat_limit(np.nan, Rule.no_period))


def presunrise(siting: Siting) -> Period:
    """§73.99(b) and (c), in watts. The skywave is worked at the start of the period, when it is strongest."""
    channel, rows, scenario = siting.channel, siting.rows, siting.scenario

    def owed_at(start_h: Array, class_a: list[Target]) -> Limit:
        return tightest(channel, rows, class_a, "presunrise", start_h[..., None]).in_slot(0)

    # (b): from six, local time, to sunrise; (b)(3): inside a Class A to the east, not before its sunrise.
    six_h, end_h = 6 - siting.offset_h, siting.own_utc_h("sunrise")
    is_west = siting.is_inside & siting.class_a_is_east
    start_h = np.maximum(six_h, siting.class_a_utc_h("sunrise", is_west, -np.inf))

    # (a) and (f): the cap, foreign stations, and each Class A that the station is outside of.
    foreign = protections.foreign_targets(channel, rows, scenario)
    times_h = np.stack([start_h, six_h], axis=2)
    firm = _cap(siting).or_tighter(tightest(channel, rows, foreign, "presunrise", times_h))
    class_a = [
        protections.class_a_target(channel, rows, row, scenario).only_for(~siting.is_inside[:, k])
        for k, row in enumerate(siting.class_a)
    ]
    limit = firm.in_slot(0).or_tighter(owed_at(start_h, class_a))
    limit = _if_eligible(siting, limit, siting.is_inside & ~siting.class_a_is_east, end_h > start_h)

    # (c): in April any Class D may start at six, protecting only groundwave service, with at least 10 W.
    class_a = [
        protections.class_a_target(channel, rows, row, scenario, "groundwave") for row in siting.class_a
    ]
    april = owed_at(six_h, class_a)
    april = april.unless(april.power_w < _APRIL_MINIMUM_W, flat_limit(_APRIL_MINIMUM_W, Rule.minimum_power))
    april = firm.in_slot(1).or_tighter(april)
    is_better = ~(april.power_w <= limit.power_w) | (april.power_w == limit.power_w) & (six_h < start_h)
    by_april = is_better & (np.arange(12) == _APRIL) & (end_h > six_h)

    paragraph = _paragraphs("b", np.where(by_april, 0, siting.category[:, None]))
    return Period(np.where(by_april, six_h, start_h), end_h, limit.unless(by_april, april), paragraph)


def minimum_power_w(calculated_w: Array) -> Array:
    """(f)(6)(iv)."""
    return np.select(
        [calculated_w < 1, calculated_w <= 45, calculated_w <= 70],
        [calculated_w, 50, 75],
        np.maximum(calculated_w, 100),
    )


def _in_steps(siting: Siting, firm: Limit, class_b: Limit, end_h: Array) -> tuple[Limit, Steps]:
    """(f)(6): three steps down, with minimum powers against Class B stations until six."""
    sunset_h, six_pm_h = siting.own_utc_h("sunset")[..., None], 18 - siting.offset_h[..., None]
    minimum = flat_limit(minimum_power_w(class_b.power_w), Rule.minimum_power)
    calculated = firm.or_tighter(class_b)
    raised = firm.or_tighter(class_b.unless(minimum.power_w > class_b.power_w, minimum))

    at_start_w = np.where(sunset_h + _STEP_STARTS_H < six_pm_h, raised.power_w, calculated.power_w)
    after_six_w = np.where(end_h[..., None] > six_pm_h, calculated.power_w[..., -1:], np.nan)
    steps_w = np.where(np.isnan(sunset_h), np.nan, np.concatenate([at_start_w, after_six_w], axis=2))

    throughout = calculated.unless(sunset_h + _STEP_ENDS_H <= six_pm_h, raised)
    least = throughout.in_slot(2).or_tighter(throughout.in_slot(1)).or_tighter(throughout.in_slot(0))
    return least, Steps(*steps_w.transpose(2, 0, 1))


def postsunset(siting: Siting) -> Period:
    """§73.99(d), in watts. The skywave is worked at the end of the period or step, when it is strongest."""
    channel, rows, scenario = siting.channel, siting.rows, siting.scenario

    # (d): for two hours from sunset; (d)(3): inside a Class A to the west, only until its sunset.
    start_h, is_east = siting.own_utc_h("sunset"), siting.is_inside & ~siting.class_a_is_east
    end_h = np.minimum(start_h + 2, siting.class_a_utc_h("sunset", is_east, np.inf))
    is_regional = (siting.category == 4).all()
    times_h = start_h[..., None] + _STEP_ENDS_H if is_regional else end_h[..., None]

    # (a), (f)(1) and (f)(3): the cap, foreign stations and Class A stations, which no minimum power overrides.
    targets = list(protections.foreign_targets(channel, rows, scenario))
    for k, row in enumerate(siting.class_a):
        skywave = protections.class_a_target(channel, rows, row, scenario)
        groundwave = protections.postsunset_class_a_target(channel, rows, row, scenario)
        targets += [skywave.only_for(~siting.is_inside[:, k]), groundwave.only_for(siting.category != 1)]
    firm = _cap(siting).or_tighter(tightest(channel, rows, targets, "postsunset", times_h))

    # (f)(2), (f)(5) and (f)(6): Class B stations.
    class_b = tightest(
        channel, rows, protections.class_b_targets(channel, rows, scenario), "postsunset", times_h
    )
    limit, steps = (
        _in_steps(siting, firm, class_b, end_h)
        if is_regional
        else (firm.or_tighter(class_b).in_slot(0), None)
    )

    limit = _if_eligible(siting, limit, siting.is_inside & siting.class_a_is_east, end_h > start_h)
    return Period(start_h, end_h, limit, _paragraphs("d", siting.category[:, None].repeat(12, axis=1)), steps)
