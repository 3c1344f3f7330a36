"""A proposed change to one station, the data that it is checked against, and the result of one check."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.critical_curves import CriticalCurves
from am_engine.physics.stations import Operation
from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.design.community import Community


class Verdict(StrEnum):
    """The outcome of one check. A check that cannot be calculated from the data is `not_studied`, and never `passed`."""

    passed = "pass"
    failed = "fail"
    not_required = "not required"
    not_studied = "not studied"

    @classmethod
    def of(cls, passes: bool) -> "Verdict":
        return cls.passed if passes else cls.failed


class Finding(NamedTuple):
    """The result of one check. `facts` holds the names and figures that its explanation quotes."""

    check: str
    period: str | None  # None if the check concerns the application as a whole
    paragraph: str
    verdict: Verdict
    facts: Mapping[str, object]
    lacks_towers: bool = False  # the result depends on a directional station that has no tower data


def same_site(one: Operation, other: Operation) -> bool:
    return (one.latitude, one.longitude) == (other.latitude, other.longitude)


def same_facility(one: Operation, other: Operation) -> bool:
    """Return whether two operations have the same site, frequency and antenna. Their powers may differ."""
    return same_site(one, other) and (one.frequency_khz, one.antenna) == (other.frequency_khz, other.antenna)


@dataclass(frozen=True)
class Proposal:
    """A station's licensed operations by period, and the operations that it applies for, at their proposed powers.

    `day` is None if the day operation stays as licensed. `night` is None if no night operation is applied for.
    """

    licensed: Mapping[str, Operation]
    day: Operation | None
    night: Operation | None

    @property
    def operations(self) -> list[Operation]:
        """The operations that are applied for."""
        return [operation for operation in (self.day, self.night) if operation is not None]

    def replaces(self, proposed: Operation) -> Operation:
        """Return the licensed operation that a proposed one replaces. For a daytimer, that is its day operation."""
        return self.licensed.get(proposed.period) or self.licensed["day"]

    def keeps_facility(self, proposed: Operation) -> bool:
        return same_facility(proposed, self.replaces(proposed))

    def is_relocated(self, proposed: Operation) -> bool:
        """Return whether the operation has a new site or a new frequency."""
        before = self.replaces(proposed)
        return not same_site(proposed, before) or proposed.frequency_khz != before.frequency_khz

    def grandfathered_power_w(self, proposed: Operation) -> float:
        """Return the power that is already licensed for this facility in this period, or 0."""
        licensed = self.licensed.get(proposed.period)
        return licensed.power_w if licensed and same_facility(proposed, licensed) else 0.0


@dataclass(frozen=True, eq=False)
class ApplicationContext:
    """The rules and data that a proposal is checked against."""

    scenario: Scenario
    band: Band  # the stations within 30 kHz of the licensed and proposed frequencies
    critical_curves: CriticalCurves
    homes: Homes | None = None
    community: Community | None = None
    has_permits: bool = False
    is_complete: bool = True  # whether the station list covers the whole country

    def proposed_channel(self, operation: Operation) -> Channel:
        """Return a trial channel whose only row is this operation, in place of the station's license."""
        return self.band.replacement_channels([operation], homes=None)[0]

    def protection_verdict(self, proposal: Proposal, proposed: Operation, protects: bool) -> Verdict:
        """A partial station list can show a conflict at a new site or frequency, but cannot show that there is none."""
        if protects and not self.is_complete and proposal.is_relocated(proposed):
            return Verdict.not_studied
        return Verdict.of(protects)
