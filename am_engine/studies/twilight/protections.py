"""What a Class D station must protect before sunrise and after sunset: 47 CFR §73.99(f)."""

from collections.abc import Iterator

import numpy as np

from am_engine.physics.contours import enclosed
from am_engine.physics.stations import Basis
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common import bahamas
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import (
    RssMethod,
    foreign_method,
    nif_mv_m,
    rss_at_sites,
    rss_method,
)
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.common.tables import NOBODY
from am_engine.studies.night.limits import ONE_DB
from am_engine.studies.night.protections import protected_rows
from am_engine.studies.night.rules import Contour, RssProtection, allowed_contribution_mv_m
from am_engine.studies.night.treaty import co_channel_owed
from am_engine.studies.twilight.limits import Target

CLASS_A_MV_M, _CLASS_A_DAY_MV_M, _RATIO = 0.5, 0.1, 20.0


def _at_contour(pairs: Pairs, rule: Rule, contour: Contour, allowed_mv_m: float) -> Target:
    """One field all along one station's contour. A station inside it is allowed none."""
    channel, (row,) = pairs.channel, pairs.protected.tolist()
    area = protected_area(channel, row, contour.kind, contour.level_mv_m)
    is_inside = enclosed(channel.emitters.frames, row, area.radii_km, channel.sites[pairs.studied])
    allowed = np.where(is_inside, 0.0, allowed_mv_m)[:, None].repeat(len(area.edge), axis=1)
    basis = np.broadcast_to(channel.basis[row], allowed.shape)
    return Target(rule, area.edge, np.full(len(area.edge), channel.facility_id[row]), allowed, basis)


def _rss_basis(basis: Array, allowed_mv_m: Array, high_mv_m: Array) -> Array:
    return np.where(high_mv_m**2 > ONE_DB * allowed_mv_m**2, Basis.assumed_pattern, basis)


def _by_rss(pairs: Pairs, rule: Rule, protection: RssProtection) -> Target:
    """The field that raises no protected station's RSS at its site, as at night."""
    channel, method = pairs.channel, protection.method
    existing, counted = rss_at_sites(pairs, method), rss_at_sites(pairs, method.counting_unknown_patterns)
    allowed_mv_m, high_mv_m = (
        allowed_contribution_mv_m(each, protection) / method.co_channel_ratio for each in (existing, counted)
    )
    basis = _rss_basis(np.maximum(existing.basis, channel.basis[pairs.protected]), allowed_mv_m, high_mv_m)
    return Target(rule, channel.sites[pairs.protected], pairs.protected_ids, allowed_mv_m, basis)


def _against_one(channel: Channel, rows: Array, row: int) -> Pairs:
    return Pairs(channel, rows, channel, np.array([row]))


def _class_a_method(scenario: Scenario) -> RssMethod:
    return rss_method(scenario, 50, _RATIO)


def foreign_targets(channel: Channel, rows: Array, scenario: Scenario) -> Iterator[Target]:
    """(f)(2) and (f)(4), and foreign Class A stations: the treaty's night protection, under the diurnal factors."""
    for pairs, owed in co_channel_owed(channel, rows, scenario.foreign, foreign_method(scenario)):
        points, allowed_mv_m, curve = owed.target
        owners = pairs.protected.repeat(len(points) // len(pairs.protected))
        basis = np.broadcast_to(channel.basis[owners], allowed_mv_m.shape)
        if owed.existing is not None and owed.high_mv_m is not None:
            basis = _rss_basis(np.maximum(basis, owed.existing.basis), allowed_mv_m, owed.high_mv_m)
        yield Target(owed.rule, points, channel.facility_id[owners], allowed_mv_m, basis, curve)
    if channel.frequency_khz == bahamas.FREQUENCY_KHZ:
        # §73.25(b), note. Its 650 miles are not applied, since (b)(1) and (d)(1) open this channel in these hours.
        land = bahamas.bahamian_land(channel.band.ground)
        allowed_mv_m = np.full((len(rows), len(land)), bahamas.SKYWAVE_MV_M)
        basis = np.zeros(allowed_mv_m.shape, np.int64)
        yield Target(Rule.bahamas_skywave, land, np.full(len(land), NOBODY), allowed_mv_m, basis)


def class_b_targets(channel: Channel, rows: Array, scenario: Scenario) -> Iterator[Target]:
    """(f)(2), (f)(5) and (f)(7): after sunset only."""
    rules = scenario.twilight
    if pairs := Pairs(channel, rows, channel, protected_rows(channel, "B")):
        method = rss_method(scenario, rules.class_b_exclusion_pct, _RATIO)
        yield _by_rss(pairs, Rule.class_b_rss, RssProtection(method, rules.class_b_floor_mv_m))


def class_a_target(
    channel: Channel, rows: Array, row: int, scenario: Scenario, kind: str = "skywave"
) -> Target:
    """(f)(1); with the groundwave contour, (c)(1). Alternative 2 puts the Class A's RSS in place of both."""
    pairs = _against_one(channel, rows, row)
    if scenario.twilight.class_a_protection == "rss":
        return _by_rss(pairs, Rule.class_a_rss, RssProtection(_class_a_method(scenario), CLASS_A_MV_M))
    return _at_contour(pairs, Rule.class_a_single_signal, Contour(kind, CLASS_A_MV_M), CLASS_A_MV_M / _RATIO)


def postsunset_class_a_target(channel: Channel, rows: Array, row: int, scenario: Scenario) -> Target:
    """(f)(3): 0.025 mV/m at the 0.1 mV/m day contour, or as proposed at the 0.5 mV/m or NIF night contour."""
    if scenario.twilight.class_a_protection == "rss":
        level_mv_m = max(CLASS_A_MV_M, float(nif_mv_m(channel, (row,), _class_a_method(scenario))[0]))
    else:
        by_day = np.flatnonzero((channel.facility_id == channel.facility_id[row]) & (channel.period == "day"))
        row, level_mv_m = int(by_day[0]) if len(by_day) else row, _CLASS_A_DAY_MV_M
    pairs, contour = _against_one(channel, rows, row), Contour("groundwave", level_mv_m)
    return _at_contour(pairs, Rule.class_a_single_signal, contour, CLASS_A_MV_M / _RATIO)
