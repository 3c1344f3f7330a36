"""Puts antennas through the full night study, and the service study, with every other station as licensed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import Antenna
from am_engine.physics.coverage.homes import POWERS_W, Homes
from am_engine.physics.stations import Basis, Operation
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import NOBODY, RULE_NAMES
from am_engine.studies.day.blanketing import blanket_of
from am_engine.studies.design.brief import nominal_power_w
from am_engine.studies.night.answer import night_answer
from am_engine.studies.night.limits import HIGHEST_POWER_W
from am_engine.studies.service.audience import Question, Service, survey
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.situations import airwaves


class Confirmed(NamedTuple):
    """What the full studies make of one antenna. The people are those served at `permitted_w`, in the leading case."""

    permitted_w: float
    by_case_w: dict[str, float]
    people: int
    binding_facility_id: int
    binding_rule: str
    basis: Basis


def with_antenna(operation: Operation, antenna: Antenna) -> Operation:
    return replace(operation, antenna=antenna, directional=antenna.is_array, antenna_is_estimate=False)


@dataclass(frozen=True, eq=False)
class Bench:
    """A licensed channel, and how antennas for its stations are judged. Without `homes`, blanketing is not checked."""

    channel: Channel
    plan: ServicePlan
    every_case: bool
    homes: Homes | None = None

    def readings(self, scenario: Scenario) -> list[Scenario]:
        """Those that a design must hold in."""
        return [case.applied_to(scenario) for case in self.plan.cases[: None if self.every_case else 1]]

    def on_trial(self, operations: Sequence[Operation]) -> Channel:
        """The operations without the assumption that a station keeps its transmitter. A design may need a new one."""
        trial = self.channel.band.on_trial(operations)
        # The night study caps a station at the highest power that it holds in any period.
        highest_w = {(operation.facility_id, "day"): HIGHEST_POWER_W for operation in operations}
        trial.powers_w = {**trial.powers_w, **highest_w}
        return trial

    def service(self, trial: Channel, row: int) -> Service:
        return Service(trial, row, airwaves(self.channel, "night", self.plan, None))

    def people(self, trial: Channel, row: int, power_w: float) -> int:
        if power_w < 1:
            return 0
        service = self.service(trial, row)
        question = Question(power_w / 1000, service.air.usual.before)
        return int(survey(service, self.plan.places, {"at night": [question]}).people("at night")[0])

    def _unblanketed_w(self, trial: Channel, row: int, most_w: float) -> float:
        """§73.24(g). A lower power can fail where a higher one passes, so the stated one is tried too."""
        operation = trial.operations[row]
        # A single tower is taken to be the station's own, which may keep the power that it is licensed for.
        licensed_w = max(
            self.channel.powers_w.get((operation.facility_id, each), 0.0) for each in ("day", "night")
        )
        kept_w = 0.0 if operation.modelled_antenna.is_array else licensed_w
        if self.homes is None or most_w < 1 or most_w <= kept_w:
            return most_w
        blanket, lower_w = (
            blanket_of(trial, row, self.homes, most_w),
            POWERS_W[most_w > POWERS_W][::-1].tolist(),
        )
        allowed_w = (
            w for w in (most_w, *lower_w) if blanket.allows(w) and blanket.allows(nominal_power_w(w))
        )
        return max(next(allowed_w, 0.0), kept_w)

    def permitted_w(
        self, operations: Sequence[Operation], scenario: Scenario, most_w: Sequence[float]
    ) -> list[float]:
        """The limits alone, for operations that may not pass these powers."""
        if not operations:
            return []
        trial, rows = self.on_trial(operations), np.arange(len(operations))
        limits_w = [
            np.array(most_w),
            *(night_answer(trial, rows, each).permitted_w for each in self.readings(scenario)),
        ]
        return [self._unblanketed_w(trial, row, w) for row, w in enumerate(np.min(limits_w, axis=0).tolist())]

    def confirm(self, trial: Channel, scenario: Scenario, most_w: Sequence[float] = ()) -> list[Confirmed]:
        """For each row of a channel on trial. What binds is named without regard to its `most_w`."""
        rows = np.arange(len(trial.operations))
        answers = {
            case.name: night_answer(trial, rows, case.applied_to(scenario)) for case in self.plan.cases
        }
        held, found = list(answers.values())[: None if self.every_case else 1], []
        for row, ceiling_w in enumerate(most_w or [np.inf] * len(rows)):
            answer = min(held, key=lambda each: each.permitted_w[row])
            protecting_w = min(float(answer.permitted_w[row]), ceiling_w)
            permitted_w = self._unblanketed_w(trial, row, protecting_w)
            blankets = permitted_w < protecting_w
            found.append(
                Confirmed(
                    permitted_w,
                    {
                        name: min(float(each.permitted_w[row]), permitted_w if blankets else ceiling_w)
                        for name, each in answers.items()
                    },
                    self.people(trial, row, permitted_w),
                    NOBODY if blankets else int(answer.binding["protected_id"][row]),
                    RULE_NAMES[Rule.blanketing if blankets else answer.binding["rule"][row]],
                    Basis(answer.basis[row]),
                )
            )
        return found
