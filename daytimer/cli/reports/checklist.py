"""The checklist, as the terminal shows it."""

import textwrap

from am_engine.studies.application.proposal import Verdict
from am_study.one_station.application import Application
from daytimer.cli.reports.text_table import prose
from exhibits.design.checklist import checklist_rows

_MARGIN = max(map(len, Verdict)) + 2


def checklist_text(application: Application | None, width: int) -> str:
    """One paragraph for each check, with its verdict in the margin."""
    lines = ["Could it be granted?"]
    for line in checklist_rows(application):
        text = prose([f"{line['check']}, {line['paragraph']}: {line['finding']}"], max(width - _MARGIN, 30))
        lines.append(line["verdict"].ljust(_MARGIN) + textwrap.indent(text, " " * _MARGIN).lstrip())
    return "\n".join(lines) if application else ""
