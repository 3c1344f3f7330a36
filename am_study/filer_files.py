"""Reads and validates what a filer supplies for an exhibit: a statement, wording, a label and a name."""

import datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict

from am_engine.pasted_text import PastedTextError, clean_pasted_text
from am_engine.rules.toml_file import ScenarioError, read_toml, validated
from ingest.files import InputError, files_in

DEFAULT_LABEL = "Exhibit 1"
MAX_WORDING_BYTES = 1_000_000
MAX_HEADINGS = 100
MAX_HEADING_LENGTH = 200
_NOT_PLAIN_TEXT = (".docx", ".doc", ".rtf", ".odt", ".pdf", ".xlsx", ".zip")


def read_wording(path: Path) -> str:
    """Return the text of a wording file."""
    if path.is_dir() or path.suffix.lower() in _NOT_PLAIN_TEXT:
        raise InputError(f"{path}: the wording must be one file of plain text; save it as .txt")
    if path.is_file() and path.stat().st_size > MAX_WORDING_BYTES:
        raise InputError(f"{path}: larger than the 1 MB limit for a wording file")
    file = files_in(path)[0]
    if file.member or file.sheet:
        raise InputError(f"{path}: the wording must be one file of plain text; save it as .txt")
    try:
        return clean_pasted_text("".join(line for _, line in file.lines()))
    except PastedTextError as error:
        raise InputError(f"{path}, line {error.line}: {error}") from None


class StatementFile(BaseModel):
    """The contents of a filer's statement file, which is written in TOML."""

    model_config = ConfigDict(extra="forbid", strict=True)

    filer: str | None = None
    label: str = DEFAULT_LABEL
    filing: Literal["ex_parte", "comments", "reply_comments"] = "ex_parte"
    date: str | datetime.date = ""
    engineer: str = ""
    qualifications: str = ""
    sections: list[str] = []
    paragraphs: dict[str, str] = {}
    notes: dict[str, str] = {}


def _check_headings(statement: StatementFile, path: Path) -> None:
    parts = {
        "sections": statement.sections,
        "[paragraphs]": list(statement.paragraphs),
        "[notes]": list(statement.notes),
    }
    for part, headings in parts.items():
        if len(headings) > MAX_HEADINGS:
            raise InputError(
                f"{path}: {part} has {len(headings):,} headings, over the limit of {MAX_HEADINGS}"
            )
        for heading in headings:
            if not heading.strip():
                raise InputError(f"{path}: {part} has an empty heading")
            if len(heading) > MAX_HEADING_LENGTH:
                raise InputError(
                    f'{path}: in {part}, the heading that begins "{heading[:30]}" is over the limit of '
                    f"{MAX_HEADING_LENGTH} characters"
                )


def read_statement(path: Path) -> StatementFile:
    """Read and validate a statement file. Raises InputError if it cannot be used."""
    if path.suffix.lower() in _NOT_PLAIN_TEXT:
        raise InputError(f"{path}: a statement must be plain text; save it as .toml")
    try:
        statement = validated(StatementFile, read_toml(path), path)
    except ScenarioError as error:
        raise InputError(str(error)) from None
    # In TOML a setting that is typed under a table's heading becomes part of that table.
    if misplaced := [
        name for name in (*statement.paragraphs, *statement.notes) if name in StatementFile.model_fields
    ]:
        raise InputError(f"{path}: {misplaced[0]} must come before [paragraphs] and [notes]")
    _check_headings(statement, path)
    return statement


def typed_text(text: str, name: str) -> str:
    """Return command-line text with any characters pasted from Word restored. `name` identifies it in an error."""
    try:
        return clean_pasted_text(text)
    except PastedTextError as error:
        raise InputError(f"the {name}: {error}") from None
