"""The checklist, as the terminal shows it."""

import textwrap
from collections.abc import Sequence

from daytimer.cli.reports.text_table import prose
from exhibits.design.checklist import NOT_REQUIRED
from warehouse.store import Row


def checklist_text(checklist: Sequence[Row], width: int) -> str:
    """The verdicts stand in the margin."""
    margin, lines = len(NOT_REQUIRED) + 2, ["Could it be granted?"]
    for line in checklist:
        said = prose([f"{line['check']}, {line['paragraph']}: {line['finding']}"], max(width - margin, 30))
        lines.append(line["verdict"].ljust(margin) + textwrap.indent(said, " " * margin).lstrip())
    return "\n".join(lines) if checklist else ""
