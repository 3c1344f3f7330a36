"""Checks the protection that a proposed day operation must provide to other stations."""

import math
from collections.abc import Iterator

import numpy as np

from am_engine.physics.stations import Basis, Operation
from am_engine.rules.case import base_case
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.application import citations
from am_engine.studies.application.eligibility import holds_allotment, is_in_region_3
from am_engine.studies.application.proposal import (
    ApplicationContext,
    Finding,
    Proposal,
    Verdict,
    same_facility,
)
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import gather
from am_engine.studies.day.critical_hours import critical_chunks
from am_engine.studies.day.rules import calculate_day_power, class_c_provision_w

_PROPOSED_ROW = np.array([0])
_TREATY_RULES = (Rule.foreign_overlap, Rule.foreign_groundwave)
_CLASS_C_W = 250.0


def _overlaps(trial: Channel, context: ApplicationContext, by_treaty: bool) -> Array:
    """Return the treaty or domestic overlap records: those at the operation's power, then those at a higher power."""
    overlaps = calculate_day_power(trial, context.scenario).overlaps
    return overlaps[np.isin(overlaps["rule"], _TREATY_RULES) == by_treaty]


def _judge_overlap(
    proposal: Proposal, day: Operation, overlaps: Array, context: ApplicationContext, by_treaty: bool
) -> tuple[Verdict, str, Array]:
    """Return the verdict on the overlaps at the proposed power, the reason for it, and the overlaps that it concerns."""
    licensed = context.proposed_channel(proposal.licensed["day"])
    is_class_c = day.station_class == "C" and not by_treaty

    if proposal.keeps_facility(day):
        # (c): a Class C station may increase its power notwithstanding overlap.
        if is_class_c and day.power_w <= class_c_provision_w(licensed, _PROPOSED_ROW)[0]:
            return Verdict.passed, "class_c_provision", overlaps
        # More power from the same antenna enlarges every overlap, so Note 1 cannot apply.
        return Verdict.failed, "prohibited", overlaps

    # (a) and Note 1(3): there may be no overlap with a station that the licensed facility does not overlap.
    licensed_overlaps = _overlaps(licensed, context, by_treaty)
    already_overlapped_ids = licensed_overlaps["other_id"][
        licensed_overlaps["limit_w"] <= licensed.power_w[0]
    ]
    new_overlaps = overlaps[~np.isin(overlaps["other_id"], already_overlapped_ids)]
    prohibited = new_overlaps[new_overlaps["touching_w"] <= _CLASS_C_W] if is_class_c else new_overlaps
    if len(prohibited):
        return Verdict.failed, "prohibited", prohibited
    if len(new_overlaps):
        # (c) refers to an increase by an existing station, and may not extend to a changed facility.
        return Verdict.not_studied, "class_c_over_250_w", new_overlaps
    # Note 1(1) and (2): existing overlap may move if its area does not grow. The areas are not calculated.
    return Verdict.not_studied, "existing", overlaps


def overlap(proposal: Proposal, trial: Channel, context: ApplicationContext, by_treaty: bool) -> Finding:
    """§73.37(a), or with `by_treaty` its Note 2(2): the proposed contours may not overlap another station's."""
    (day,) = trial.operations
    check = "foreign_overlap" if by_treaty else "overlap"
    paragraph = "§73.37, Note 2" if by_treaty else citations.overlap_paragraph(context.scenario)
    if holds_allotment(proposal, day) and not by_treaty:
        return Finding(check, "day", "§73.37(e)", Verdict.not_required, {"reason": "allotted"})
    if day.power_w <= proposal.grandfathered_power_w(day):
        return Finding(check, "day", paragraph, Verdict.passed, {"reason": "no_increase"})
    if by_treaty and is_in_region_3(day):
        return Finding(check, "day", paragraph, Verdict.not_studied, {"reason": "region_3"})

    overlaps = _overlaps(trial, context, by_treaty)
    at_proposed_power = overlaps[overlaps["limit_w"] <= day.power_w]
    if len(at_proposed_power):
        verdict, reason, overlaps = _judge_overlap(proposal, day, at_proposed_power, context, by_treaty)
    else:
        verdict = context.protection_verdict(proposal, day, protects=True)
        reason = "clear"
    if not len(overlaps):
        return Finding(check, "day", paragraph, verdict, {"reason": reason, "call": None})

    limiting = overlaps[np.argmin(overlaps["touching_w"])]
    other = next(
        operation for operation in context.band.operations if operation.facility_id == limiting["other_id"]
    )
    facts = {
        "reason": reason,
        "call": other.call_sign,
        "other_khz": int(limiting["other_khz"]),
        "own_mv_m": float(limiting["own_mv_m"]),
        "other_mv_m": float(limiting["other_mv_m"]),
        "limit_w": max(float(limiting["touching_w"]), proposal.grandfathered_power_w(day)),
    }
    return Finding(check, "day", paragraph, verdict, facts, limiting["basis"] == Basis.assumed_pattern)


def permits(proposal: Proposal, day: Operation) -> Iterator[Finding]:
    """§73.3571(f): construction permits are also protected by day, but only their night operations are in the data."""
    if day.power_w > proposal.grandfathered_power_w(day) and not holds_allotment(proposal, day):
        yield Finding("permits", "day", "§73.3571(f)", Verdict.not_studied, {"reason": "day_permits"})


def critical_hours(proposal: Proposal, trial: Channel, context: ApplicationContext) -> Iterator[Finding]:
    """§73.187: radiation toward a co-channel US Class A is limited for two hours after sunrise and before sunset."""
    (day,) = trial.operations
    licensed_day = proposal.licensed["day"]
    if not len(trial.as_licensed.us_rows("day", "A")):
        return
    # A station with a separate critical-hours license keeps that power.
    licensed = proposal.licensed.get("critical_hours")
    power_w = min(day.power_w, licensed.power_w) if licensed else day.power_w
    if not context.scenario.critical_hours.protects_class_a:
        yield Finding("critical_hours", "day", "§73.187", Verdict.not_required, {"reason": "removed"})
    elif same_facility(day, licensed_day) and power_w <= (licensed or licensed_day).power_w:
        yield Finding("critical_hours", "day", "§73.187", Verdict.not_required, {"reason": "no_increase"})
    else:
        limit_w, class_a_call_sign = _critical_limit(day, context)
        # Curves fitted to licensed powers are only an estimate. Only the FCC's curves can pass or fail an
        # application.
        is_fitted = context.critical_curves.is_fitted
        verdict = Verdict.not_studied if is_fitted else Verdict.of(power_w <= limit_w)
        facts = {
            "reason": None,
            "call": class_a_call_sign,
            "limit_w": limit_w,
            "power_w": power_w,
            "is_fitted": is_fitted,
        }
        yield Finding("critical_hours", "day", "§73.187", verdict, facts)


def _critical_limit(day: Operation, context: ApplicationContext) -> tuple[float, str | None]:
    """Return the lowest power limit toward a Class A station, and that station's call sign."""
    class_a = [
        other
        for other in context.band.operations
        if (other.frequency_khz, other.period, other.station_class) == (day.frequency_khz, "day", "A")
    ]
    # The critical-hours study looks for Class A stations in the studied station's own `Channel`, so build one with
    # both.
    channel = Band([day, *class_a], context.band.ground).channel(day.frequency_khz)
    assert channel is not None
    chunks = critical_chunks(channel, [context.scenario], base_case(), context.critical_curves)
    result = gather([chunks], channel.operations)["critical_hours"].row(0, named=True)
    limit_w = math.inf if result["limit_w"] is None else result["limit_w"]
    return limit_w, result["protected_call_sign"]
