"""The retry and rate-limit settings. Every command imports this module, so it imports no network library."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class RetryPolicy:
    """How many times to try a download, and how long to wait."""

    attempts: int = 5
    timeout_s: float = 120.0
    first_wait_s: float = 2.0
    longest_wait_s: float = 300.0
    longest_transfer_s: float = 7200.0


class RateLimit(NamedTuple):
    """The interval between page requests, the total time allowed, and the age at which a page is downloaded again."""

    interval_s: float = 1.0
    budget_minutes: float = 240.0
    keep_days: float | None = None
