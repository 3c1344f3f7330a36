"""AM allocation physics and rules: frozen dataclasses in, polars frames out. No network, no database.

Each name is loaded on first use, so that reading a scenario does not wait for numba and SciPy.
"""

import importlib as _importlib
import typing as _typing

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

_HOMES = {
    "am_engine.physics.antenna": ("Antenna", "Augmentation", "Tower", "single_tower"),
    "am_engine.rules.case": ("Case", "cases_with", "load_case"),
    "am_engine.physics.critical_curves": ("CriticalCurves",),
    "am_engine.physics.ground": ("Ground",),
    "am_engine.physics.coverage.homes": ("Homes", "homes_at"),
    "am_engine.physics.measured_conductivity": ("MeasuredRadial",),
    "am_engine.rules.scenario": ("DEFAULT_SCENARIOS", "Scenario", "load_scenario"),
    "am_engine.physics.stations": ("Operation",),
    "am_engine.studies.design.brief": ("Brief",),
    "am_engine.studies.night.study": ("study_night",),
    "am_engine.studies.power": ("study_power",),
    "am_engine.rules.toml_file": ("ScenarioError",),
}

if _typing.TYPE_CHECKING:
    from am_engine.physics.antenna import Antenna, Augmentation, Tower, single_tower
    from am_engine.physics.coverage.homes import Homes, homes_at
    from am_engine.physics.critical_curves import CriticalCurves
    from am_engine.physics.ground import Ground
    from am_engine.physics.measured_conductivity import MeasuredRadial
    from am_engine.physics.stations import Operation
    from am_engine.rules.case import Case, cases_with, load_case
    from am_engine.rules.scenario import DEFAULT_SCENARIOS, Scenario, load_scenario
    from am_engine.rules.toml_file import ScenarioError
    from am_engine.studies.design.brief import Brief
    from am_engine.studies.night.study import study_night
    from am_engine.studies.power import study_power
else:

    def __getattr__(name: str) -> _typing.Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(_importlib.import_module(home), name)
        try:
            return _importlib.import_module(f"{__name__}.{name}")
        except ModuleNotFoundError:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}") from None

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
