"""Collects the assumptions and limitations of one document, page or command, so that each is stated once."""

from collections.abc import Iterable, Iterator

from am_study.caveats import Caveat, CaveatCode
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet
from exhibits.text.wording import capitalized, sentences

HEADING = "Assumptions and limitations"
# The template for each basis and each stored caveat that has one. Any other caveat is printed as stored.
_BASIS_TEMPLATES = {"assumed_height": "heights", "assumed_pattern": "patterns", "fitted_curves": "curves"}
_CAVEAT_TEMPLATES: dict[CaveatCode | None, str] = {
    CaveatCode.no_towers: "patterns",
    CaveatCode.rough_regional: "regional",
    CaveatCode.sample: "sample",
    CaveatCode.region_2_treaty: "treaty",
    CaveatCode.narba_note: "narba",
    CaveatCode.no_statuses: "statuses",
    CaveatCode.town_populations: "towns",
    CaveatCode.critical_hours_treaty: "critical_treaty",
}
# These apply only to nighttime figures or to population counts, and are listed in those rows.
FIGURE_SPECIFIC_CODES = (CaveatCode.no_statuses, CaveatCode.town_populations)
# `Extent` states these before any total.
_STATED_BY_EXTENT = (CaveatCode.narrowed, CaveatCode.listed_stations_only)


def _templates(notes: Iterable[str | Caveat]) -> Iterator[str | Caveat]:
    """Yield the name of each note's template, or the caveat itself if it has no template."""
    for note in notes:
        if isinstance(note, Caveat):
            if note.code not in _STATED_BY_EXTENT:
                yield _CAVEAT_TEMPLATES.get(note.code, note)
        elif note != "licensed":
            yield _BASIS_TEMPLATES.get(note, note)


class Caveats:
    """Lists the caveats in order of first use. Those that apply to the entire run come first."""

    def __init__(self, words: RunWords) -> None:
        self._words = words
        self._notes: dict[str | Caveat, None] = {}
        self._effects: dict[str | Caveat, str] = {}
        self.add(caveat for caveat in words.run.caveats if caveat.code not in FIGURE_SPECIFIC_CODES)

    def add(self, notes: Iterable[str | Caveat]) -> None:
        """Register bases, stored caveats or template names that affect a figure that is shown."""
        self._notes |= dict.fromkeys(_templates(notes))

    def quantify(self, name: str, effect: str) -> None:
        """Register a caveat, with sentences that give its effect on this document's figures."""
        self.add([name])
        self._effects[name] = effect

    def add_from(self, sheet: ResultSheet) -> None:
        """Register every caveat that applies to a table."""
        caveat_cells = {row.get("caveat") for row in sheet.source_rows}
        stored = {caveat for cell in caveat_cells for caveat in self._words.run.caveats_in(cell)}
        self.add([*sorted(sheet.bases), *sheet.caveat_names, *sorted(stored, key=lambda caveat: caveat.text)])
        if any(row.get("assumed_conductivity") for row in sheet.source_rows):
            self.add(["conductivity"])

    def _text(self, note: str | Caveat, brief: bool) -> str:
        if isinstance(note, Caveat):
            return f"{capitalized(note.text)}."
        facts = {"has_towers": self._words.run.has_towers} if note == "patterns" and not brief else {}
        return sentence(f"caveat.{note}", brief=brief, **facts)

    def add_for_class_a_losses(self) -> None:
        """Register the caveat on unknown interferers, if the run leaves any out of today's Class A service."""
        is_counted = self._words.settings["current"]["interferers"]["counts_unknown_patterns"]
        if not is_counted and self._words.run.rows("FROM unknown_arrays WHERE period = 'night' LIMIT 1"):
            self.add(["patterns", "unknown_interferers"])

    def in_full(self) -> list[str]:
        """Return a paragraph for each caveat."""
        # Without any tower data, the caveat on unknown patterns also covers assumed heights.
        covers_heights = "patterns" in self._notes and not self._words.run.has_towers
        notes = [note for note in self._notes if note != "heights" or not covers_heights]
        return [sentences(self._text(note, brief=False), self._effects.get(note, "")) for note in notes]

    def in_brief(self) -> str:
        """Return the caveats as one short paragraph, for a command that prints a single table."""
        # The caveat on unknown patterns also covers assumed heights.
        notes = [note for note in self._notes if note != "heights" or "patterns" not in self._notes]
        return sentences(*(self._text(note, brief=True) for note in notes))
