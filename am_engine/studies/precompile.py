"""Compiles the engine by studying a few invented stations. It runs as a script, in parallel with a first run."""

import signal

import numpy as np
import polars as pl

from am_engine.physics.coverage.homes import homes_at
from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.rules.case import BASE
from am_engine.rules.scenario import DEFAULT_SCENARIOS, load_scenario
from am_engine.studies.all_studies import study_all
from am_engine.studies.common.band import Band
from am_engine.studies.listening.one_place import listen_at
from am_engine.studies.listening.totals import listening_by_area
from am_engine.studies.power import power_tables
from am_engine.studies.service.gainers import POWER_COLUMNS, powers_after_gains
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.study import service_tables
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


def study_invented_stations() -> None:
    """Run every study on the invented stations, in the same order as a real run."""
    question = _service_question()
    homes = homes_at(question.places.latitude, question.places.longitude, question.places.population)
    study_all(_INVENTED_OPERATIONS, Ground.uniform(4), question, [_FREQUENCY_KHZ], 1, homes)


def precompile() -> None:
    """Run the studies in reverse order, so that this process and a real run compile different functions."""
    question = _service_question()
    band = Band(_INVENTED_OPERATIONS, Ground.uniform(4), keeps_channels=True)
    places = question.places
    plan = ServicePlan(
        **question.as_arguments(), powers=pl.DataFrame([_POWER_INCREASE], powers_after_gains({}, BASE).schema)
    )
    tables = service_tables(band, plan, [_FREQUENCY_KHZ], 1)
    listening_by_area(tables, question)
    net_by_area(tables["served"], places, question.names)
    for study in ("twilight", "critical_hours", "day"):
        power_tables(band, question.scenarios, [_FREQUENCY_KHZ], 1, [study], None)
    study_invented_stations()
    channel = band.channel(_FREQUENCY_KHZ)
    if channel is not None:
        listen_at(channel, 1, plan, places.fine.points[0], "rural")


if __name__ == "__main__":
    # The parent process handles Ctrl-C, and then stops this one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    precompile()
