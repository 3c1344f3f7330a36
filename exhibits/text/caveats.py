"""Collects the assumptions and limitations of one document, page or command, so that each is stated once."""

from collections import Counter
from collections.abc import Iterable, Iterator

from am_study.caveats import Caveat, CaveatCode
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet
from exhibits.text.wording import capitalized, grouped

HEADING = "What this rests on"
# The template for each basis and each stored caveat that has one. Any other caveat is printed as stored.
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
# These apply only to nighttime figures or to population counts, and are listed in those rows.
FIGURE_SPECIFIC_CODES = (CaveatCode.no_statuses, CaveatCode.town_populations)
# `Extent` states these before any total.
_STATED_BY_EXTENT = (CaveatCode.narrowed, CaveatCode.listed_stations_only)


def _footnotes(notes: Iterable[str | Caveat]) -> Iterator[str | Caveat]:
    """Yield the name of each note's template, or the caveat itself if it has no template."""
    for note in notes:
        if isinstance(note, Caveat):
            if note.code not in _STATED_BY_EXTENT:
                yield _CAVEAT_TEMPLATES.get(note.code, note)
        elif note != "licensed":
            yield _BASIS_TEMPLATES.get(note, note)


class Caveats:
    """Numbers the caveats in order of first use. Those that apply to the entire run come first."""

    def __init__(self, words: RunWords) -> None:
        self._words = words
        self._numbers: dict[str | Caveat, int] = {}
        self._has_ranges = False
        self._driver_counts: Counter[str] = Counter()
        self.marks(caveat for caveat in words.run.caveats if caveat.code not in FIGURE_SPECIFIC_CODES)

    def marks(self, notes: Iterable[str | Caveat]) -> str:
        """Register bases, stored caveats or template names, and return their footnote mark, such as "[1-3, 5]"."""
        names = _footnotes(notes)
        numbers = sorted({self._numbers.setdefault(name, len(self._numbers) + 1) for name in names})
        parts = []
        # Consecutive numbers all differ from their list positions by the same amount.
        for consecutive in grouped(numbers, lambda number: number - numbers.index(number)).values():
            if len(consecutive) > 2:
                parts.append(f"{consecutive[0]}-{consecutive[-1]}")
            else:
                parts.extend(str(number) for number in consecutive)
        return f"[{', '.join(parts)}]" if numbers else ""

    def register_ranges(self, cells: Iterable[object]) -> None:
        """Record any ranges in these cells, so that the note on ranges is printed."""
        for cell in cells:
            if isinstance(cell, FormattedNumber) and cell.has_range:
                self._has_ranges = True
                if cell.unsettled_by is not None:
                    self._driver_counts[cell.unsettled_by] += 1

    def of(self, sheet: ResultSheet) -> str:
        """Register every caveat that applies to a table, and return the table's footnote mark."""
        self.register_ranges(cell for row in sheet.cells for cell in row)
        caveat_cells = {row.get("caveat") for row in sheet.source_rows}
        stored = {caveat for cell in caveat_cells for caveat in self._words.run.caveats_in(cell)}
        conductivity = (
            ["conductivity"] if any(row.get("assumed_conductivity") for row in sheet.source_rows) else []
        )
        return self.marks(
            [
                *sorted(sheet.bases),
                *sheet.caveat_names,
                *sorted(stored, key=lambda caveat: caveat.text),
                *conductivity,
            ]
        )

    def _ranges_note(self, brief: bool) -> str:
        return sentence(
            "caveat.ranges",
            brief=brief,
            words=self._words,
            has_ranges=self._has_ranges,
            is_unsettled=bool(self._driver_counts),
            drivers=[driver for driver, _ in self._driver_counts.most_common() if driver],
        )

    def _text(self, note: str | Caveat, brief: bool) -> str:
        if isinstance(note, Caveat):
            return note.text if brief else f"{capitalized(note.text)}."
        return sentence(f"caveat.{note}", brief=brief)

    def in_full(self) -> list[tuple[str, str]]:
        """Return the footnote mark and the paragraph of each caveat."""
        numbered = [(f"[{number}]", self._text(name, brief=False)) for name, number in self._numbers.items()]
        ranges_note = self._ranges_note(brief=False)
        return [("", ranges_note), *numbered] if ranges_note else numbered

    def in_brief(self) -> str:
        """Return all the caveats as one sentence, for a command that prints a single table."""
        # The caveat on unknown patterns also covers assumed heights.
        names = (name for name in self._numbers if name != "heights" or "patterns" not in self._numbers)
        parts = [self._ranges_note(brief=True), *(self._text(name, brief=True) for name in names)]
        return f"{HEADING}: {'; '.join(filter(None, parts))}." if any(parts) else ""
