"""Gathers what the figures of one document, page or command rest on, so that each caveat is said once."""

from collections import Counter
from collections.abc import Iterable, Iterator

from am_study.caveats import Caveat, CaveatCode
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import Shown
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet
from exhibits.text.wording import capitalised, grouped

HEADING = "What this rests on"
# The template for each basis and each stored caveat that has one. Any other caveat is given in its stored words.
_BASIS_TEMPLATES = {"assumed_height": "heights", "assumed_pattern": "patterns", "fitted_curves": "curves"}
_CAVEAT_TEMPLATES: dict[CaveatCode | None, str] = {
    CaveatCode.no_towers: "patterns",
    CaveatCode.rough_regional: "regional",
    CaveatCode.sample: "sample",
    CaveatCode.region_2_treaty: "treaty",
    CaveatCode.no_statuses: "statuses",
    CaveatCode.town_populations: "towns",
    CaveatCode.critical_hours_treaty: "critical_treaty",
}
# These apply only to the night's figures or to counts of people, whose own rows carry them.
OF_SOME_FIGURES = (CaveatCode.no_statuses, CaveatCode.town_populations)
# `Extent` states these before any total.
_STATED_BY_EXTENT = (CaveatCode.narrowed, CaveatCode.listed_stations_only)


def _footnotes(notes: Iterable[str | Caveat]) -> Iterator[str | Caveat]:
    """The name of each note's template, or the caveat itself if it has no template."""
    for note in notes:
        if isinstance(note, Caveat):
            if note.code not in _STATED_BY_EXTENT:
                yield _CAVEAT_TEMPLATES.get(note.code, note)
        elif note != "licensed":
            yield _BASIS_TEMPLATES.get(note, note)


class Caveats:
    """They are numbered in the order met. Those of the whole run come first."""

    def __init__(self, words: RunWords) -> None:
        self._words, self._numbers = words, dict[str | Caveat, int]()
        self._has_ranges, self._unsettled_by = False, Counter[str]()
        self.marks(caveat for caveat in words.run.caveats if caveat.code not in OF_SOME_FIGURES)

    def marks(self, notes: Iterable[str | Caveat]) -> str:
        """Take in some bases, stored caveats or names of templates, and give the mark that points to them."""
        names = _footnotes(notes)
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
        cells = {row.get("caveat") for row in sheet.found}
        stored = {caveat for cell in cells for caveat in self._words.run.caveats_in(cell)}
        ground = ["conductivity"] if any(row.get("assumed_conductivity") for row in sheet.found) else []
        return self.marks(
            [*sorted(sheet.bases), *sheet.rests_on, *sorted(stored, key=lambda each: each.text), *ground]
        )

    def _ranges(self, brief: bool) -> str:
        return sentence(
            "caveat.ranges",
            brief=brief,
            words=self._words,
            has_ranges=self._has_ranges,
            is_unsettled=bool(self._unsettled_by),
            drivers=[driver for driver, _ in self._unsettled_by.most_common() if driver],
        )

    def _text(self, note: str | Caveat, brief: bool) -> str:
        if isinstance(note, Caveat):
            return note.text if brief else f"{capitalised(note.text)}."
        return sentence(f"caveat.{note}", brief=brief)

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
