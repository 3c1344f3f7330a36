"""The filer's own text for an exhibit, and the choice of sections to file."""

import datetime
import difflib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from am_study import InputError
from exhibits.render.document import Block, Heading, Paragraph
from exhibits.text.caveats import HEADING
from exhibits.text.lists import list_breaks, list_marker
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import plain


def _paragraphs(text: str) -> list[str]:
    """Split text into paragraphs. A blank line or a list item starts a new one."""
    lines = text.splitlines()
    breaks = list_breaks(lines)
    spaced = "\n".join(f"\n{line}" if index in breaks else line for index, line in enumerate(lines))
    return list(filter(None, map(plain, re.split(r"\n\s*\n", spaced))))


def _normalized(heading: str) -> str:
    """Return a heading as it is compared. "Method" therefore finds "Appendix: method"."""
    return " ".join(re.findall(r"\w+", heading.casefold())).removeprefix("appendix ")


def _sections(blocks: Sequence[Block]) -> dict[str, list[Block]]:
    """Group blocks by heading. A section includes its subsections, each of which is also listed separately."""
    starts = [(index, block) for index, block in enumerate(blocks) if isinstance(block, Heading)]
    sections = {}
    for start, heading in starts:
        end = next(
            (index for index, later in starts if index > start and later.level <= heading.level), len(blocks)
        )
        sections[heading.text] = [Heading(heading.text), *blocks[start + 1 : end]]
    return sections


@dataclass(frozen=True)
class Statement:
    """The contents of a statement file, as plain text. `paragraphs` is keyed by heading, and `notes` by call sign."""

    file: str = ""
    filing: str = "ex_parte"
    date: str | datetime.date = ""
    engineer: str = ""
    qualifications: str = ""
    sections: Sequence[str] = ()
    paragraphs: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)

    def note_on(self, call_sign: str) -> list[str]:
        """Return the paragraphs of the filer's note on a station, or [] if there is none."""
        note: list[str] = []
        for call, text in self.notes.items():
            if _normalized(call) == _normalized(call_sign):
                note += _paragraphs(text)
        if not note:
            return []
        if list_marker(note[0]):
            # The introductory words need their own paragraph before a list.
            note.insert(0, "")
        return [sentence("statement.note", text=note[0]), *note[1:]]

    def validate_notes(self, call_signs: Collection[str]) -> None:
        """Raise InputError if there is a note on a station that is not among `call_signs`."""
        if unmatched := [
            call for call in self.notes if _normalized(call) not in map(_normalized, call_signs)
        ]:
            raise InputError(
                f"{self.file}: [notes] has {plain(unmatched[0])}, which has no section in this exhibit"
            )

    def _match_heading(self, typed: str, headings: Collection[str]) -> str:
        """Return the heading that the filer typed. Its first words are enough if they match only one heading."""
        keys = {_normalized(heading): heading for heading in headings}
        matches = [heading for key, heading in keys.items() if f"{key} ".startswith(f"{_normalized(typed)} ")]
        if _normalized(typed) in keys or len(matches) == 1:
            return keys.get(_normalized(typed), matches[0])
        suggestions = "; ".join(matches or difflib.get_close_matches(typed, headings, 1, 0.75))
        hint = f"did you mean {suggestions}" if suggestions else f"its sections are: {'; '.join(headings)}"
        problem = "more than one section" if matches else "no section"
        raise InputError(f'{self.file}: sections: this exhibit has {problem} called "{plain(typed)}"; {hint}')

    def arranged(self, blocks: Sequence[Block]) -> list[Block]:
        """Insert the filer's paragraphs, and keep only the chosen sections.

        Paragraphs go at the end of the section with the same heading. If there is no such section, they form a new
        one after the first.
        """
        merged = list(blocks)
        for typed, text in reversed(list(self.paragraphs.items())):
            added: list[Block] = [Paragraph(paragraph) for paragraph in _paragraphs(text)]
            starts = {index: block.text for index, block in enumerate(merged) if isinstance(block, Heading)}
            position = next(
                (index for index, heading in starts.items() if _normalized(heading) == _normalized(typed)),
                None,
            )
            end = next((index for index in starts if index > (position or 0)), len(merged))
            merged[end:end] = [Heading(plain(typed)), *added] if position is None else added
        if not self.sections:
            return merged
        sections = _sections(merged)
        names = list(dict.fromkeys(self._match_heading(requested, sections) for requested in self.sections))
        # The figures must never be filed without their limitations.
        if HEADING in sections and HEADING not in names:
            names.insert(1, HEADING)
        chosen = [block for name in names for block in sections[name]]
        kept = {_normalized(block.text) for block in chosen if isinstance(block, Heading)}
        if omitted := [typed for typed in self.paragraphs if _normalized(typed) not in kept]:
            raise InputError(
                f'{self.file}: [paragraphs] has "{plain(omitted[0])}", which `sections` leaves out'
            )
        return chosen
