"""The notice's questions about who would gain service, and who would lose it."""

from functools import partial

from am_study import Row
from exhibits.docket.outlook import GAIN, LOSS, SKYWAVE_LOSS
from exhibits.docket.question import Figures, Question, by_scenario, listeners, question, total
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import grouped

_MOST_STATES, _FIRST = 5, "gain_first_primary"
_ONLY_CLASS_A = {
    "primary service from Class A only": "primary_from_class_a_only",
    "skywave service only": "skywave_only",
    "no AM service": "no_am_service",
}


def _knows_first(docket: Docket) -> bool:
    """Whether a service is known to be someone's first, or only one."""
    return docket.counts_each_once and docket.extent.is_whole_band


def new_service(docket: Docket) -> Question:
    people = docket.outlook.people
    lines: dict[str, Figures] = {"Gain one at night": partial(people, column=GAIN)}
    if _knows_first(docket):
        lines |= {
            "their first": partial(people, column=_FIRST),
            "their second": partial(people, column="gain_second_primary"),
        }
    found, most = (
        [*docket.answers["new_local_service"], *docket.outlook.found],
        docket.most(partial(people, column=GAIN)),
    )
    table = by_scenario(
        "People who gain a primary service, with every gainer on the air", docket, lines, found
    )
    return question(
        "new_service",
        table.resting_on("am_only", *docket.counting),
        most=most,
        first=people(most.names[-1], _FIRST) if _knows_first(docket) else None,
        unknown=docket.counts_each_once and not _knows_first(docket),
        extent=docket.extent,
    )


def lost_service(docket: Docket) -> Question:
    columns = {
        "A primary service": LOSS,
        "their only one": "lose_only_primary",
        "A Class A's skywave": SKYWAVE_LOSS,
    }
    lost = {
        label: partial(docket.outlook.people, column=column)
        for label, column in columns.items()
        if column != "lose_only_primary" or _knows_first(docket)
    }
    table = by_scenario("People who lose a service at night", docket, lost, docket.outlook.found)
    primary, skywave = docket.most(lost["A primary service"]), docket.most(lost["A Class A's skywave"])
    only = lost["their only one"](primary.names[-1]) if _knows_first(docket) else None
    return question(
        "lost_service",
        table.resting_on("am_only", *docket.counting),
        primary=primary,
        only=only,
        skywave=skywave,
    )


def paper_and_real(docket: Docket) -> Question | None:
    """For the average station, since the sum of their audiences is many times the nation."""
    if not (class_a := docket.answers.footnotes("class_a_impact")):
        return None
    found, facts, cells = docket.answers["paper_and_real_by_case"], dict[str, Row](), list[list[Cell]]()
    for service, wave in (("primary", "groundwave"), ("secondary", "skywave")):
        real = docket.cases.spread(found, "interference_free", "people", service=service)
        paper, counted = (
            without_cases(total(found, column, service=service, case_name=docket.cases.lead), "people")
            for column in ("protected_on_paper", "with_unknown_patterns_counted")
        )
        facts[wave] = {"paper": paper, "real": real}
        if paper.base:
            cells.append([f"{wave.capitalize()} ({service})", paper.cell(), real.cell(), counted.cell()])
    header = ("", "protected on paper", "free of interference", "with unknown patterns counted")
    table = Sheet(
        "People served at night by the average Class A", header, cells, [*class_a, *docket.cases.caveats]
    )
    count = found[0]["class_a_stations"] if found else 0
    return question("paper_and_real", table, sentence("note.exclusion"), count=count, **facts)


def weak_signals(docket: Docket) -> Question | None:
    if not (class_a := docket.answers.footnotes("class_a_impact")):
        return None
    found = docket.answers["listenable_level"]

    def lost(period: str, level: str, scenario: str) -> Spread:
        return listeners(found, f"lost_at_{level}", scenario=scenario, period=period)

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
        "weak_signals", table.resting_on("listeners"), sentence("note.exclusion"), weak=weak, strong=strong
    )


def only_class_a(docket: Docket) -> Question | None:
    if not docket.counts_each_once:
        return None
    if not docket.extent.is_whole_band:
        return question("only_class_a", extent=docket.extent)
    found = docket.answers.of_area("only_class_a", "only_class_a")
    alone, skywave, none = (
        without_cases(total(found, column), "people") for column in _ONLY_CLASS_A.values()
    )
    most = sorted(found, key=lambda row: (-row["primary_from_class_a_only"], row["state"]))[:_MOST_STATES]
    cells: list[list[Cell]] = [
        [
            docket.words.place.state(row["state"]),
            *(listeners([row], column).cell() for column in _ONLY_CLASS_A.values()),
        ]
        for row in most
    ]
    title = (
        "People at night today, in the states where most rely on Class A"
        if found[1:]
        else "People at night today"
    )
    table = Sheet(title, ("state", *_ONLY_CLASS_A), cells, docket.outlook.found, ("am_only",))
    return question("only_class_a", table, extent=docket.extent, alone=alone, skywave=skywave, without=none)


def _states_gaining_most(docket: Docket, scenario: str) -> dict[str, Figures]:
    by_state = grouped(docket.answers["gains_by_state"], lambda row: row["state"])

    def gain(state: str, name: str) -> Spread:
        return docket.cases.spread(by_state[state], _FIRST, "people", scenario=name)

    most = sorted(by_state, key=lambda state: (-gain(state, scenario).base, state))[:_MOST_STATES]
    return {f"in {docket.words.place.state(state)}": partial(gain, state) for state in most}


def first_service(docket: Docket) -> Question | None:
    """None where people cannot be counted once."""
    if not docket.counts_each_once:
        return None
    if not docket.extent.is_whole_band:
        return question("first_service", extent=docket.extent)
    first, only = (partial(docket.outlook.people, column=name) for name in (_FIRST, "lose_only_primary"))
    most = docket.most(first)
    by_state = {} if docket.scope.state else _states_gaining_most(docket, most.names[-1])
    table = by_scenario(
        "People whose first or only primary service at night is at stake",
        docket,
        {"Gain their first": first, **by_state, "Lose their only one": only},
        docket.outlook.found,
    )
    return question(
        "first_service",
        table.resting_on("am_only"),
        sentence("note.first_service") if by_state else "",
        extent=docket.extent,
        most=most,
        only=only(most.names[-1]),
        # The other cases do not keep this count.
        today=without_cases(docket.outlook.people(most.names[-1], "no_primary_before").base, "people"),
    )
