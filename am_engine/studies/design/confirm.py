"""Runs antennas through the full night study and the service study, with every other station as licensed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import Antenna
from am_engine.physics.coverage.homes import POWERS_W, Homes
from am_engine.physics.stations import Basis, Operation
from am_engine.rules.case import Case
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import NO_STATION, RULE_NAMES
from am_engine.studies.day.blanketing import count_blanketing
from am_engine.studies.design.brief import nominal_power_w
from am_engine.studies.night.limits import HIGHEST_POWER_W
from am_engine.studies.night.permitted_power import calculate_night_power
from am_engine.studies.service.audience import ServiceTrial, StationService, calculate_audience
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.situations import channel_interference


class AntennaResult(NamedTuple):
    """The results of the full studies for one antenna. `people` are those served at `permitted_w` in the primary case."""

    permitted_w: float
    by_case_w: dict[str, float]
    people: int
    binding_facility_id: int
    binding_rule: str
    basis: Basis


def with_antenna(operation: Operation, antenna: Antenna) -> Operation:
    return replace(operation, antenna=antenna, directional=antenna.is_array, antenna_is_estimate=False)


@dataclass(frozen=True, eq=False)
class DesignBench:
    """Evaluates proposed antennas for the stations on a licensed channel. Without `homes`, blanketing is not checked."""

    channel: Channel
    plan: ServicePlan
    every_case: bool
    homes: Homes | None = None

    @property
    def required_cases(self) -> Sequence[Case]:
        """The cases in which a design must meet its limits."""
        return self.plan.cases if self.every_case else self.plan.cases[:1]

    def case_scenarios(self, scenario: Scenario) -> list[Scenario]:
        """Return the scenario as modified by each case in which a design must meet its limits."""
        return [case.applied_to(scenario) for case in self.required_cases]

    def proposed_channel(self, operations: Sequence[Operation]) -> Channel:
        """Return a channel of proposed operations that are not capped at their licensed power.

        A design may call for a new transmitter, so the station is not assumed to keep its present one.
        """
        trial = self.channel.band.proposed_channel(operations)
        # The night study caps a station at the highest power for which it is licensed in any period.
        highest_w = {(operation.facility_id, "day"): HIGHEST_POWER_W for operation in operations}
        trial.powers_w = {**trial.powers_w, **highest_w}
        return trial

    def service(self, trial: Channel, row: int) -> StationService:
        return StationService(trial, row, channel_interference(self.channel, "night", self.plan, None))

    def people(self, trial: Channel, row: int, power_w: float) -> int:
        if power_w < 1:
            return 0
        service = self.service(trial, row)
        at_power = ServiceTrial(power_w / 1000, service.signals.primary_case.before)
        return int(
            calculate_audience(service, self.plan.places, {"at night": [at_power]}).people("at night")[0]
        )

    def _limit_for_blanketing_w(self, trial: Channel, row: int, max_w: float) -> float:
        """Return the highest power up to `max_w` that meets the blanketing rule, §73.24(g).

        A lower power can fail where a higher one passes, so the rounded nominal power is checked too.
        """
        operation = trial.operations[row]
        # A single tower is assumed to be the station's existing one, which may keep its licensed power.
        licensed_w = max(
            self.channel.powers_w.get((operation.facility_id, period), 0.0) for period in ("day", "night")
        )
        grandfathered_w = 0.0 if operation.modelled_antenna.is_array else licensed_w
        if self.homes is None or max_w < 1 or max_w <= grandfathered_w:
            return max_w
        blanket = count_blanketing(trial, row, self.homes, max_w)
        lower_w = POWERS_W[max_w > POWERS_W][::-1].tolist()
        for power_w in (max_w, *lower_w):
            if blanket.allows(power_w) and blanket.allows(nominal_power_w(power_w)):
                return max(power_w, grandfathered_w)
        return grandfathered_w

    def permitted_w(
        self, operations: Sequence[Operation], scenario: Scenario, max_w: Sequence[float]
    ) -> list[float]:
        """Return each operation's permitted power, up to its entry in `max_w`, without counting its audience."""
        if not operations:
            return []
        trial = self.proposed_channel(operations)
        rows = np.arange(len(operations))
        limits_w = [
            np.array(max_w),
            *(
                calculate_night_power(trial, rows, rules).permitted_w
                for rules in self.case_scenarios(scenario)
            ),
        ]
        tightest_w = np.min(limits_w, axis=0).tolist()
        return [self._limit_for_blanketing_w(trial, row, limit_w) for row, limit_w in enumerate(tightest_w)]

    def confirm(self, trial: Channel, scenario: Scenario, max_w: Sequence[float] = ()) -> list[AntennaResult]:
        """Evaluate each row of a trial channel. The limiting station and rule are reported without regard to `max_w`."""
        rows = np.arange(len(trial.operations))
        answers = {
            case.name: calculate_night_power(trial, rows, case.applied_to(scenario))
            for case in self.plan.cases
        }
        required = list(answers.values()) if self.every_case else [answers[self.plan.primary_case.name]]
        results = []
        for row, ceiling_w in enumerate(max_w or [np.inf] * len(rows)):
            tightest = min(required, key=lambda answer: answer.permitted_w[row])
            protection_limit_w = min(float(tightest.permitted_w[row]), ceiling_w)
            permitted_w = self._limit_for_blanketing_w(trial, row, protection_limit_w)
            limited_by_blanketing = permitted_w < protection_limit_w
            cap_w = permitted_w if limited_by_blanketing else ceiling_w
            results.append(
                AntennaResult(
                    permitted_w,
                    {name: min(float(answer.permitted_w[row]), cap_w) for name, answer in answers.items()},
                    self.people(trial, row, permitted_w),
                    NO_STATION if limited_by_blanketing else int(tightest.binding["protected_id"][row]),
                    RULE_NAMES[Rule.blanketing if limited_by_blanketing else tightest.binding["rule"][row]],
                    Basis(tightest.basis[row]),
                )
            )
        return results
