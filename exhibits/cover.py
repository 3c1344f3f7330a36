"""How every exhibit starts and ends: whose it is, what it is called, and the command that makes it again."""

import re
from dataclasses import dataclass, field

from am_study.output.shell import command_line
from exhibits.closing import add_declaration, add_method
from exhibits.render.document import Document
from exhibits.statement import Statement
from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords
from warehouse.store import Connection, WarehouseError, latest_run


def file_name(text: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-")[:80]
    # Windows keeps these for devices, whatever the ending.
    return f"{name}_" if re.fullmatch(r"(?i)CON|PRN|AUX|NUL|(COM|LPT)\d", name) else name


def _one_line(text: str | None) -> str:
    return re.sub(r"[\x00-\x1f]", " ", text or "")


@dataclass(frozen=True)
class Cover:
    label: str = "Exhibit 1"
    filer: str | None = None
    wording: str | None = None  # the name of the filer's own file of paragraphs
    statement: Statement = field(default_factory=Statement)

    def open(self, connection: Connection, name: str, title: str) -> Document:
        words = RunWords.of(connection)
        if not words.proposals:
            raise WarehouseError(
                "an exhibit compares a proposal with `current`, and the last run studied none"
            )
        # The title runs along the foot of every page.
        title += words.lead_mark(', in the case "{}"')
        document = Document(
            name,
            title,
            _one_line(self.label),
            _one_line(self.filer) or None,
            latest_run(connection),
            words,
            Caveats(words),
        )
        document.engineer = _one_line(self.statement.engineer)
        document.heading("The answer")
        return document

    def close(
        self,
        document: Document,
        connection: Connection,
        words: list[object],
        facility_id: int | None = None,
        **options: object,
    ) -> None:
        """`words` and `options` are those of its command."""
        # Beside a statement, even the default label and an empty filer must be given, or the statement's would win.
        has_statement = bool(self.statement.file)
        options |= {
            "label": self.label if has_statement or self.label != Cover.label else None,
            "filer": self.filer,
            "wording": self.wording,
            "statement": self.statement.file,
        }
        flags = [word for name, value in options.items() if value for word in (f"--{name}", value)]
        if has_statement and self.filer == "":
            flags.append("--filer=")
        add_method(
            document,
            connection,
            _one_line(command_line(["daytimer", "exhibit", *words, *flags])),
            facility_id,
        )
        add_declaration(document, self.statement)
        document.finish()
