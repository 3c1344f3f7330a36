"""The parameters and the result of the flows."""

from am_study.pipeline.request import Outcome, RunRequest

__all__ = ["Outcome", "RunRequest"]
