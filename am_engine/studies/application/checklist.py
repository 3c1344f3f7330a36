"""Runs every check that applies to a proposal. A period that the proposal does not change is not checked again."""

from collections.abc import Iterator
from dataclasses import dataclass

from am_engine.physics.stations import Operation
from am_engine.studies.application import caps, coverage, day, eligibility, night
from am_engine.studies.application.antenna import antenna_findings
from am_engine.studies.application.proposal import ApplicationContext, Finding, Proposal, Verdict

# If any of these checks is not studied, the application cannot be reported as passing.
_ESSENTIAL_CHECKS = ("allotment", "overlap", "foreign_overlap", "class_a", "class_b", "class_c", "foreign")


@dataclass(frozen=True)
class Checklist:
    """The findings on one proposal, and the overall verdict that follows from them."""

    findings: tuple[Finding, ...]

    def _with_verdict(self, verdict: Verdict) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict == verdict]

    @property
    def passed(self) -> list[Finding]:
        return self._with_verdict(Verdict.passed)

    @property
    def failed(self) -> list[Finding]:
        return self._with_verdict(Verdict.failed)

    @property
    def not_studied(self) -> list[Finding]:
        return self._with_verdict(Verdict.not_studied)

    @property
    def is_undecided(self) -> bool:
        """Whether a check on interference or on an allotment could not be made."""
        return any(finding.check in _ESSENTIAL_CHECKS for finding in self.not_studied)

    @property
    def is_major_change(self) -> bool:
        """Whether the application must wait for a filing window."""
        return any(finding.check == "filing_window" for finding in self.not_studied)


def _day_findings(proposal: Proposal, proposed: Operation, context: ApplicationContext) -> Iterator[Finding]:
    trial = context.proposed_channel(proposed)
    yield day.overlap(proposal, trial, context, by_treaty=False)
    yield day.overlap(proposal, trial, context, by_treaty=True)
    yield from day.permits(proposal, proposed)
    yield from day.critical_hours(proposal, trial, context)
    yield eligibility.power_range(proposal, proposed)
    yield from caps.check_narba_limit(proposal, proposed, context)
    yield from caps.check_bahamas_limit(proposal, trial)
    yield from eligibility.minimum_increase(proposal, proposed)
    yield coverage.blanketing(proposal, trial, context)


def _night_findings(
    proposal: Proposal, proposed: Operation, context: ApplicationContext
) -> Iterator[Finding]:
    trial = context.proposed_channel(proposed)
    yield from night.protections(proposal, trial, context)
    yield from night.mainland_class_c(proposal, trial, context)
    yield eligibility.power_range(proposal, proposed)
    yield from caps.scenario_cap(proposed, context)
    yield from caps.check_narba_limit(proposal, proposed, context)
    yield from caps.check_bahamas_limit(proposal, trial)
    yield from eligibility.minimum_increase(proposal, proposed)
    yield coverage.blanketing(proposal, trial, context)
    yield coverage.community_at_night(trial, context)


def check_proposal(proposal: Proposal, context: ApplicationContext) -> Iterator[Finding]:
    """Yield the findings on a proposal, which must request at least one operation."""
    yield eligibility.filing_window(proposal)
    yield from eligibility.allotment(proposal)
    if proposal.day:
        yield from _day_findings(proposal, proposal.day, context)
    if proposal.night:
        yield from _night_findings(proposal, proposal.night, context)
    # §73.24(i) requires daytime coverage in every application for a modification.
    day_operation = proposal.day or proposal.licensed.get("day")
    if day_operation:
        yield coverage.community_by_day(day_operation, proposal.day is not None, context)
    yield eligibility.station_class(proposal)
    yield from eligibility.expanded_band_protection(proposal, context)
    yield eligibility.earlier_applications()
    yield from antenna_findings(proposal)
