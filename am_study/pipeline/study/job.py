"""All that is needed to study any channel, in this process or another."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from am_engine import Ground, Operation
from am_engine.studies.common.tables import Studier
from data_contracts.frames import Frames


class Plan(Protocol):
    """What is to be studied on each channel: `StudyPlan` or `DesignPlan`."""

    def studier(self, operations: Iterable[Operation], ground: Ground) -> Studier: ...

    def cost_s(self, on_channel: Sequence[Operation]) -> float: ...


@dataclass(frozen=True, eq=False)
class Job:
    operations: Sequence[Operation]
    ground: Ground
    plan: Plan

    def studier(self) -> Studier:
        return self.plan.studier(self.operations, self.ground)

    def costs_s(self, channels_khz: Iterable[int]) -> dict[int, float]:
        """A rough time for each channel on one core."""
        on_channel = defaultdict(list)
        for operation in self.operations:
            on_channel[operation.frequency_khz].append(operation)
        return {khz: self.plan.cost_s(on_channel[khz]) for khz in channels_khz}


# Studies a job's channels, calls back with the share that is done, and gives the tables joined up the dial.
Batches = Callable[[Job, list[int], Callable[[float], None]], Frames]
