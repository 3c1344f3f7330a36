from .physics.antenna import (
    Antenna as Antenna,
    Augmentation as Augmentation,
    Tower as Tower,
    single_tower as single_tower,
)
from .physics.coverage.homes import Homes as Homes, homes_at as homes_at
from .physics.critical_curves import CriticalCurves as CriticalCurves
from .physics.ground import Ground as Ground
from .physics.measured_conductivity import MeasuredRadial as MeasuredRadial
from .physics.stations import Operation as Operation
from .rules.case import Case as Case, cases_with as cases_with, load_case as load_case
from .rules.scenario import (
    DEFAULT_SCENARIOS as DEFAULT_SCENARIOS,
    Scenario as Scenario,
    load_scenario as load_scenario,
)
from .rules.toml_file import ScenarioError as ScenarioError
from .studies.design.brief import Brief as Brief
from .studies.night.study import study_night as study_night
from .studies.power import study_power as study_power
