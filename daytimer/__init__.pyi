from ._check_sources import SourceCheck as SourceCheck, check_sources as check_sources
from ._compare import compare as compare
from ._costs import costs as costs
from ._design import Design as Design, design as design
from ._errors import (
    ContractError as ContractError,
    InputError as InputError,
    ScenarioError as ScenarioError,
    WarehouseError as WarehouseError,
    WorkerError as WorkerError,
)
from ._exhibit import exhibit as exhibit
from ._inputs import (
    Antenna as Antenna,
    Augmentation as Augmentation,
    Ground as Ground,
    Operation as Operation,
    Scenario as Scenario,
    Tower as Tower,
    built_in_ground as built_in_ground,
    load_scenario as load_scenario,
    operations_of as operations_of,
    read_inputs as read_inputs,
    single_tower as single_tower,
)
from ._listen import listen as listen
from ._operation import Status as Status, data_docs as data_docs, restore as restore, status as status
from ._publish import export as export, site as site
from ._refresh import refresh as refresh
from ._run import Outcome as Outcome, run as run
from ._sql import connect as connect, sql as sql
from ._sweep import SweepResult as SweepResult, sweep as sweep
from ._version import __version__ as __version__
from ._what_if import WhatIf as WhatIf, what_if as what_if
