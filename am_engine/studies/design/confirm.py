"""Puts antennas through the full night study, and the service study, with every other station as licensed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import Antenna
from am_engine.physics.stations import Basis, Operation
from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import RULE_NAMES
from am_engine.studies.night.answer import night_answer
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
    """A licensed channel, and how antennas for its stations are judged."""

    channel: Channel
    plan: ServicePlan
    every_case: bool

    def readings(self, scenario: Scenario) -> list[Scenario]:
        """Those that a design must hold in."""
        return [case.applied_to(scenario) for case in self.plan.cases[: None if self.every_case else 1]]

    def on_trial(self, operations: Sequence[Operation]) -> Channel:
        return self.channel.band.on_trial(operations)

    def service(self, trial: Channel, row: int) -> Service:
        return Service(trial, row, airwaves(self.channel, "night", self.plan, None))

    def _people(self, trial: Channel, row: int, power_w: float) -> int:
        if power_w < 1:
            return 0
        service = self.service(trial, row)
        question = Question(power_w / 1000, service.air.usual.before)
        return int(survey(service, self.plan.places, {"at night": [question]}).people("at night")[0])

    def permitted_w(self, operations: Sequence[Operation], scenario: Scenario) -> list[float]:
        """The limits alone."""
        if not operations:
            return []
        trial, rows = self.on_trial(operations), np.arange(len(operations))
        return np.min(
            [night_answer(trial, rows, each).permitted_w for each in self.readings(scenario)], axis=0
        ).tolist()

    def confirm(self, trial: Channel, scenario: Scenario) -> list[Confirmed]:
        """For each row of a channel on trial."""
        rows = np.arange(len(trial.operations))
        answers = {
            case.name: night_answer(trial, rows, case.applied_to(scenario)) for case in self.plan.cases
        }
        held, found = list(answers.values())[: None if self.every_case else 1], []
        for row in rows.tolist():
            answer = min(held, key=lambda each: each.permitted_w[row])
            found.append(
                Confirmed(
                    float(answer.permitted_w[row]),
                    {name: float(each.permitted_w[row]) for name, each in answers.items()},
                    self._people(trial, row, answer.permitted_w[row]),
                    int(answer.binding["protected_id"][row]),
                    RULE_NAMES[answer.binding["rule"][row]],
                    Basis(answer.basis[row]),
                )
            )
        return found
