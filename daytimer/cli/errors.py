"""The line that is printed for each error that a user can mend."""

import duckdb

import daytimer
from am_study.console import printable
from warehouse.store import complaint_of, is_damage


def _of_prefect(error: Exception) -> bool:
    # By name, since loading Prefect to ask would take seconds.
    return type(error).__name__ == "PrefectHTTPStatusError" or type(error).__module__ == "httpx"


def explanation(error: Exception) -> str | None:
    """None for an error that is a fault of daytimer's."""
    ours = (daytimer.WarehouseError, daytimer.InputError, daytimer.ScenarioError, daytimer.ContractError)
    if isinstance(error, ours):
        return printable(str(error))
    if isinstance(error, OSError | duckdb.IOException | duckdb.OutOfMemoryException) or is_damage(error):
        return printable(complaint_of(error))
    if isinstance(error, MemoryError):
        return "there is not enough memory; close other programs, or study fewer channels with --frequency"
    if _of_prefect(error):
        return (
            f"Prefect's server failed: {printable(str(error).partition(chr(10))[0]) or type(error).__name__}. If it is "
            "your own, see that it is up. Otherwise move prefect.db out of PREFECT_HOME, or of .prefect in your home"
        )
    return None
