"""How servers are to be treated. Every command reads these settings, so this loads no network library."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Patience:
    """How often and how long to try."""

    attempts: int = 5
    timeout_s: float = 120.0
    first_wait_s: float = 2.0
    longest_wait_s: float = 300.0
    longest_transfer_s: float = 7200.0


class Pace(NamedTuple):
    """How fast pages are asked for, for how long, and after how many days one is asked for again regardless."""

    interval_s: float = 1.0
    budget_minutes: float = 240.0
    keep_days: float | None = None
