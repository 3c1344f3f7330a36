"""The line that is printed for each error that a user can act on."""

import duckdb

from am_study.console import printable
from am_study.errors import ContractError, InputError, ScenarioError, WarehouseError, WorkerError
from warehouse.store import error_message, is_corruption_error


def explanation(error: BaseException) -> str | None:
    """The message for an error, or None if the error is a bug in daytimer."""
    if isinstance(error, WarehouseError | InputError | ScenarioError | ContractError | WorkerError):
        return printable(str(error))
    if isinstance(error, OSError | duckdb.IOException | duckdb.OutOfMemoryException) or is_corruption_error(
        error
    ):
        return printable(error_message(error))
    if isinstance(error, MemoryError):
        return "there is not enough memory; close other programs, or study fewer channels with --frequency"
    return None
