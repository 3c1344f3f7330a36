"""The people who would gain or lose service during the day and during critical hours."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from am_study import Row
from exhibits.docket.outlook import GAIN, LOSS
from exhibits.docket.question import Question, RowFunction, by_scenario, listeners, question, total
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import WHEN


def _area_totals(docket: Docket) -> list[Row]:
    """Return the totals that count each person once, or [] if the selection has no such totals."""
    return docket.answers.of_area("gains_and_losses_by_period", "gains_and_losses_by_state")


def _people(area_totals: list[Row], period: str, column: str, scenario: str) -> Spread:
    count = total(area_totals, column, scenario=scenario, period=period)
    return without_cases(count, "people")


def _gain_and_loss(docket: Docket, gain: Callable[[str], Spread], loss: Callable[[str], Spread]) -> Row:
    """Return the largest gain, and the largest loss among the proposals that produce that gain."""
    largest_gain = docket.most(gain)
    largest_loss = docket.most(loss, largest_gain.names)
    return {
        "gain": largest_gain.figure,
        "loss": largest_loss.figure,
        "under": largest_loss.under,
        "scenario": largest_loss.names[-1],
    }


def daylight_in_words(docket: Docket) -> str:
    """Summarize daytime and critical hours for the first page, whose table covers only nighttime.

    The result is empty unless each person can be counted once.
    """
    area_totals = _area_totals(docket)
    if not area_totals:
        return ""
    day, critical = (
        _gain_and_loss(
            docket, partial(_people, area_totals, period, GAIN), partial(_people, area_totals, period, LOSS)
        )
        for period in ("day", "critical_hours")
    )
    if not (day["gain"].base or day["loss"].base):
        return ""
    return sentence("docket.daylight", day=day, critical=critical)


def people_in_period(docket: Docket, period: str) -> Question:
    area_totals = _area_totals(docket)
    when = WHEN[period]
    gains = docket.answers["new_local_service"]
    losses = docket.answers["losses_by_class"]

    def summed(rows: list[Row], column: str, scenario: str) -> Spread:
        return listeners(rows, column, scenario=scenario, period=period)

    table_rows: dict[str, RowFunction] = {}
    if area_totals:
        gain, loss, faint = (
            partial(_people, area_totals, period, name) for name in (GAIN, LOSS, "lose_any_0_1")
        )
        table_rows = {
            "People who gain a primary service": gain,
            "People who lose one": loss,
            "People who lose a Class A down to 0.1 mV/m": faint,
        }
    else:
        gain = partial(summed, gains, "all_gainers_together")
        loss = partial(summed, losses, "lost_despite_own_gain")
    class_a = [row for row in losses if row["station_class"] == "A"]
    others = [row for row in losses if row["station_class"] != "A"]
    table_rows |= {
        "Listeners added": partial(summed, gains, "together_own_antenna"),
        "Added by unknown arrays, as one tower": partial(summed, gains, "together_as_one_tower"),
        "Listeners lost by Classes B, C and D": partial(summed, others, "lost_despite_own_gain"),
        "Listeners lost by Class A": partial(summed, class_a, "lost_despite_own_gain"),
        "Lost by Class A down to 0.1 mV/m": partial(summed, class_a, "lost_at_0_1"),
    }
    table = by_scenario(
        f"Primary service {when}, with every gainer on the air", docket, table_rows, [*gains, *area_totals]
    )
    largest = _gain_and_loss(docket, gain, loss)
    answer = question(
        "daylight",
        table.with_caveats("listeners", *([] if period == "day" else ["critical_hours"])),
        sentence("note.daylight", state=docket.state_name if area_totals else ""),
        when=when,
        before_sunset_h=json.loads(docket.run.info.service_settings).get("before_sunset_h"),
        once=bool(area_totals),
        faint=faint(largest["scenario"]) if area_totals else None,
        **largest,
    )
    return replace(answer, name=f"people_{period}")
