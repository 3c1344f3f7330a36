"""The people who would gain or lose service during the day and during critical hours."""

import json

from exhibits.docket.outlook import GAIN, LOSS
from exhibits.docket.question import Question, question
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import sentences

_PERIODS = ("day", "critical_hours")


def _changes(docket: Docket, period: str) -> bool:
    outlook = docket.outlook
    return any(
        outlook.people(name, column, period).base for name in outlook.featured for column in (GAIN, LOSS)
    )


def daylight_in_words(docket: Docket) -> str:
    """Summarize daytime and critical hours, for a summary whose table covers only the night.

    The result is empty unless each person can be counted once.
    """
    if not docket.counts_each_once:
        return ""
    periods = [period for period in _PERIODS if _changes(docket, period)]
    return sentences(
        *map(docket.outlook.gains_and_losses, periods),
        sentence("docket.critical_hours_vary") if "critical_hours" in periods else "",
    )


def people_in_period(docket: Docket, period: str) -> Question:
    return question(
        f"people_{period}",
        answer=docket.outlook.gains_and_losses(period),
        changes=_changes(docket, period),
        before_sunset_h=json.loads(docket.run.info.service_settings).get("before_sunset_h"),
    )
