"""The notice's questions about who would gain service, and who would lose it."""

from functools import partial

from am_study import Row
from exhibits.docket.outlook import GAIN, LOSS, SKYWAVE_LOSS
from exhibits.docket.question import Question, RowFunction, by_scenario, listeners, question, total
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import grouped

_MAX_STATES = 5
_FIRST_SERVICE = "gain_first_primary"
_ONLY_CLASS_A = {
    "primary service from Class A only": "primary_from_class_a_only",
    "skywave service only": "skywave_only",
    "no AM service": "no_am_service",
}


def _can_count_services(docket: Docket) -> bool:
    """Return whether the run can determine that a service is a person's first or only one."""
    return docket.counts_each_once and docket.extent.is_whole_band


def new_service(docket: Docket) -> Question:
    people = docket.outlook.people
    table_rows: dict[str, RowFunction] = {"Gain one at night": partial(people, column=GAIN)}
    if _can_count_services(docket):
        table_rows |= {
            "their first on AM": partial(people, column=_FIRST_SERVICE),
            "their second on AM": partial(people, column="gain_second_primary"),
        }
    if docket.counts_fm:
        table_rows |= {
            "their first on AM or FM": partial(people, column="gain_first_service"),
            "their second on AM or FM": partial(people, column="gain_second_service"),
        }
    rows = [*docket.answers["new_local_service"], *docket.outlook.source_rows]
    largest = docket.most(partial(people, column=GAIN))
    table = by_scenario(
        "People who gain a primary service, with every gainer on the air", docket, table_rows, rows
    )
    return question(
        "new_service",
        table.with_caveats(docket.fm_caveat, *docket.counting),
        most=largest,
        first_with_fm=people(largest.names[-1], "gain_first_service") if docket.counts_fm else None,
        first=people(largest.names[-1], _FIRST_SERVICE) if _can_count_services(docket) else None,
        unknown=docket.counts_each_once and not _can_count_services(docket),
        extent=docket.extent,
    )


def lost_service(docket: Docket) -> Question:
    columns = {"A primary service": LOSS}
    if _can_count_services(docket):
        columns["their only one on AM"] = "lose_only_primary"
    if docket.counts_fm:
        columns["their only one on AM or FM"] = "lose_only_service"
    columns["A Class A's skywave"] = SKYWAVE_LOSS
    people = docket.outlook.people
    lost = {label: partial(people, column=column) for label, column in columns.items()}
    table = by_scenario("People who lose a service at night", docket, lost, docket.outlook.source_rows)
    primary = docket.most(lost["A primary service"])
    skywave = docket.most(lost["A Class A's skywave"])
    return question(
        "lost_service",
        table.with_caveats(docket.fm_caveat, *docket.counting),
        primary=primary,
        only=people(primary.names[-1], "lose_only_primary") if _can_count_services(docket) else None,
        only_with_fm=people(primary.names[-1], "lose_only_service") if docket.counts_fm else None,
        skywave=skywave,
    )


def protected_and_actual_service(docket: Docket) -> Question | None:
    """Compare protected service with interference-free service.

    The figures are for the average Class A station, because the sum of their audiences is many times the US
    population.
    """
    class_a = docket.answers.footnotes("class_a_impact")
    if not class_a:
        return None
    rows = docket.answers["paper_and_real_by_case"]
    facts: dict[str, Row] = {}
    cells: list[list[Cell]] = []
    for service, wave in (("primary", "groundwave"), ("secondary", "skywave")):
        interference_free = docket.cases.spread(rows, "interference_free", "people", service=service)
        protected, with_unknown_patterns = (
            without_cases(total(rows, column, service=service, case_name=docket.cases.primary_name), "people")
            for column in ("protected_on_paper", "with_unknown_patterns_counted")
        )
        facts[wave] = {"paper": protected, "real": interference_free}
        if protected.base:
            cells.append(
                [
                    f"{wave.capitalize()} ({service})",
                    protected.cell(),
                    interference_free.cell(),
                    with_unknown_patterns.cell(),
                ]
            )
    header = ("", "protected on paper", "free of interference", "with unknown patterns counted")
    table = ResultSheet(
        "People served at night by the average Class A", header, cells, [*class_a, *docket.cases.caveats]
    )
    count = rows[0]["class_a_stations"] if rows else 0
    return question("paper_and_real", table, sentence("note.exclusion"), count=count, **facts)


def weak_signals(docket: Docket) -> Question | None:
    class_a = docket.answers.footnotes("class_a_impact")
    if not class_a:
        return None
    rows = docket.answers["listenable_level"]

    def lost(period: str, level: str, scenario: str) -> Spread:
        return listeners(rows, f"lost_at_{level}", scenario=scenario, period=period)

    table = by_scenario(
        "Listeners who lose a Class A's primary service",
        docket,
        {
            "By day, if 0.1 mV/m can be heard": partial(lost, "day", "0_1"),
            "of them, as one tower": partial(lost, "day", "0_1_as_one_tower"),
            "By day, if 0.5 mV/m is needed": partial(lost, "day", "0_5"),
            "of those, as one tower": partial(lost, "day", "0_5_as_one_tower"),
            "At night, if 0.1 mV/m can be heard": partial(lost, "night", "0_1"),
            "At night, if 0.5 mV/m is needed": partial(lost, "night", "0_5"),
        },
        class_a,
    )
    weak = docket.most(partial(lost, "day", "0_1"))
    strong = lost("day", "0_5", weak.names[-1])
    return question(
        "weak_signals", table.with_caveats("listeners"), sentence("note.exclusion"), weak=weak, strong=strong
    )


def only_class_a_without_fm(docket: Docket) -> Question | None:
    if not docket.counts_each_once:
        return None
    if not docket.extent.is_whole_band:
        return question("only_class_a", extent=docket.extent)
    rows = docket.answers.of_area("only_class_a", "only_class_a")
    class_a_only, skywave, no_service = (
        without_cases(total(rows, column), "people") for column in _ONLY_CLASS_A.values()
    )
    top_states = sorted(rows, key=lambda row: (-row["primary_from_class_a_only"], row["state"]))[:_MAX_STATES]
    cells: list[list[Cell]] = [
        [
            docket.words.place.state(row["state"]),
            *(listeners([row], column).cell() for column in _ONLY_CLASS_A.values()),
        ]
        for row in top_states
    ]
    title = (
        "People at night today, in the states where most rely on Class A"
        if len(rows) > 1
        else "People at night today"
    )
    table = ResultSheet(title, ("state", *_ONLY_CLASS_A), cells, docket.outlook.source_rows, ("am_only",))
    return question(
        "only_class_a", table, extent=docket.extent, alone=class_a_only, skywave=skywave, without=no_service
    )


def _states_gaining_most(docket: Docket, scenario: str) -> dict[str, RowFunction]:
    by_state = grouped(docket.answers["gains_by_state"], lambda row: row["state"])

    def gain(state: str, name: str) -> Spread:
        return docket.cases.spread(by_state[state], _FIRST_SERVICE, "people", scenario=name)

    top_states = sorted(by_state, key=lambda state: (-gain(state, scenario).base, state))[:_MAX_STATES]
    return {f"in {docket.words.place.state(state)}": partial(gain, state) for state in top_states}


def first_service(docket: Docket) -> Question | None:
    """Answer the question about first and only services, or return None if people cannot be counted once each."""
    if not docket.counts_each_once:
        return None
    if not docket.extent.is_whole_band:
        return question("first_service", extent=docket.extent)
    first, only = (
        partial(docket.outlook.people, column=name) for name in (_FIRST_SERVICE, "lose_only_primary")
    )
    largest = docket.most(first)
    by_state = {} if docket.scope.state else _states_gaining_most(docket, largest.names[-1])
    table = by_scenario(
        "People who would gain their first, or lose their only, AM primary service at night",
        docket,
        {"Gain their first": first, **by_state, "Lose their only one": only},
        docket.outlook.source_rows,
    )
    return question(
        "first_service",
        table.with_caveats("am_only"),
        sentence("note.first_service") if by_state else "",
        extent=docket.extent,
        most=largest,
        only=only(largest.names[-1]),
        with_fm=docket.counts_fm
        and {
            "first": docket.outlook.people(largest.names[-1], "gain_first_service"),
            "only": docket.outlook.people(largest.names[-1], "lose_only_service"),
        },
        # This count is stored only for the primary case.
        today=without_cases(docket.outlook.people(largest.names[-1], "no_primary_before").base, "people"),
    )
