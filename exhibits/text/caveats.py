"""Gathers what the figures of one document, page or command rest on, so that each caveat is said once."""

from collections import Counter
from collections.abc import Iterable

from am_study import caveats as stored
from exhibits.text.paragraphs import is_written, sentence
from exhibits.text.rounding import Shown
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet
from exhibits.text.wording import capitalised, grouped

HEADING = "What this rests on"
# The templates of the warehouse's bases and caveats. Any other is given in its own words.
_TEMPLATES = {
    "assumed_height": "heights",
    "assumed_pattern": "patterns",
    "fitted_curves": "curves",
    stored.NO_TOWERS_CAVEAT: "patterns",
    stored.ROUGH_CAVEAT: "regional",
    stored.SAMPLE_CAVEAT: "sample",
    stored.FOREIGN_CAVEAT: "treaty",
    stored.NO_STATUS_CAVEAT: "statuses",
    stored.TOWNS_CAVEAT: "towns",
    stored.TREATY_CAVEAT: "critical_treaty",
}
# These bear only on the night's figures, or on counts of people, whose rows bring them.
OF_SOME_FIGURES = (stored.NO_STATUS_CAVEAT, stored.TOWNS_CAVEAT)
# The first is no caveat, and `Extent` says the others before any total.
_UNSAID = ("licensed", stored.NARROWED_CAVEAT, stored.LISTED_CAVEAT)


class Caveats:
    """They are numbered in the order met. Those of the whole run come first."""

    def __init__(self, words: RunWords) -> None:
        self._words, self._numbers = words, dict[str, int]()
        self._has_ranges, self._unsettled_by = False, Counter[str]()
        self.marks(note for note in words.run_caveats if note not in OF_SOME_FIGURES)

    def marks(self, notes: Iterable[str]) -> str:
        """Take in some bases, stored caveats or names of templates, and give the mark that points to them."""
        names = (_TEMPLATES.get(note, note) for note in notes if note not in _UNSAID)
        numbers = sorted({self._numbers.setdefault(name, len(self._numbers) + 1) for name in names})
        runs = grouped(enumerate(numbers), lambda pair: pair[1] - pair[0]).values()
        parts = (
            f"{run[0][1]}-{run[-1][1]}" if run[2:] else ", ".join(str(number) for _, number in run)
            for run in runs
        )
        return f"[{', '.join(parts)}]" if numbers else ""

    def take_ranges(self, cells: Iterable[object]) -> None:
        for cell in cells:
            if isinstance(cell, Shown) and cell.has_range:
                self._has_ranges = True
                if cell.unsettled_by is not None:
                    self._unsettled_by[cell.unsettled_by] += 1

    def of(self, sheet: Sheet) -> str:
        """Take in all that a table rests on, and give its mark."""
        self.take_ranges(cell for row in sheet.cells for cell in row)
        return self.marks([*sorted(sheet.bases), *sheet.rests_on, *sorted(sheet.caveats)])

    def _ranges(self, brief: bool) -> str:
        return sentence(
            "caveat.ranges",
            brief=brief,
            words=self._words,
            has_ranges=self._has_ranges,
            is_unsettled=bool(self._unsettled_by),
            drivers=[driver for driver, _ in self._unsettled_by.most_common() if driver],
        )

    def _text(self, name: str, brief: bool) -> str:
        if is_written(f"caveat.{name}"):
            return sentence(f"caveat.{name}", brief=brief)
        return name if brief else f"{capitalised(name)}."

    def in_full(self) -> list[tuple[str, str]]:
        """Each one's mark, and its paragraph."""
        numbered = [(f"[{number}]", self._text(name, False)) for name, number in self._numbers.items()]
        return [("", ranges), *numbered] if (ranges := self._ranges(False)) else numbered

    def in_brief(self) -> str:
        """As one sentence, for a command that shows one table."""
        # The words for unknown patterns cover assumed heights too.
        names = (name for name in self._numbers if name != "heights" or "patterns" not in self._numbers)
        parts = [self._ranges(True), *(self._text(name, True) for name in names)]
        return f"{HEADING}: {'; '.join(filter(None, parts))}." if any(parts) else ""
