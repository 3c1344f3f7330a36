"""What the filer says in an exhibit, and which of its sections are filed."""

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
    """A blank line or a list item starts a paragraph."""
    lines = text.splitlines()
    breaks = list_breaks(lines)
    spaced = "\n".join(f"\n{line}" if index in breaks else line for index, line in enumerate(lines))
    return list(filter(None, map(plain, re.split(r"\n\s*\n", spaced))))


def _key(heading: str) -> str:
    return " ".join(re.findall(r"\w+", heading.casefold()))


def _sections(blocks: Sequence[Block]) -> dict[str, list[Block]]:
    """By heading. A section holds its subsections, and each of those is a section too."""
    starts, found = [(k, block) for k, block in enumerate(blocks) if isinstance(block, Heading)], {}
    for start, heading in starts:
        end = next((k for k, later in starts if k > start and later.level <= heading.level), len(blocks))
        found[heading.text] = [Heading(heading.text), *blocks[start + 1 : end]]
    return found


@dataclass(frozen=True)
class Statement:
    """The filer's words are plain text. `paragraphs` are by heading, and `notes` by call sign."""

    file: str = ""
    engineer: str = ""
    qualifications: str = ""
    sections: Sequence[str] = ()
    paragraphs: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)

    def note_on(self, call_sign: str) -> list[str]:
        said = [
            each
            for call, text in self.notes.items()
            if _key(call) == _key(call_sign)
            for each in _paragraphs(text)
        ]
        if said and list_marker(said[0]):
            said.insert(0, "")
        return [sentence("statement.note", text=said[0]), *said[1:]] if said else []

    def refuse_notes_beyond(self, call_signs: Collection[str]) -> None:
        if stray := [call for call in self.notes if _key(call) not in map(_key, call_signs)]:
            raise InputError(
                f"{self.file}: [notes] has {plain(stray[0])}, which has no section in this exhibit"
            )

    def _named(self, wanted: str, headings: Collection[str]) -> str:
        """A heading's first words are enough."""
        keys = {_key(heading): heading for heading in headings}
        found = [heading for key, heading in keys.items() if f"{key} ".startswith(f"{_key(wanted)} ")]
        if _key(wanted) in keys or len(found) == 1:
            return keys.get(_key(wanted), found[0])
        close = "; ".join(found or difflib.get_close_matches(wanted, headings, 1, 0.75))
        hint = f"did you mean {close}" if close else f"it has: {'; '.join(headings)}"
        problem = "more than one section" if found else "no section"
        raise InputError(
            f'{self.file}: sections: this exhibit has {problem} called "{plain(wanted)}"; {hint}'
        )

    def arranged(self, blocks: Sequence[Block]) -> list[Block]:
        """The filer's own paragraphs end the section of that heading, or make a new one after the first."""
        merged = list(blocks)
        for typed, text in reversed(list(self.paragraphs.items())):
            own: list[Block] = [Paragraph(each) for each in _paragraphs(text)]
            starts = {k: block.text for k, block in enumerate(merged) if isinstance(block, Heading)}
            same = next((k for k, heading in starts.items() if _key(heading) == _key(typed)), None)
            end = next((k for k in starts if k > (same or 0)), len(merged))
            merged[end:end] = [Heading(plain(typed)), *own] if same is None else own
        if not self.sections:
            return merged
        sections = _sections(merged)
        names = list(dict.fromkeys(self._named(wanted, sections) for wanted in self.sections))
        # Every figure points to it.
        if HEADING in sections and HEADING not in names:
            names.insert(1, HEADING)
        chosen = [block for name in names for block in sections[name]]
        kept = {_key(block.text) for block in chosen if isinstance(block, Heading)}
        if lost := [typed for typed in self.paragraphs if _key(typed) not in kept]:
            raise InputError(f'{self.file}: [paragraphs] has "{plain(lost[0])}", which `sections` leaves out')
        return chosen
