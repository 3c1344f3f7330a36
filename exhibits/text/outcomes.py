"""Summarizes a figure across the proposals, for use in a sentence. The accompanying table lists every proposal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from exhibits.text.run_words import RunWords
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped


@dataclass(frozen=True)
class ProposalOutcome:
    """A figure and the proposals that produce it. `under` names them, as in "under Alternative 2"."""

    figure: Spread
    names: list[str]
    under: str


def outcomes(
    words: RunWords, figure: Callable[[str], Spread], names: Sequence[str] | None = None
) -> list[ProposalOutcome]:
    """Return the distinct values of a figure across the proposals, largest first.

    Proposals that agree in the primary case share one outcome, which has the widest of their ranges.
    """
    figures = {name: figure(name) for name in (words.proposals if names is None else names)}
    # If the figure is zero in the primary case, its range distinguishes the proposals.
    groups = grouped(figures, lambda name: figures[name].bare if figures[name].base else figures[name].span)
    distinct = []
    for group in groups.values():
        widest = max((figures[name] for name in group), key=lambda spread: spread.high - spread.low)
        distinct.append(ProposalOutcome(widest, group, words.under(group)))
    return sorted(distinct, key=lambda outcome: (-outcome.figure.base, -outcome.figure.high))


def largest(words: RunWords, figure: Callable[[str], Spread]) -> ProposalOutcome:
    """Return the largest outcome. The run must include at least one proposal."""
    return outcomes(words, figure)[0]
