"""Kept only for its old import path; `daytimer` has the same names."""

from flows.steps.read.loading import (
    built_in_ground,
    critical_curves_of,
    ground_of,
    operations_of,
    read_inputs,
)

__all__ = ["built_in_ground", "critical_curves_of", "ground_of", "operations_of", "read_inputs"]
