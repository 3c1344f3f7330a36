"""Who gains and who loses under each AM allocation alternative in FCC MB Docket 13-249.

`run` studies the stations and publishes a warehouse. `sql` and `connect` query it, `what_if` tries a change to one
station, `design` finds its best night array, `exhibit` writes documents for filing, and `site` and `export` publish.
Each name is loaded on first use, so this import is quick.

Examples
--------
>>> import daytimer
>>> outcome = daytimer.run()
>>> gains = daytimer.sql("from night_gains where call_sign = ?", parameters=["WMIC"])
"""

import importlib as _importlib
import typing as _typing

__all__ = [
    "Antenna",
    "Augmentation",
    "ContractError",
    "Design",
    "Ground",
    "InputError",
    "Operation",
    "Outcome",
    "Scenario",
    "ScenarioError",
    "Tower",
    "WarehouseError",
    "WhatIf",
    "__version__",
    "built_in_ground",
    "connect",
    "design",
    "exhibit",
    "export",
    "load_scenario",
    "operations_of",
    "read_inputs",
    "run",
    "single_tower",
    "site",
    "sql",
    "what_if",
]

_HOMES = {
    "am_engine": (
        *("Antenna", "Augmentation", "Tower", "single_tower"),
        *("Ground", "Operation", "Scenario", "ScenarioError", "load_scenario"),
    ),
    "data_contracts.schema": ("ContractError",),
    "daytimer._design": ("Design", "design"),
    "daytimer._exhibit": ("exhibit",),
    "daytimer._inputs": ("built_in_ground", "operations_of", "read_inputs"),
    "daytimer._publish": ("export", "site"),
    "daytimer._query": ("connect", "sql"),
    "daytimer._run": ("run",),
    "daytimer._what_if": ("WhatIf", "what_if"),
    "flows.request": ("Outcome",),
    "ingest.files": ("InputError",),
    "warehouse.store": ("WarehouseError",),
}

if _typing.TYPE_CHECKING:
    from am_engine import (
        Antenna,
        Augmentation,
        Ground,
        Operation,
        Scenario,
        ScenarioError,
        Tower,
        load_scenario,
        single_tower,
    )
    from data_contracts.schema import ContractError
    from daytimer._design import Design, design
    from daytimer._exhibit import exhibit
    from daytimer._inputs import built_in_ground, operations_of, read_inputs
    from daytimer._publish import export, site
    from daytimer._query import connect, sql
    from daytimer._run import run
    from daytimer._what_if import WhatIf, what_if
    from flows.request import Outcome
    from ingest.files import InputError
    from warehouse.store import WarehouseError

    __version__: str
else:
    # Out of a type checker's sight, so that it still reports a misspelt name.
    def __getattr__(name: str) -> object:
        if name == "__version__":
            return _importlib.import_module("importlib.metadata").version("daytimer")
        for home, names in _HOMES.items():
            if name in names:
                _importlib.import_module("daytimer._hidden").refuse_hidden_packages()
                globals()[name] = getattr(_importlib.import_module(home), name)
                return globals()[name]
        raise AttributeError(f"module 'daytimer' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
