"""The study as Prefect tasks: the powers, then the service that they give, then the national totals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from am_engine import CriticalCurves, Ground, Operation, Scenario, study_power
from am_engine.studies.service import study_service
from am_engine.studies.situations import ServicePlan, gainers_powers
from am_engine.studies.totals import alert_sources, net_by_area
from data_contracts.frames import Frames
from flows.console import Report
from flows.loading import critical_curves_of, ground_of, operations_of
from flows.people import net_service, peps_of, places_of
from flows.settings import Service
from flows.steps import step

# Prefect's temporary server copes badly with hundreds of tasks, so channels go in batches.
_CHANNELS_A_TASK = 30


@step
def study_powers(
    operations: list[Operation],
    ground: Ground,
    scenarios: Sequence[Scenario],
    curves: CriticalCurves | None,
    frequencies_khz: list[int],
) -> Frames:
    return study_power(operations, ground, scenarios, frequencies_khz, critical_curves=curves)


@step
def study_audiences(
    operations: list[Operation], ground: Ground, plan: ServicePlan, frequencies_khz: list[int]
) -> Frames:
    return study_service(operations, ground, plan, frequencies_khz)


@step
def count_totals(inputs: Frames, served: pl.DataFrame, plan: ServicePlan) -> Frames:
    stations = inputs["stations"].select("facility_id", "call_sign", "city", "state")
    return {
        "net_service": net_service(net_by_area(served, plan.places, plan.names), inputs["counties"]),
        "eas_stations": alert_sources(served, plan.places, plan.names, peps_of(inputs)).join(
            stations, "facility_id"
        ),
    }


@dataclass(frozen=True)
class Stage:
    name: str
    start: float
    end: float


def _in_batches(
    study: Callable[[list[int]], Frames], frequencies_khz: list[int], stage: Stage, report: Report
) -> Frames:
    batches = []
    for first in range(0, len(frequencies_khz), _CHANNELS_A_TASK):
        report(stage.name, stage.start + (stage.end - stage.start) * first / len(frequencies_khz))
        batches.append(study(frequencies_khz[first : first + _CHANNELS_A_TASK]))
    names = dict.fromkeys(name for batch in batches for name in batch)
    return {
        name: pl.concat([b[name] for b in batches if name in b], how="vertical_relaxed") for name in names
    }


def study(
    inputs: Frames,
    scenarios: Sequence[Scenario],
    frequencies_khz: list[int],
    service: Service,
    report: Report,
) -> Frames:
    operations, ground, curves = operations_of(inputs), ground_of(inputs), critical_curves_of(inputs)
    # Service on a channel depends on what its neighbours may run, so their powers are found too.
    with_neighbours = sorted({khz + offset for khz in frequencies_khz for offset in (-10, 0, 10)})
    powers = _in_batches(
        lambda batch: study_powers(operations, ground, scenarios, curves, batch),
        with_neighbours,
        Stage("Studying power", 0.1, 0.45),
        report,
    )
    plan = ServicePlan(
        scenarios,
        gainers_powers(powers),
        places_of(inputs),
        frozenset(peps_of(inputs)),
        **service.model_dump(),
    )
    audiences = _in_batches(
        lambda batch: study_audiences(operations, ground, plan, batch),
        frequencies_khz,
        Stage("Studying service", 0.45, 0.8),
        report,
    )
    wanted = {
        name: frame.filter(pl.col("frequency_khz").is_in(frequencies_khz)) for name, frame in powers.items()
    }
    return wanted | audiences | count_totals(inputs, audiences["served"], plan)
