"""Checks the protection that a proposed night operation must provide to other stations."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import LOCAL_CHANNELS_KHZ, Basis, Operation
from am_engine.rules.register import Rule
from am_engine.studies.application import citations
from am_engine.studies.application.allocation import contour_basis
from am_engine.studies.application.eligibility import (
    holds_allotment,
    is_expanded_band,
    is_in_region_3,
    is_major,
    is_offshore_regional,
)
from am_engine.studies.application.proposal import ApplicationContext, Finding, Proposal, Verdict
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import coverage_method
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.night.limits import ONE_DB, Limits
from am_engine.studies.night.protections import required_protections
from am_engine.studies.night.rules import RssProtection, rss_limits

_PROPOSED_ROW = np.array([0])
# If a limit is at least this many times the proposed power, an assumed antenna does not put the verdict in doubt.
SAFE_MARGIN_FACTOR = 10


class LowestLimit(NamedTuple):
    """The lowest limit that one kind of station sets."""

    limit_w: float = math.inf
    call_sign: str | None = None
    lacks_towers: bool = False  # tower data is missing for that station, or for one that interferes with it
    omits_interferers: bool = False  # counting the interferers of unknown pattern would raise the limit
    assumes_interferers: bool = False  # the height of a tower that interferes with that station is assumed
    # The call sign and the limit of every station of this kind whose contour rests on an assumed antenna.
    assumed_contours: tuple[tuple[str, float], ...] = ()


def _check_name(rule: int, protected: Operation) -> str:
    if rule == Rule.permit:
        return "permits"
    return f"class_{protected.station_class}".lower() if protected.is_us else "foreign"


def _lowest_limit_by_check(trial: Channel, limit_sets: Sequence[Limits]) -> dict[str, LowestLimit]:
    # A facility's permit may be for a different class than its license.
    stations = {o.facility_id: o for o in sorted(trial.band.operations, key=lambda o: o.period != "permit")}
    limits = [
        (row, limit_set)
        for limit_set in limit_sets
        for row in limit_set.rows
        if row["protected_id"] != NO_STATION
    ]
    lowest_by_check: dict[str, LowestLimit] = {}
    for limit, limit_set in sorted(limits, key=lambda pair: pair[0]["power_w"]):
        protected = stations[int(limit["protected_id"])]
        lacks_towers = Basis.assumed_pattern in (limit["protected_basis"], limit["rss_basis"])
        omits_interferers = bool(limit_set.lowest_high_limit_w[0] > ONE_DB * limit["power_w"])
        limit_w = float(limit["power_w"])
        assumes_interferers = bool(limit["rss_basis"] == Basis.assumed_height)
        candidate = LowestLimit(
            limit_w, protected.call_sign, lacks_towers, omits_interferers, assumes_interferers
        )
        check = _check_name(limit["rule"], protected)
        lowest = lowest_by_check.setdefault(check, candidate)
        if contour_basis(limit_set, limit) != Basis.licensed:
            assumed_contours = (*lowest.assumed_contours, (protected.call_sign, limit_w))
            lowest_by_check[check] = lowest._replace(assumed_contours=assumed_contours)
    return lowest_by_check


def _check_limit(
    check: str,
    paragraph: str,
    lowest: LowestLimit,
    proposal: Proposal,
    night: Operation,
    context: ApplicationContext,
) -> Finding:
    verdict = context.protection_verdict(proposal, night, night.power_w <= lowest.limit_w)
    safe_limit_w = SAFE_MARGIN_FACTOR * night.power_w
    is_close = lowest.limit_w < safe_limit_w
    assumed_contours = (call for call, limit_w in lowest.assumed_contours if limit_w < safe_limit_w)
    facts = {
        "reason": None,
        "call": lowest.call_sign,
        "limit_w": lowest.limit_w,
        "omits_interferers": lowest.omits_interferers and is_close,
        "assumes_interferers": lowest.assumes_interferers and is_close,
        "assumed_contours": list(dict.fromkeys(assumed_contours)),
    }
    return Finding(check, "night", paragraph, verdict, facts, lowest.lacks_towers and is_close)


def _verdict_without_study(proposal: Proposal, night: Operation) -> tuple[Verdict, str] | None:
    """Return the verdict and its reason if the night study calculates no protection on this channel, or else None."""
    if is_offshore_regional(night):
        return Verdict.not_studied, "offshore_regional"
    if night.frequency_khz in LOCAL_CHANNELS_KHZ:
        # §73.182(a)(3): the daytime separation also determines the nighttime separation.
        return Verdict.not_required, "local"
    if holds_allotment(proposal, night):
        return Verdict.not_required, "allotted"
    if is_expanded_band(night.frequency_khz):
        # §73.37(e) excuses only a station that holds an allotment.
        return Verdict.not_studied, "expanded"
    return None


def protections(proposal: Proposal, trial: Channel, context: ApplicationContext) -> Iterator[Finding]:
    """§73.182 and §73.28(b): check the night power against the lowest limit that each kind of station sets."""
    (night,) = trial.operations
    scenario = context.scenario
    paragraphs = {
        "class_a": citations.class_a_paragraph(scenario),
        "class_b": citations.class_b_paragraph(scenario),
        "foreign": "§73.28(b)",
        # §73.37(d) covers only new stations and major changes.
        "permits": "§73.37(d)" if is_major(proposal) else "§73.3571(f)",
    }
    required = required_protections(trial, _PROPOSED_ROW, scenario)
    lowest_by_check = _lowest_limit_by_check(trial, required.domestic + required.foreign)
    for check, paragraph in paragraphs.items():
        if unstudied := _verdict_without_study(proposal, night):
            verdict, reason = unstudied
            yield Finding(check, "night", paragraph, verdict, {"reason": reason})
        elif check == "foreign" and is_in_region_3(night):
            yield Finding(check, "night", paragraph, Verdict.not_studied, {"reason": "region_3"})
        elif check == "permits" and not (context.has_permits and scenario.power.protects_permits):
            reason = "permits_ignored" if context.has_permits else "no_permits"
            yield Finding(check, "night", paragraph, Verdict.not_studied, {"reason": reason})
        else:
            yield _check_limit(
                check, paragraph, lowest_by_check.get(check, LowestLimit()), proposal, night, context
            )


def mainland_class_c(proposal: Proposal, trial: Channel, context: ApplicationContext) -> Iterator[Finding]:
    """The note to §73.182(a)(2): an offshore station on a local frequency may not raise a mainland Class C's NIF."""
    (night,) = trial.operations
    licensed = trial.as_licensed
    if not is_offshore_regional(night):
        return
    class_c = licensed.us_rows("night", "C")
    class_c = class_c[[not is_offshore_regional(licensed.operations[row]) for row in class_c]]
    lowest = LowestLimit()
    if pairs := Pairs(trial, _PROPOSED_ROW, licensed, class_c):
        protection = RssProtection(coverage_method(context.scenario), floor_mv_m=0.0)
        limits = rss_limits(pairs, Rule.class_b_rss, protection)
        lowest = _lowest_limit_by_check(trial, [limits]).get("class_c", lowest)
    # The note restricts only an increase.
    lowest = lowest._replace(limit_w=max(lowest.limit_w, proposal.grandfathered_power_w(night)))
    yield _check_limit("class_c", "§73.182(a)(2), note", lowest, proposal, night, context)
