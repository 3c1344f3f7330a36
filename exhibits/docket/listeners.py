"""The notice's questions about who would gain service, and who would lose it."""

from collections.abc import Iterator

from exhibits.docket import figures
from exhibits.docket.outlook import GAIN, LOSS, SKYWAVE_LOSS
from exhibits.docket.question import Figures, Question, by_scenario, listeners, total, under_each
from exhibits.docket.view import Docket
from exhibits.text.cases import Spread, without_cases
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import EACH_STATION, NOTIFICATIONS_NOTE, ONE_TOWER_NOTE, sentences
from warehouse.store import Row

_MOST_STATES = 5
_ONLY_CLASS_A = {
    "primary service from Class A only": "primary_from_class_a_only",
    "skywave service only": "skywave_only",
    "no AM service": "no_am_service",
}


def _new_service(docket: Docket) -> Question:
    found, outlook, once = docket.named("new_local_service"), docket.outlook, docket.counts_each_once
    knows_first = once and docket.extent.is_whole_band
    unknown = docket.extent.unknown("it would be anyone's first, or anyone would lose their only one,")

    def gain(scenario: str) -> str:
        first = (
            f", and for {outlook.people(scenario, 'gain_first_primary').with_range} it would be their first"
            if knows_first
            else ""
        )
        return f"{outlook.people(scenario, GAIN).with_range} would gain one at night{first}"

    def at_night(column: str) -> Figures:
        return lambda s: outlook.people(s, column).cell_with_range()

    lines = {"People who gain one at night": at_night(GAIN)}
    if knows_first:
        lines |= {
            "their first": at_night("gain_first_primary"),
            "their second": at_night("gain_second_primary"),
            "People who lose their only one": at_night("lose_only_primary"),
        }
    return Question(
        "How many people would gain a primary local service at night? (¶13)",
        sentences(under_each(docket, gain), unknown if once and not knows_first else ""),
        by_scenario(
            "New primary service, with every gainer on the air",
            docket,
            lines,
            [*found, *docket.people_rows],
        ),
        "" if once else EACH_STATION,
    )


def _lost_service(docket: Docket) -> Question:
    def loss(scenario: str) -> str:
        primary, skywave = (docket.outlook.people(scenario, each).with_range for each in (LOSS, SKYWAVE_LOSS))
        return f"{primary} would lose a night primary service, and {skywave} a Class A's skywave service"

    once = "once in a bar" if docket.counts_each_once else "once for each of these stations"
    return Question(
        "How many would lose a primary service, as opposed to a secondary one? (¶13, ¶17)",
        under_each(docket, loss),
        note=f"People who gain and lose at night, each counted {once}. The two panels differ in scale. "
        f"Bars are {docket.words.lead}, and lines the range of the cases.",
        chart=("gains-and-losses", lambda: figures.gains_and_losses(docket.outlook)),
    )


def _paper_and_real(docket: Docket, class_a: list[Row]) -> Question:
    found, answer, cells = docket.named("paper_and_real_service"), list[str](), list[list[Cell]]()
    for service, wave in (("primary", "groundwave"), ("secondary", "skywave")):
        paper = listeners(found, "population_on_paper", service=service)
        real = docket.listeners("A", "current", "before", service)
        counted = listeners(found, "with_unknown_patterns_counted", service=service)
        answer.append(
            f"The rules protect night {wave} service to {paper.span}, and {real.with_range} can receive it."
        )
        cells.append(
            [f"{wave.capitalize()} ({service})", paper.cell(), real.cell_with_range(), counted.cell()]
        )
    header = ("", "protected on paper", "free of interference", "in the case patterns_counted")
    return Question(
        "How much of the Class A service that the rules protect exists today? (¶8 to ¶10)",
        sentences(*answer, EACH_STATION),
        Sheet("Listeners of Class A stations at night", header, cells, class_a),
        f"At 50% exclusion. {NOTIFICATIONS_NOTE}",
    )


def _listenable_level(docket: Docket, class_a: list[Row]) -> Question:
    found = docket.named("listenable_level")

    def lost(scenario: str, period: str, level: str) -> Spread:
        return listeners(found, f"lost_at_{level}", scenario=scenario, period=period)

    def cells(period: str, level: str) -> Figures:
        return lambda s: lost(s, period, level).cell()

    def by_day(scenario: str) -> str:
        weak, strong = (lost(scenario, "day", level).span for level in ("0_1", "0_5"))
        return f"Class A stations would lose {weak} by day if it can, and {strong} if 0.5 mV/m is needed"

    return Question(
        "How much rides on whether 0.1 mV/m can be heard? (¶11, ¶13)",
        under_each(docket, by_day),
        by_scenario(
            "Listeners who lose a Class A's primary service",
            docket,
            {
                "By day, if 0.1 mV/m can be heard": cells("day", "0_1"),
                "of them, as one tower": cells("day", "0_1_as_one_tower"),
                "By day, if 0.5 mV/m is needed": cells("day", "0_5"),
                "of those, as one tower": cells("day", "0_5_as_one_tower"),
                "At night, if 0.1 mV/m can be heard": cells("night", "0_1"),
                "At night, if 0.5 mV/m is needed": cells("night", "0_5"),
            },
            class_a,
        ),
        f"At 50% exclusion. {EACH_STATION} {ONE_TOWER_NOTE}",
    )


def _only_class_a(docket: Docket) -> Question:
    heading = "Who has night AM service from Class A stations alone? (note 8)"
    if not docket.extent.is_whole_band:
        return Question(heading, docket.extent.unknown("anyone relies on them alone"))
    found = [
        row
        for row in docket.named("only_class_a")
        if (docket.scope.state or row["state"]).upper() == row["state"]
    ]
    alone, skywave, none = (
        without_cases(total(found, column), "people").span for column in _ONLY_CLASS_A.values()
    )
    most = sorted(found, key=lambda row: (-row["primary_from_class_a_only"], row["state"]))[:_MOST_STATES]
    cells: list[list[Cell]] = [
        [row["state"], *(listeners([row], column).cell() for column in _ONLY_CLASS_A.values())]
        for row in most
    ]
    return Question(
        heading,
        f"Today {alone} would find a primary service at night only on Class A stations. Of those with no primary "
        f"service, {skywave} can receive a Class A's skywave, and {none} cannot.",
        Sheet(
            "People at night today" + ", in the states where most rely on Class A" * bool(found[1:]),
            ("state", *_ONLY_CLASS_A),
            cells,
            docket.people_rows,
        ),
        "Each person counts once. FM service is not counted.",
    )


def listeners_questions(docket: Docket) -> Iterator[Question]:
    yield from (_new_service(docket), _lost_service(docket))
    if class_a := docket.rows("SELECT DISTINCT basis, caveat FROM class_a_impact"):
        yield from (_paper_and_real(docket, class_a), _listenable_level(docket, class_a))
    if docket.counts_each_once:
        yield _only_class_a(docket)
