"""The errors that a user can mend."""

from am_engine import ScenarioError
from data_contracts.schema import ContractError
from ingest.files import InputError
from warehouse.store import WarehouseError

__all__ = ["ContractError", "InputError", "ScenarioError", "WarehouseError"]
