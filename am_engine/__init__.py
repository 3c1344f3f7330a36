"""AM allocation physics and rules: frozen dataclasses in, polars frames out. No network, no database."""

from am_engine.antenna import Antenna, Augmentation, Tower, single_tower
from am_engine.case import Case, cases_with, load_case
from am_engine.critical_curves import CriticalCurves
from am_engine.ground import Ground
from am_engine.homes import Homes, homes_at
from am_engine.measured import MeasuredRadial
from am_engine.scenario import DEFAULT_SCENARIOS, Scenario, load_scenario
from am_engine.stations import Operation
from am_engine.studies.design.brief import Brief
from am_engine.studies.night.study import study_night
from am_engine.studies.power import study_power
from am_engine.toml_file import ScenarioError

__all__ = [
    "DEFAULT_SCENARIOS",
    "Antenna",
    "Augmentation",
    "Brief",
    "Case",
    "CriticalCurves",
    "Ground",
    "Homes",
    "MeasuredRadial",
    "Operation",
    "Scenario",
    "ScenarioError",
    "Tower",
    "cases_with",
    "homes_at",
    "load_case",
    "load_scenario",
    "single_tower",
    "study_night",
    "study_power",
]
