"""Which stations are protected at night, and by which of the tests in `rules`: 47 CFR §73.182(a) and (q)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import LOCAL_CHANNELS_KHZ, channel_type
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import GROUNDWAVE_WITH_SKYWAVE_MV_M
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import (
    class_a_method,
    class_b_method,
    coverage_method,
)
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.night.bahamas import bahamas_limits
from am_engine.studies.night.limits import Limits
from am_engine.studies.night.rules import (
    Contour,
    RssProtection,
    groundwave_limits,
    rss_limits,
    single_signal_limits,
)
from am_engine.studies.night.treaty import treaty_limits


class Protections(NamedTuple):
    """The night limits on some studied stations, grouped by the kind of station that is protected."""

    class_a: list[Limits]  # co-channel US Class A
    other_us: list[Limits]  # includes all construction permits
    foreign_class_a: list[Limits]  # co-channel
    other_foreign: list[Limits]

    @property
    def domestic(self) -> list[Limits]:
        return self.class_a + self.other_us

    @property
    def foreign(self) -> list[Limits]:
        return self.foreign_class_a + self.other_foreign


def protected_rows(channel: Channel, station_class: str, period: str = "night") -> Array:
    """Return the rows of protected US night operations, or construction permits, of Class A or B."""
    # §73.182(a)(3): no station on a local channel is protected from skywave interference.
    if channel.frequency_khz in LOCAL_CHANNELS_KHZ:
        return np.empty(0, np.intp)
    return channel.us_rows(period, station_class)


def class_a_contour(scenario: Scenario, in_alaska: bool) -> Contour:
    """Return the night contour of a US Class A station that is protected from co-channel stations."""
    rules = scenario.class_a
    if in_alaska:
        return Contour(rules.alaska_night_contour, rules.alaska_night_contour_mv_m)
    if rules.night_method == "single_signal":
        return Contour(rules.night_contour, rules.night_contour_mv_m)
    return Contour("groundwave", rules.night_contour_mv_m, class_a_method(scenario))


def _co_channel_class_a(
    channel: Channel, studied: Array, scenario: Scenario, period: str
) -> Iterator[Limits]:
    """Protect co-channel Class A stations: §73.182(a)(1)(i)(B) and (a)(1)(ii), or FCC 18-139 ¶4 and ¶12 as proposed."""
    rules = scenario.class_a
    other = channel.as_licensed
    for in_alaska in (False, True):
        pairs = Pairs(channel, studied, other, other.class_a_rows(period, in_alaska))
        if not pairs:
            continue
        contour = class_a_contour(scenario, in_alaska)
        if rules.night_method == "rss" and not in_alaska:
            rss_contour = contour if rules.rss_at == "contour" else None
            protection = RssProtection(class_a_method(scenario), contour.level_mv_m, rss_contour)
            yield rss_limits(pairs, Rule.class_a_rss, protection)
        else:
            yield single_signal_limits(pairs, Rule.class_a_single_signal, contour, rules.co_channel_ratio)
        # (a)(1): whichever contour is protected from skywave, primary service is protected from groundwave.
        if contour.kind == "skywave":
            contour = Contour("groundwave", GROUNDWAVE_WITH_SKYWAVE_MV_M)
        yield groundwave_limits(pairs, contour, rules.co_channel_ratio)


def _adjacent_class_a(channel: Channel, studied: Array, scenario: Scenario, period: str) -> Iterator[Limits]:
    """Protect the groundwave contour of Class A stations on the first-adjacent channels: §73.182(q)."""
    rules = scenario.class_a
    contour = Contour("groundwave", rules.first_adjacent_contour_mv_m)
    for other in channel.neighbors(-10, 10):
        if pairs := Pairs(channel, studied, other, protected_rows(other, "A", period)):
            yield single_signal_limits(pairs, Rule.class_a_adjacent, contour, rules.first_adjacent_ratio)
            yield groundwave_limits(pairs, contour, rules.first_adjacent_ratio)


def _class_b(channel: Channel, studied: Array, scenario: Scenario, period: str) -> Iterator[Limits]:
    """Protect Class B stations: §73.182(a)(2) and (k)(2), or the co-channel 50% RSS proposed in FCC 18-139 ¶15."""
    rules = scenario.rss
    contour = Contour("groundwave", rules.contour_mv_m, coverage_method(scenario))
    protection = RssProtection(
        class_b_method(scenario, rules.protection_exclusion_pct),
        rules.floor_mv_m,
        contour if rules.rss_at == "contour" else None,
    )
    for other in channel.neighbors(0, -10, 10):
        pairs = Pairs(channel, studied, other, protected_rows(other, "B", period))
        if not pairs:
            continue
        if pairs.is_co_channel or rules.counts_first_adjacent:
            yield rss_limits(pairs, Rule.class_b_rss, protection)
        ratio = rules.co_channel_ratio if pairs.is_co_channel else rules.first_adjacent_ratio
        yield groundwave_limits(pairs, contour, ratio)


def required_protections(channel: Channel, studied: Array, scenario: Scenario) -> Protections:
    """Return the limits from every protection that the studied rows must provide at night."""
    # §73.182(a)(3): on a local channel, the daytime separation also determines the nighttime separation. §73.30:
    # power in the expanded band is set by allotment.
    if channel_type(channel.frequency_khz) in ("local", "expanded"):
        return Protections([], [], [], [])
    other_rules = [(_adjacent_class_a, "night"), (_class_b, "night")]
    if scenario.power.protects_permits:
        # §73.3571(f): a construction permit gets the same protection as a license.
        other_rules += [(rule, "permit") for rule in (_co_channel_class_a, _adjacent_class_a, _class_b)]
    treaty = treaty_limits(channel, studied, scenario)
    class_a = list(_co_channel_class_a(channel, studied, scenario, "night"))
    other_us: list[Limits] = []
    for rule, period in other_rules:
        other_us += rule(channel, studied, scenario, period)
    return Protections(class_a, other_us, treaty.class_a, treaty.others + bahamas_limits(channel, studied))
