"""The people who would gain and lose by day and in critical hours."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from am_study import Row
from exhibits.docket.outlook import GAIN, LOSS
from exhibits.docket.question import Figures, Question, by_scenario, listeners, question, total
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import WHEN


def _counted_once(docket: Docket) -> list[Row]:
    return docket.answers.of_area("gains_and_losses_by_period", "gains_and_losses_by_state")


def _people(once: list[Row], period: str, column: str, scenario: str) -> Spread:
    counted = total(once, column, scenario=scenario, period=period)
    return without_cases(counted, "people").within(once[0]["population"])


def _gain_and_loss(docket: Docket, gain: Callable[[str], Spread], loss: Callable[[str], Spread]) -> Row:
    """Of the proposals that give most, under the one that takes most."""
    most = docket.most(gain)
    worst = docket.most(loss, most.names)
    return {"gain": most.figure, "loss": worst.figure, "under": worst.under, "scenario": worst.names[-1]}


def daylight_in_words(docket: Docket) -> str:
    """For the first page, whose table is of the night. Empty unless each person can be counted once."""
    if not (once := _counted_once(docket)):
        return ""
    day, critical = (
        _gain_and_loss(docket, partial(_people, once, period, GAIN), partial(_people, once, period, LOSS))
        for period in ("day", "critical_hours")
    )
    return (
        sentence("docket.daylight", day=day, critical=critical)
        if day["gain"].base or day["loss"].base
        else ""
    )


def people_in_period(docket: Docket, period: str) -> Question:
    once, when = _counted_once(docket), WHEN[period]
    gains, losses = docket.answers["new_local_service"], docket.answers["losses_by_class"]

    def summed(found: list[Row], column: str, scenario: str) -> Spread:
        return listeners(found, column, scenario=scenario, period=period)

    lines: dict[str, Figures] = {}
    if once:
        gain, loss, faint = (partial(_people, once, period, name) for name in (GAIN, LOSS, "lose_any_0_1"))
        lines = {
            "People who gain a primary service": gain,
            "People who lose one": loss,
            "People who lose a Class A down to 0.1 mV/m": faint,
        }
    else:
        gain, loss = (
            partial(summed, gains, "all_gainers_together"),
            partial(summed, losses, "lost_despite_own_gain"),
        )
    class_a, others = (
        [row for row in losses if (row["station_class"] == "A") == is_a] for is_a in (True, False)
    )
    lines |= {
        "Listeners added": partial(summed, gains, "together_own_antenna"),
        "Added by unknown arrays, as one tower": partial(summed, gains, "together_as_one_tower"),
        "Listeners lost by Classes B, C and D": partial(summed, others, "lost_despite_own_gain"),
        "Listeners lost by Class A": partial(summed, class_a, "lost_despite_own_gain"),
        "Lost by Class A down to 0.1 mV/m": partial(summed, class_a, "lost_at_0_1"),
    }
    table = by_scenario(
        f"Primary service {when}, with every gainer on the air", docket, lines, [*gains, *once]
    )
    most = _gain_and_loss(docket, gain, loss)
    answer = question(
        "daylight",
        table.resting_on("listeners", *([] if period == "day" else ["critical_hours"])),
        sentence("note.daylight", state=docket.state_name if once else ""),
        when=when,
        before_sunset_h=json.loads(docket.run.info.service_settings).get("before_sunset_h"),
        once=bool(once),
        faint=faint(most["scenario"]) if once else None,
        **most,
    )
    return replace(answer, name=f"people_{period}")
