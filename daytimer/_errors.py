"""The errors that a user can act on."""

from am_study.errors import ContractError, InputError, ScenarioError, WarehouseError, WorkerError

__all__ = ["ContractError", "InputError", "ScenarioError", "WarehouseError", "WorkerError"]
