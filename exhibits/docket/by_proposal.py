"""Puts the proposals in the order that readers expect, and states a figure under each of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from am_study.wording import listed
from exhibits.text.run_words import RunWords
from exhibits.text.spread import Spread
from exhibits.text.wording import capitalized, grouped, sentences

ALTERNATIVES = ("alt_1", "alt_2")
REPLACED_PROPOSAL = "fnprm_2015"
_MAX_FEATURED = 3


def in_reading_order(proposals: Sequence[str]) -> list[str]:
    """Put the two alternatives first, and the 2015 proposal that they replaced last."""
    return sorted(proposals, key=lambda name: (name not in ALTERNATIVES, name == REPLACED_PROPOSAL))


def still_proposed(proposals: Sequence[str]) -> list[str]:
    """Leave out the 2015 proposal, unless there is no other."""
    return [name for name in in_reading_order(proposals) if name != REPLACED_PROPOSAL] or list(proposals)


def featured(proposals: Sequence[str]) -> list[str]:
    """Return the few proposals that sentences name. Tables have a column for every proposal."""
    return still_proposed(proposals)[:_MAX_FEATURED]


def under_each(words: RunWords, text_of: Callable[[str], str]) -> str:
    """Return a phrase such as "26% under Alternative 1 and 22% under Alternative 2". An empty text is left out."""
    groups = grouped(featured(words.proposals), text_of)
    return listed([f"{text} {words.under(names)}" for text, names in groups.items() if text])


@dataclass(frozen=True)
class ByProposal:
    """A figure under each featured proposal, in the forms that a template needs."""

    words: RunWords
    figures: dict[str, Spread]

    @classmethod
    def of(cls, words: RunWords, figure: Callable[[str], Spread]) -> "ByProposal":
        return cls(words, {name: figure(name) for name in featured(words.proposals)})

    def __bool__(self) -> bool:
        """Return whether the figure is other than zero under any of the proposals."""
        return any(figure.base for figure in self.figures.values())

    def __str__(self) -> str:
        """Return a phrase such as "16 W under Alternative 1 and 73 W under Alternative 2"."""
        return under_each(self.words, lambda name: str(self.figures[name]))

    @property
    def counts(self) -> str:
        """The phrase without units, such as "none under Alternative 1 and 79 under Alternative 2"."""
        return under_each(
            self.words, lambda name: self.figures[name].bare if self.figures[name].base else "none"
        )

    @property
    def under(self) -> str:
        """All the proposals, as in "under either alternative"."""
        return self.words.under(list(self.figures))

    @property
    def _openings(self) -> list[str]:
        groups = grouped(self.figures, lambda name: str(self.figures[name]))
        return [f"{capitalized(self.words.under(names))}, {text}" for text, names in groups.items()]

    @property
    def first(self) -> str:
        """The subject of a sentence, such as "Under Alternative 1, 5.1 million people"."""
        return self._openings[0]

    @property
    def others(self) -> str:
        """The sentences that follow `first`'s, such as "Under Alternative 2, 12 million people would."."""
        return sentences(*(f"{opening} would." for opening in self._openings[1:]))
