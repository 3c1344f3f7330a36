"""Compiles the engine by studying a few invented stations. It runs as a script, beside a first run."""

import signal

import numpy as np
import polars as pl

from am_engine.physics.coverage.homes import homes_at
from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.rules.case import BASE
from am_engine.rules.scenario import DEFAULT_SCENARIOS, load_scenario
from am_engine.studies.common.band import Band
from am_engine.studies.every_study import StudyPlan, study_all
from am_engine.studies.listening.one_place import listen_at
from am_engine.studies.listening.totals import listening_by_area
from am_engine.studies.power import power_tables
from am_engine.studies.service.gainers import POWER_COLUMNS, gainers_powers
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.study import service_tables
from am_engine.studies.service.totals import net_by_area

_KHZ = 1000
_INVENTED = (
    Operation(1, "ZAAA", "day", _KHZ, "A", 50_000, 40.0, -100.0),
    Operation(1, "ZAAA", "night", _KHZ, "A", 50_000, 40.0, -100.0),
    Operation(2, "ZDDA", "day", _KHZ, "D", 250, 40.0, -88.0),
    Operation(3, "ZDDB", "day", _KHZ, "D", 250, 40.0, -84.0),
)
_SCENARIOS = DEFAULT_SCENARIOS[:2]
_GAIN = {"facility_id": 2, "scenario": _SCENARIOS[1], "case_name": BASE, "frequency_khz": _KHZ}
_GAIN |= {"period": "night", **dict.fromkeys(POWER_COLUMNS, 100.0)}


def _question() -> ServiceQuestion:
    latitude, longitude, people = np.full(6, 40.1), np.linspace(-100, -84, 6), np.full(6, 1000)
    places = Places(np.full(6, PEOPLE), np.arange(6), latitude, longitude, people, people > 0)
    return ServiceQuestion([load_scenario(name) for name in _SCENARIOS], places)


def study_invented() -> None:
    """Take the studies from first to last, as a real run does."""
    question = _question()
    homes = homes_at(question.places.latitude, question.places.longitude, question.places.population)
    study_all(_INVENTED, Ground.uniform(4), StudyPlan(question, homes=homes), [_KHZ], 1)


def precompile() -> None:
    """Take them from last to first, so as to meet a real run halfway and not repeat its compiling."""
    question = _question()
    band, places = Band(_INVENTED, Ground.uniform(4), keeps_channels=True), question.places
    plan = ServicePlan(
        **question.as_arguments(), powers=pl.DataFrame([_GAIN], gainers_powers({}, BASE).schema)
    )
    tables = service_tables(band, plan, [_KHZ], 1)
    listening_by_area(tables, question)
    net_by_area(tables["served"], places, question.names)
    for study in ("twilight", "critical_hours", "day"):
        power_tables(band, question.scenarios, [_KHZ], 1, [study], None)
    study_invented()
    for channel in filter(None, [band.channel(_KHZ)]):
        listen_at(channel, 1, plan, places.fine.points[0], "rural")


if __name__ == "__main__":
    # Ctrl-C is for the run, which then ends this.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    precompile()
