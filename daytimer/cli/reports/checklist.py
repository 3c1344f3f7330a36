"""The compliance checklist, as the terminal shows it."""

import textwrap

from am_engine.studies.application.proposal import Verdict
from am_study.one_station.application import Application
from daytimer.cli.reports.text_table import prose
from exhibits.design.checklist import checklist_rows
from exhibits.text.run_words import RunWords

_MARGIN = max(map(len, Verdict)) + 2


def checklist_text(application: Application | None, words: RunWords, width: int) -> str:
    """Return one paragraph for each check, with its result in the margin."""
    if application is None:
        return ""
    lines = [f"Compliance checklist {words.under([application.scenario])}"]
    for row in checklist_rows(application):
        text = prose([f"{row['title']}, {row['paragraph']}: {row['finding']}"], max(width - _MARGIN, 30))
        lines.append(row["verdict"].ljust(_MARGIN) + textwrap.indent(text, " " * _MARGIN).lstrip())
    return "\n".join(lines)
