"""A figure under each proposal, boiled down for a sentence. The table beside it has them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from exhibits.text.run_words import RunWords
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped


@dataclass(frozen=True)
class Outcome:
    """A figure, and the proposals that give it."""

    figure: Spread
    names: list[str]
    under: str


def outcomes(
    words: RunWords, figure: Callable[[str], Spread], names: Sequence[str] | None = None
) -> list[Outcome]:
    """Largest first. Proposals that agree in the leading case share one, with the widest of their ranges."""
    figures = {name: figure(name) for name in (words.proposals if names is None else names)}
    # Where the leading case has nothing, the other cases tell the proposals apart.
    alike = grouped(figures, lambda name: figures[name].bare if figures[name].base else figures[name].range)
    widest = [
        (max((figures[name] for name in same), key=lambda each: each.high - each.low), same)
        for same in alike.values()
    ]
    widest.sort(key=lambda pair: (-pair[0].base, -pair[0].high))
    return [Outcome(each, same, words.under(same)) for each, same in widest]


def largest(words: RunWords, figure: Callable[[str], Spread]) -> Outcome:
    """The run must have a proposal."""
    return outcomes(words, figure)[0]
