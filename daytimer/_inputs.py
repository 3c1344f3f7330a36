"""The engine's input types, and the functions that build them from files without a warehouse."""

from am_engine import Antenna, Augmentation, Ground, Operation, Scenario, Tower, load_scenario, single_tower
from am_study.inputs.loading import built_in_ground, operations_of, read_inputs

__all__ = [
    "Antenna",
    "Augmentation",
    "Ground",
    "Operation",
    "Scenario",
    "Tower",
    "built_in_ground",
    "load_scenario",
    "operations_of",
    "read_inputs",
    "single_tower",
]
