"""Reads a filer's own files: a statement, and wording."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from am_engine.pasted_text import PastedTextError, as_it_looked
from am_engine.rules.toml_file import ScenarioError, read_toml, validated
from exhibits.cover import Cover
from exhibits.statement import Statement
from exhibits.text.paragraphs import reworded
from ingest.files import InputError, files_in

LARGEST_WORDING_BYTES = 1_000_000
MOST_HEADINGS = 100
LONGEST_HEADING = 200
_NOT_PLAIN_TEXT = (".docx", ".doc", ".rtf", ".odt", ".pdf", ".xlsx", ".zip")


def in_own_words(path: Path | str | None) -> AbstractContextManager[None]:
    if not path:
        return nullcontext()
    path = Path(path)
    if path.is_dir() or path.suffix.lower() in _NOT_PLAIN_TEXT:
        raise InputError(f"{path}: the wording must be one file of plain text; save it as .txt")
    if path.is_file() and path.stat().st_size > LARGEST_WORDING_BYTES:
        raise InputError(f"{path}: larger than the 1 MB limit for a wording file")
    file = files_in(path)[0]
    if file.member or file.sheet:
        raise InputError(f"{path}: the wording must be one file of plain text; save it as .txt")
    try:
        return reworded(str(path), as_it_looked("".join(line for _, line in file.lines())))
    except PastedTextError as error:
        raise InputError(f"{path}, line {error.line}: {error}") from None


class _StatementFile(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    filer: str | None = None
    label: str = Cover.label
    engineer: str = ""
    qualifications: str = ""
    sections: list[str] = []
    paragraphs: dict[str, str] = {}
    notes: dict[str, str] = {}


def _check_headings(said: _StatementFile, path: Path) -> None:
    parts = {"sections": said.sections, "[paragraphs]": list(said.paragraphs), "[notes]": list(said.notes)}
    for part, headings in parts.items():
        if len(headings) > MOST_HEADINGS:
            raise InputError(
                f"{path}: {part} has {len(headings):,} headings, over the limit of {MOST_HEADINGS}"
            )
        for heading in headings:
            if not heading.strip():
                raise InputError(f"{path}: {part} has an empty heading")
            if len(heading) > LONGEST_HEADING:
                raise InputError(
                    f'{path}: in {part}, the heading that begins "{heading[:30]}" is over the limit of '
                    f"{LONGEST_HEADING} characters"
                )


def _statement_in(path: Path) -> _StatementFile:
    if path.suffix.lower() in _NOT_PLAIN_TEXT:
        raise InputError(f"{path}: a statement must be plain text; save it as .toml")
    try:
        said = validated(_StatementFile, read_toml(path), path)
    except ScenarioError as error:
        raise InputError(str(error)) from None
    # In TOML a setting that is typed under a table's heading becomes part of that table.
    if stray := [name for name in (*said.paragraphs, *said.notes) if name in _StatementFile.model_fields]:
        raise InputError(f"{path}: {stray[0]} must come before [paragraphs] and [notes]")
    _check_headings(said, path)
    return said


def _typed(text: str, name: str) -> str:
    try:
        return as_it_looked(text)
    except PastedTextError as error:
        raise InputError(f"the {name}: {error}") from None


def cover_of(
    label: str | None, filer: str | None, wording: Path | str | None, statement: Path | str | None
) -> Cover:
    """A label or a filer that is not None takes the place of the statement's."""
    said = _statement_in(Path(statement)) if statement else _StatementFile()
    return Cover(
        said.label if label is None else _typed(label, "label"),
        said.filer if filer is None else _typed(filer, "filer"),
        Path(wording).name if wording else None,
        Statement(Path(statement).name if statement else "", **said.model_dump(exclude={"filer", "label"})),
    )
