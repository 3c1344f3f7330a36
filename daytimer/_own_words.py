"""Reads a filer's own files: a statement, and wording."""

from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from am_engine.rules.toml_file import ScenarioError, read_toml, validated
from exhibits.cover import Cover
from exhibits.statement import Statement
from exhibits.text.paragraphs import reworded
from ingest.files import InputError, files_in

_MOST_WORDING_LINES = 20_000
_NOT_PLAIN_TEXT = (".docx", ".doc", ".rtf", ".odt", ".pdf", ".xlsx", ".zip")


def in_own_words(path: Path | str | None) -> AbstractContextManager[None]:
    if not path:
        return nullcontext()
    if Path(path).is_dir() or Path(path).suffix.lower() in _NOT_PLAIN_TEXT:
        raise InputError(f"{path}: the wording must be one file of plain text; save it as .txt")
    lines = [line for _, line in islice(files_in(Path(path))[0].lines(), _MOST_WORDING_LINES + 1)]
    if len(lines) > _MOST_WORDING_LINES:
        raise InputError(f"{path}: over the limit of {_MOST_WORDING_LINES:,} lines")
    return reworded(str(path), "".join(lines))


class _StatementFile(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    filer: str | None = None
    label: str = Cover.label
    engineer: str = ""
    qualifications: str = ""
    sections: list[str] = []
    paragraphs: dict[str, str] = {}
    notes: dict[str, str] = {}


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
    return said


def cover_of(
    label: str, filer: str | None, wording: Path | str | None, statement: Path | str | None
) -> Cover:
    """A label or a filer that is given beside a statement takes the place of its own."""
    said = _statement_in(Path(statement)) if statement else _StatementFile()
    return Cover(
        said.label if label == Cover.label else label,
        filer or said.filer,
        Path(wording).name if wording else None,
        Statement(Path(statement).name if statement else "", **said.model_dump(exclude={"filer", "label"})),
    )
