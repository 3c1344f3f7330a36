"""How often one station is heard in one place, today and under each proposal, as a table row."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from exhibits.text.wording import percent

# A station is newly heard if its share of hours rises from below RARELY to at least NOTICEABLY.
RARELY = 0.05
NOTICEABLY = 0.1
NEW = "new"
MORE = "more"
LESS = "less"
_percent = cache(percent)


class Shares(NamedTuple):
    """One row of `town_listening` or `county_station_listening`."""

    scenario: str
    before: float
    after: float


class ListeningChange:
    """A station's change in one place, from the rows of the proposals that affect it.

    `largest` is the row with the largest change.
    """

    def __init__(self, rows: Iterable[Shares]) -> None:
        self.by_proposal = {shares.scenario: shares for shares in rows}
        self.largest = max(self.by_proposal.values(), key=lambda shares: abs(shares.after - shares.before))
        self.change = self.largest.after - self.largest.before

    @property
    def group(self) -> str:
        if self.change < 0:
            return LESS
        return NEW if self.largest.before < RARELY and self.largest.after >= NOTICEABLY else MORE

    @property
    def in_brief(self) -> str:
        return f"{_percent(self.largest.before)} to {_percent(self.largest.after)}"

    def cells(self, proposals: Sequence[str]) -> str:
        """Return the HTML cells. A proposal that counts different interferers also shows its own baseline.

        The style sheet puts "rises to" or "falls to" before each share, which keeps the county pages small.
        """
        today = next(iter(self.by_proposal.values())).before
        cells = [f"<td>{_percent(today)}"]
        for shares in map(self.by_proposal.get, proposals):
            if shares is None:
                cells.append("<td>same")
                continue
            baseline = f" <small>from {_percent(shares.before)}</small>" if shares.before != today else ""
            cells.append(
                f"<td class={'up' if shares.after > shares.before else 'down'}>{_percent(shares.after)}{baseline}"
            )
        return "".join(cells)
