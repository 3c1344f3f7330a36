"""The opening and closing of every exhibit: its filer, its label, and the command that reproduces it."""

import datetime
import re
from dataclasses import dataclass, field
from pathlib import Path

from am_study import Run, WarehouseError
from am_study.filer_files import DEFAULT_LABEL, StatementFile, read_statement, typed_text
from am_study.output.shell import command_line
from exhibits.closing import add_declaration, add_method
from exhibits.render.document import Document
from exhibits.statement import Statement
from exhibits.text.caveats import Caveats
from exhibits.text.method import WHOLE_METHOD, MethodScope
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords

ANSWER_HEADING = "Summary"


def file_name(text: str) -> str:
    """Convert text to a file name that is valid on every platform."""
    name = re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-")[:80]
    # Windows reserves these names for devices, regardless of the extension.
    return f"{name}_" if re.fullmatch(r"(?i)CON|PRN|AUX|NUL|(COM|LPT)\d", name) else name


def _one_line(text: str | None) -> str:
    return re.sub(r"[\x00-\x1f]", " ", text or "")


def _date_text(date: str | datetime.date) -> str:
    return _one_line(date) if isinstance(date, str) else f"{date:%B} {date.day}, {date.year}"


@dataclass(frozen=True)
class Cover:
    """The filer's choices for an exhibit: its label, filer name, wording file and statement, and any other case."""

    label: str = DEFAULT_LABEL
    filer: str | None = None
    wording: str | None = None  # the name of the filer's wording file
    statement: Statement = field(default_factory=Statement)
    case: str | None = None

    @classmethod
    def read(
        cls, label: str | None, filer: str | None, wording: Path | str | None, statement: Path | str | None
    ) -> "Cover":
        """Read the statement file, if there is one. A `label` or `filer` that is not None overrides the file's
        value.
        """
        contents = read_statement(Path(statement)) if statement else StatementFile()
        return cls(
            contents.label if label is None else typed_text(label, "label"),
            contents.filer if filer is None else typed_text(filer, "filer"),
            Path(wording).name if wording else None,
            Statement(
                Path(statement).name if statement else "", **contents.model_dump(exclude={"filer", "label"})
            ),
        )

    def open(self, run: Run, name: str, title: str, first_heading: str = ANSWER_HEADING) -> Document:
        """Start a document, and add its first heading."""
        words = RunWords(run)
        if not words.proposals:
            raise WarehouseError(
                "an exhibit compares proposals with the current rules, but the last run did not study any proposal"
            )
        # The title appears in every page's footer, so it names the primary case.
        title += words.primary_case_label(', in the case "{}"')
        document = Document(
            name,
            title,
            _one_line(self.label),
            _one_line(self.filer) or None,
            run.info,
            words,
            Caveats(words),
        )
        document.engineer = _one_line(self.statement.engineer)
        document.filing = sentence(f"filing.{self.statement.filing}")
        document.date = _date_text(self.statement.date)
        document.heading(first_heading)
        return document

    def close(
        self,
        document: Document,
        run: Run,
        arguments: list[object],
        facility_id: int | None = None,
        method: MethodScope = WHOLE_METHOD,
        **options: object,
    ) -> None:
        """Add the closing sections. `arguments` and `options` are those of the command that reproduces the exhibit.

        `method` selects the parts of the method to print.
        """
        # With a statement file, the command must specify even a default label or an empty filer to override the file.
        has_statement = bool(self.statement.file)
        options |= {
            "case": self.case,
            "label": self.label if has_statement or self.label != DEFAULT_LABEL else None,
            "filer": self.filer,
            "wording": self.wording,
            "statement": self.statement.file,
        }
        flags = [word for name, value in options.items() if value for word in (f"--{name}", value)]
        if has_statement and self.filer == "":
            flags.append("--filer=")
        add_method(
            document,
            run,
            _one_line(command_line(["daytimer", "exhibit", *arguments, *flags])),
            facility_id,
            method,
            has_statement,
        )
        add_declaration(document, self.statement)
        document.finish()
