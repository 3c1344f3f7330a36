"""The errors that a user can act on."""

from am_engine import ScenarioError
from data_contracts.schema import ContractError
from ingest.files import InputError
from warehouse.store import WarehouseError


class WorkerError(Exception):
    """A worker process or a Dask cluster failed during a study. The last warehouse is unchanged."""


__all__ = ["ContractError", "InputError", "ScenarioError", "WarehouseError", "WorkerError"]
