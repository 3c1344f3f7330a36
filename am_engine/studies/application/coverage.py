"""The checks in 47 CFR §73.24 that count people: blanketing, and coverage of the community of license."""

from am_engine.physics.stations import Basis, Operation
from am_engine.studies.application.citations import community_paragraph
from am_engine.studies.application.eligibility import is_expanded_band
from am_engine.studies.application.proposal import ApplicationContext, Finding, Proposal, Verdict
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import coverage_method, nif_mv_m
from am_engine.studies.day.blanketing import count_blanketing

_COMMUNITY_MV_M = 5.0
_MIN_COVERED_SHARE = 0.5


def blanketing(proposal: Proposal, trial: Channel, context: ApplicationContext) -> Finding:
    """§73.24(g): the 1 V/m contour may contain up to 300 people, or up to 1% of the population of the 25 mV/m contour."""
    (proposed,) = trial.operations
    facts: dict[str, object] = {}
    if proposed.power_w <= proposal.grandfathered_power_w(proposed):
        # §73.24 applies to a new station or an increase in facilities.
        verdict = Verdict.not_required
    elif context.homes is None:
        verdict = Verdict.not_studied
    else:
        counts = count_blanketing(trial, 0, context.homes, proposed.power_w)
        facts["blanketed"], facts["in_25_mv_m"] = counts.at(proposed.power_w)
        verdict = Verdict.of(counts.allows(proposed.power_w))
    return Finding("blanketing", proposed.period, "§73.24(g)", verdict, facts)


def community_by_day(day: Operation, is_changed: bool, context: ApplicationContext) -> Finding:
    """§73.24(i): the daytime 5 mV/m contour must cover half of the community's people, or half of its area."""
    share = None
    verdict = Verdict.not_studied
    if context.community is not None and day.basis != Basis.assumed_pattern:
        share = context.community.share_inside(context.proposed_channel(day), 0, day.power_w, _COMMUNITY_MV_M)
        # The community's boundary is only an estimate, so it is not used to fail a facility that is already licensed.
        if is_changed or share >= _MIN_COVERED_SHARE:
            verdict = Verdict.of(share >= _MIN_COVERED_SHARE)
    return Finding("day_coverage", "day", community_paragraph(context.scenario), verdict, {"share": share})


def community_at_night(trial: Channel, context: ApplicationContext) -> Finding:
    """§73.24(i): in the expanded band, half of the community must be inside the 5 mV/m or the NIF contour."""
    (night,) = trial.operations
    nif = nif_mv_m(trial, (0,), coverage_method(context.scenario).for_service)
    contour_mv_m = max(_COMMUNITY_MV_M, float(nif[0]))
    share = None
    if context.community is not None:
        share = context.community.share_inside(trial, 0, night.power_w, contour_mv_m)
    if not is_expanded_band(night.frequency_khz):
        verdict = Verdict.not_required
    elif share is None:
        verdict = Verdict.not_studied
    else:
        verdict = Verdict.of(share >= _MIN_COVERED_SHARE)
    facts = {"share": share, "contour_mv_m": contour_mv_m}
    return Finding("night_coverage", "night", community_paragraph(context.scenario), verdict, facts)
