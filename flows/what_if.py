"""Kept only for its old import path; use `daytimer.what_if`."""

from flows.steps.one_station.what_if import WhatIf, what_if

__all__ = ["WhatIf", "what_if"]
