"""How often one station is heard in one place, today and under each proposal, as a row of a table."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from exhibits.text.wording import percent

# A station is newly heard if it passes from under the first share of the hours to the second or more.
RARELY, NOTICEABLY = 0.05, 0.1
NEW, MORE, LESS = "new", "more", "less"
_percent = cache(percent)


class Shares(NamedTuple):
    """One row of `town_listening` or `county_station_listening`."""

    scenario: str
    before: float
    after: float


class Heard:
    """From the rows of the proposals that move it. `most` is the one that moves it farthest."""

    def __init__(self, moves: Iterable[Shares]) -> None:
        self.moves = {each.scenario: each for each in moves}
        self.most = max(self.moves.values(), key=lambda each: abs(each.after - each.before))
        self.change = self.most.after - self.most.before

    @property
    def group(self) -> str:
        if self.change < 0:
            return LESS
        return NEW if self.most.before < RARELY and self.most.after >= NOTICEABLY else MORE

    @property
    def in_brief(self) -> str:
        return f"{_percent(self.most.before)} to {_percent(self.most.after)}"

    def cells(self, proposals: Sequence[str]) -> str:
        """A proposal that counts other interferers starts from a today of its own."""
        today = next(iter(self.moves.values())).before
        cells = [f"<td>{_percent(today)}"]
        for move in map(self.moves.get, proposals):
            if move is None:
                cells.append("<td>same")
                continue
            own_today = f" <small>from {_percent(move.before)}</small>" if move.before != today else ""
            cells.append(
                f"<td class={'up' if move.after > move.before else 'down'}>{_percent(move.after)}{own_today}"
            )
        return "".join(cells)
