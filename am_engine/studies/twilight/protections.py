"""The protection that a Class D station must provide before sunrise and after sunset: 47 CFR §73.99(f)."""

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
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.night.limits import ONE_DB
from am_engine.studies.night.protections import protected_rows
from am_engine.studies.night.rules import Contour, RssProtection, allowed_contribution_mv_m
from am_engine.studies.night.treaty import co_channel_protections
from am_engine.studies.twilight.limits import TwilightTarget

CLASS_A_MV_M = 0.5
_CLASS_A_DAY_MV_M = 0.1
_PROTECTION_RATIO = 20.0


def _at_contour(pairs: Pairs, rule: Rule, contour: Contour, allowed_mv_m: float) -> TwilightTarget:
    """Return a target that allows the same field all along one station's contour, and none from a station inside it."""
    channel = pairs.channel
    (row,) = pairs.protected.tolist()
    area = protected_area(channel, row, contour.kind, contour.level_mv_m)
    is_inside = enclosed(channel.emitters.frames, row, area.radii_km, channel.sites[pairs.studied])
    fields_mv_m = np.where(is_inside, 0.0, allowed_mv_m)[:, None].repeat(len(area.edge), axis=1)
    basis = np.broadcast_to(channel.basis[row], fields_mv_m.shape)
    return TwilightTarget(
        rule, area.edge, np.full(len(area.edge), channel.facility_id[row]), fields_mv_m, basis
    )


def _rss_basis(basis: Array, allowed_mv_m: Array, high_mv_m: Array) -> Array:
    """Mark the basis as `assumed_pattern` where counting unknown patterns would raise the limit by more than 1 dB."""
    return np.where(high_mv_m**2 > ONE_DB * allowed_mv_m**2, Basis.assumed_pattern, basis)


def _by_rss(pairs: Pairs, rule: Rule, protection: RssProtection) -> TwilightTarget:
    """Return a target that allows no increase in the RSS at each protected station's site, as at night."""
    channel = pairs.channel
    method = protection.method
    existing = rss_at_sites(pairs, method)
    existing_high = rss_at_sites(pairs, method.counting_unknown_patterns)
    allowed_mv_m = allowed_contribution_mv_m(existing, protection) / method.co_channel_ratio
    high_mv_m = allowed_contribution_mv_m(existing_high, protection) / method.co_channel_ratio
    basis = _rss_basis(np.maximum(existing.basis, channel.basis[pairs.protected]), allowed_mv_m, high_mv_m)
    return TwilightTarget(rule, channel.sites[pairs.protected], pairs.protected_ids, allowed_mv_m, basis)


def _pairs_with(channel: Channel, rows: Array, row: int) -> Pairs:
    return Pairs(channel, rows, channel, np.array([row]))


def _class_a_method(scenario: Scenario) -> RssMethod:
    return rss_method(scenario, 50, _PROTECTION_RATIO)


def foreign_targets(channel: Channel, rows: Array, scenario: Scenario) -> Iterator[TwilightTarget]:
    """§73.99(f)(2) and (f)(4): protect foreign stations, including Class A stations, as the treaty does at night.

    The diurnal factors are applied later, when the targets are converted to power limits.
    """
    for pairs, protection in co_channel_protections(
        channel, rows, scenario.foreign, foreign_method(scenario)
    ):
        points, allowed_mv_m, curve = protection.target
        point_rows = pairs.protected.repeat(len(points) // len(pairs.protected))
        basis = np.broadcast_to(channel.basis[point_rows], allowed_mv_m.shape)
        if protection.existing is not None and protection.high_mv_m is not None:
            basis = _rss_basis(
                np.maximum(basis, protection.existing.basis), allowed_mv_m, protection.high_mv_m
            )
        yield TwilightTarget(
            protection.rule, points, channel.facility_id[point_rows], allowed_mv_m, basis, curve
        )
    if channel.frequency_khz == bahamas.FREQUENCY_KHZ:
        # The note to §73.25(b). Its 650-mile minimum distance is not applied, because §73.99(b)(1) and (d)(1) allow
        # operation on this channel during these hours.
        land = bahamas.bahamian_land(channel.band.ground)
        allowed_mv_m = np.full((len(rows), len(land)), bahamas.SKYWAVE_MV_M)
        basis = np.zeros(allowed_mv_m.shape, np.int64)
        yield TwilightTarget(Rule.bahamas_skywave, land, np.full(len(land), NO_STATION), allowed_mv_m, basis)


def class_b_targets(channel: Channel, rows: Array, scenario: Scenario) -> Iterator[TwilightTarget]:
    """§73.99(f)(2), (f)(5) and (f)(7): protect US Class B stations. This applies only after sunset."""
    rules = scenario.twilight
    if pairs := Pairs(channel, rows, channel, protected_rows(channel, "B")):
        method = rss_method(scenario, rules.class_b_exclusion_pct, _PROTECTION_RATIO)
        yield _by_rss(pairs, Rule.class_b_rss, RssProtection(method, rules.class_b_floor_mv_m))


def class_a_target(
    channel: Channel, rows: Array, row: int, scenario: Scenario, kind: str = "skywave"
) -> TwilightTarget:
    """§73.99(f)(1): protect a Class A station's skywave contour or, under (c)(1), its groundwave contour.

    Alternative 2 replaces both with protection of the Class A station's RSS.
    """
    pairs = _pairs_with(channel, rows, row)
    if scenario.twilight.class_a_protection == "rss":
        return _by_rss(pairs, Rule.class_a_rss, RssProtection(_class_a_method(scenario), CLASS_A_MV_M))
    return _at_contour(
        pairs, Rule.class_a_single_signal, Contour(kind, CLASS_A_MV_M), CLASS_A_MV_M / _PROTECTION_RATIO
    )


def postsunset_class_a_target(channel: Channel, rows: Array, row: int, scenario: Scenario) -> TwilightTarget:
    """§73.99(f)(3): allow 0.025 mV/m at a Class A station's 0.1 mV/m daytime contour.

    Alternative 2 uses the 0.5 mV/m night contour instead, or the NIF contour if its level is higher.
    """
    if scenario.twilight.class_a_protection == "rss":
        level_mv_m = max(CLASS_A_MV_M, float(nif_mv_m(channel, (row,), _class_a_method(scenario))[0]))
    else:
        day_rows = np.flatnonzero(
            (channel.facility_id == channel.facility_id[row]) & (channel.period == "day")
        )
        if len(day_rows):
            row = int(day_rows[0])
        level_mv_m = _CLASS_A_DAY_MV_M
    pairs = _pairs_with(channel, rows, row)
    contour = Contour("groundwave", level_mv_m)
    return _at_contour(pairs, Rule.class_a_single_signal, contour, CLASS_A_MV_M / _PROTECTION_RATIO)
