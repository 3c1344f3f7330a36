"""The people who would gain and lose by day and in critical hours."""

from collections.abc import Iterator

from exhibits.docket.question import Figures, Question, by_scenario, listeners, total, under_each
from exhibits.docket.view import Docket
from exhibits.text.cases import Spread, without_cases
from exhibits.text.wording import BY_THE_HOUR, EACH_STATION, ONE_TOWER_NOTE, WHEN, sentences
from warehouse.store import Row, rows

_HEADINGS = {
    "day": "Who would gain and lose by day? (¶13, ¶16)",
    "critical_hours": "Who would gain and lose in critical hours? (¶12, ¶13)",
}
_READINGS = {
    "day": "Day powers are those that could all be licensed at once.",
    "critical_hours": f"Each co-channel skywave counts at the diurnal factor of §73.185(f). {BY_THE_HOUR}",
}


def _counted_once(docket: Docket) -> list[Row]:
    if not docket.counts_each_once:
        return []
    query = """FROM service_totals
        WHERE level = if($1::VARCHAR IS NULL, 'nation', 'state') AND state IS NOT DISTINCT FROM upper($1)"""
    return rows(docket.connection, query, docket.scope.state)


def _in_period(docket: Docket, period: str, losses: list[Row], once: list[Row]) -> Question:
    gains = docket.named("new_local_service")

    def people(scenario: str, column: str) -> Spread:
        return without_cases(total(once, column, scenario=scenario, period=period), "people")

    def summed(found: list[Row], column: str) -> Figures:
        return lambda s: listeners(found, column, scenario=s, period=period).cell()

    def outcome(scenario: str) -> str:
        when = WHEN[period.removesuffix("_hours")]
        if once:
            gained, lost, faint = (
                people(scenario, name).span
                for name in ("gain_any_primary", "lose_any_primary", "lose_any_0_1")
            )
            return (
                f"{gained} would gain a primary service {when}, and {lost} would lose one; if 0.1 mV/m counts as service, "
                f"{faint} would lose a Class A"
            )
        gained, lost = (
            listeners(found, column, scenario=scenario, period=period).span
            for found, column in ((gains, "all_gainers_together"), (losses, "lost_despite_own_gain"))
        )
        return f"these stations would add {gained} {when}, and lose {lost}"

    lines: dict[str, Figures] = {}
    if once:
        lines = {
            "People who gain a primary service": lambda s: people(s, "gain_any_primary").cell(),
            "People who lose one": lambda s: people(s, "lose_any_primary").cell(),
            "People who lose a Class A down to 0.1 mV/m": lambda s: people(s, "lose_any_0_1").cell(),
        }
    lines |= {
        "Listeners added": summed(gains, "together_own_antenna"),
        "and by unknown arrays, as one tower": summed(gains, "together_as_one_tower"),
    }
    class_a, others = (
        [row for row in losses if (row["station_class"] == "A") == is_a] for is_a in (True, False)
    )
    if others:
        lines["Listeners lost by Classes B, C and D"] = summed(others, "lost_despite_own_gain")
    if class_a:
        lines["Listeners lost by Class A"] = summed(class_a, "lost_despite_own_gain")
        lines["or down to 0.1 mV/m"] = summed(class_a, "lost_at_0_1")
    title = f"Primary service {WHEN[period.removesuffix('_hours')]}, with every gainer on the air"
    return Question(
        _HEADINGS[period],
        under_each(docket, outcome),
        by_scenario(title, docket, lines, [*gains, *once]),
        sentences(
            "People count once in a row." if once else "",
            "People are the state's residents, and listeners those of its stations."
            if once and docket.scope.state
            else "",
            EACH_STATION,
            _READINGS[period],
            ONE_TOWER_NOTE,
        ),
    )


def daylight_questions(docket: Docket) -> Iterator[Question]:
    if not (losses := docket.named("losses_by_class")):
        yield Question(
            _HEADINGS["day"],
            "This run, made by an earlier daytimer, counted the gains by day and not the losses, so neither is given here.",
        )
        return
    once = _counted_once(docket)
    for period in _HEADINGS:
        yield _in_period(docket, period, losses, once)
