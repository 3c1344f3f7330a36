"""Compiles the engine by studying a few invented stations. It runs as a script, in parallel with a first run."""

import gc
import signal
from collections.abc import Callable
from functools import partial

import numpy as np
import polars as pl

from am_engine.physics.coverage.homes import Homes, homes_at
from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.rules.case import BASE
from am_engine.rules.scenario import DEFAULT_SCENARIOS, load_scenario
from am_engine.studies.all_studies import study_all
from am_engine.studies.common.band import Band
from am_engine.studies.common.tables import Chunk, Tables, gather
from am_engine.studies.listening.study import listening_chunks
from am_engine.studies.listening.totals import listening_by_area
from am_engine.studies.power import power_tables
from am_engine.studies.service.class_a_impact import class_a_chunks
from am_engine.studies.service.gainers import POWER_COLUMNS, powers_after_gains
from am_engine.studies.service.gains import gain_chunks
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.served import with_baseline
from am_engine.studies.service.totals import net_by_area

_FREQUENCY_KHZ = 1000
_INVENTED_OPERATIONS = (
    Operation(1, "ZAAA", "day", _FREQUENCY_KHZ, "A", 50_000, 40.0, -100.0),
    Operation(1, "ZAAA", "night", _FREQUENCY_KHZ, "A", 50_000, 40.0, -100.0),
    Operation(2, "ZDDA", "day", _FREQUENCY_KHZ, "D", 250, 40.0, -88.0),
    Operation(3, "ZDDB", "day", _FREQUENCY_KHZ, "D", 250, 40.0, -84.0),
)
_SCENARIOS = DEFAULT_SCENARIOS[:2]
_POWER_INCREASE = {
    "facility_id": 2,
    "scenario": _SCENARIOS[1],
    "case_name": BASE,
    "frequency_khz": _FREQUENCY_KHZ,
    "period": "night",
    **dict.fromkeys(POWER_COLUMNS, 100.0),
}


def _service_question() -> ServiceQuestion:
    latitude = np.full(6, 40.1)
    longitude = np.linspace(-100, -84, 6)
    people = np.full(6, 1000)
    places = Places(np.full(6, PEOPLE), np.arange(6), latitude, longitude, people, people > 0)
    return ServiceQuestion([load_scenario(name) for name in _SCENARIOS], places)


def _homes(places: Places) -> Homes:
    return homes_at(places.latitude, places.longitude, places.population)


def _steps() -> list[Callable[[], object]]:
    """Return studies that share little compiled code. The first takes about as long to compile as all the others."""
    question = _service_question()
    places = question.places
    band = Band(_INVENTED_OPERATIONS, Ground.uniform(4), keeps_channels=True, homes=_homes(places))
    powers = pl.DataFrame([_POWER_INCREASE], powers_after_gains({}, BASE).schema)
    plan = ServicePlan(**question.as_arguments(), powers=powers)
    channel = band.channel(_FREQUENCY_KHZ)
    assert channel is not None

    def tables(chunks: list[Chunk]) -> Tables:
        return gather([[with_baseline(rows, 0) for rows in chunks]], band.operations)

    def coverage() -> None:
        served = tables(gain_chunks(channel, "night", plan) + class_a_chunks(channel, "night", plan))[
            "served"
        ]
        net_by_area(served, places, question.names)

    def power(*studies: str) -> None:
        power_tables(band, question.scenarios, [_FREQUENCY_KHZ], 1, studies, None)

    return [
        coverage,
        partial(power, "day"),
        partial(power, "critical_hours"),
        partial(power, "twilight"),
        lambda: listening_by_area(tables(listening_chunks(channel, plan)), question),
        partial(power, "night", "radiation"),
    ]


def compile_from_the_end() -> None:
    """Compile what `precompile` comes to last, so that two processes can share the work."""
    for step in reversed(_steps()[1:]):
        step()


def precompile() -> None:
    """Compile everything that a run needs. The whole study at the end covers whatever the steps left out."""
    for step in _steps():
        step()
    question = _service_question()
    study_all(_INVENTED_OPERATIONS, Ground.uniform(4), question, [_FREQUENCY_KHZ], 1, _homes(question.places))


if __name__ == "__main__":
    # The parent process handles Ctrl-C, and then stops this one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Compiling creates millions of objects, and this process ends soon afterward.
    gc.disable()
    precompile()
