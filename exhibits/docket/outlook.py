"""Who gains and who loses at night, over many stations. It opens a run's headline and the docket's exhibit."""

from collections.abc import Callable, Sequence
from functools import partial

from exhibits.text.cases import AUDIENCES, NIGHT_GAINS, RANGED_GAINS, Cases, Spread, in_every_case
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import counted, grouped, sentences
from warehouse.store import Row

GAIN, LOSS, SKYWAVE_LOSS = "gain_any_primary", "lose_any_primary", "lose_any_secondary"

NATION = "FROM " + in_every_case("FROM net_service WHERE level = 'nation'", "service_cases")
STATES = "FROM " + in_every_case("FROM net_service WHERE level = 'state'", "state_service_cases")
# For a channel or a licensee there is no count that takes each person once.
BY_STATION = f"""SELECT scenario, case_name, sum(population_together)::BIGINT AS {GAIN},
    sum(population_lost) FILTER (service = 'primary')::BIGINT AS {LOSS},
    sum(population_lost) FILTER (service = 'secondary')::BIGINT AS {SKYWAVE_LOSS}
    FROM {AUDIENCES} GROUP BY ALL"""

_GAINERS = f"""SELECT scenario, case_name, count(*) FILTER (gains) AS stations,
    count(*) FILTER (gains AND is_daytimer) AS daytimers FROM {NIGHT_GAINS} GROUP BY ALL"""
_SURE_GAINERS = f"""SELECT scenario, count(*) FILTER (gains_in_every_case) AS stations,
    count(*) FILTER (gains_in_every_case AND is_daytimer) AS daytimers FROM {RANGED_GAINS} GROUP BY ALL"""


def _gainers_words(stations: int, daytimers: int) -> str:
    return f"{counted(stations, 'station')} ({counted(daytimers, 'daytimer')})" if stations else "no station"


class Outlook:
    """`select` runs a query over the stations in view, and `people` holds the counts by scenario and case."""

    def __init__(
        self, cases: Cases, words: RunWords, select: Callable[[str], list[Row]], people: Sequence[Row]
    ) -> None:
        self.cases, self.words, self.proposals, self.found = cases, words, words.proposals, people
        self._gainers = select(_GAINERS)
        self._sure = {row["scenario"]: row for row in select(_SURE_GAINERS)}

    def gainers(self, scenario: str, column: str = "stations") -> Spread:
        return self.cases.spread(self._gainers, column, "stations", scenario=scenario)

    def people(self, scenario: str, column: str) -> Spread:
        return self.cases.spread(self.found, column, "people", scenario=scenario)

    def findings(self) -> dict[str, list[str]]:
        """Sentences under their headings: what holds in every case, the range and what drives it, and what flips."""
        drivers = self.cases.drivers(
            {
                words: [self.people(name, column) for name in self.proposals]
                for words, column in (("gains", GAIN), ("losses", LOSS), ("skywave losses", SKYWAVE_LOSS))
            }
        ) or self.cases.drivers({"stations": map(self.gainers, self.proposals)})
        findings = {
            "What holds in every case": [
                *map(self._what_holds, self.proposals),
                self.words.baseline_warning,
            ],
            "The range": [self.cases.explanation, *map(self._range, self.proposals), drivers],
            "What flips": self._flips(),
        }
        return {heading: list(filter(None, each)) for heading, each in findings.items() if each}

    def in_brief(self) -> list[str]:
        """A sentence for each proposal, whose ranges hold in every case; then what flips, and what drives them."""
        by_proposal = [
            f"Under {self.words.name(name)}, {self.gainers(name).span} could raise night power; "
            f"{self.people(name, GAIN).span} would gain a primary (groundwave) service, "
            f"{self.people(name, LOSS).span} would lose one, and {self.people(name, SKYWAVE_LOSS).span} would "
            "lose a distant skywave service."
            for name in self.proposals
        ]
        flips = [name for name in self.proposals if self.cases.flip(partial(self._balance, name))]
        flip = (
            f"Whether more people gain than lose depends on the case {self.words.under(flips, 'and')}."
            * bool(flips)
        )
        driver = self.cases.drivers({"losses": [self.people(name, LOSS) for name in self.proposals]})
        count = len(self.cases.names)
        ranges = f"Each range holds in all {count} cases, or fair readings of the rules." if count > 1 else ""
        return [
            *by_proposal,
            sentences(
                ranges,
                self.words.lead_note,
                flip,
                driver.replace("most is", "most for losses is"),
                self.words.baseline_warning,
            ),
        ]

    def _balance(self, scenario: str, case: str) -> str:
        gained, lost = (self.people(scenario, column).by_case[case] for column in (GAIN, LOSS))
        return "more gain" if gained > lost else "more lose" if lost > gained else "neither side is larger"

    def _what_holds(self, scenario: str) -> str:
        sure = self._sure.get(scenario, {"stations": 0, "daytimers": 0})
        gained, lost, skywave = (self.people(scenario, column) for column in (GAIN, LOSS, SKYWAVE_LOSS))
        if sure["stations"] or not self.gainers(scenario).high:
            who = "the same " * (sure["stations"] > 1) + _gainers_words(sure["stations"], sure["daytimers"])
            holds = [f"{who} could raise night power"]
        else:
            holds = ["no one station is sure to gain night power"]
        # A bound of nothing says nothing, unless it is the whole range.
        service = "a night primary service"
        for people, verb in ((gained, "gain"), (lost, "lose")):
            if people.low or not people.high:
                holds.append(f"{people.at_least} would {verb} {service}")
                service = "one"
        holds += [f"{skywave.at_least} would lose a skywave service"] * bool(skywave.low)
        balances = {self._balance(scenario, case) for case in self.cases.names}
        holds += ["more gain a primary service than lose one"] * (balances == {"more gain"})
        holds += ["more lose a primary service than gain one"] * (balances == {"more lose"})
        return f"Under {self.words.name(scenario)}, {'; '.join(holds)}."

    def _range(self, scenario: str) -> str:
        gained, lost, skywave = (self.people(scenario, column) for column in (GAIN, LOSS, SKYWAVE_LOSS))
        return (
            f"Under {self.words.name(scenario)}, {gained.span} would gain, {lost.span} would lose, and "
            f"{skywave.span} would lose a skywave service."
        )

    def _flips(self) -> list[str]:
        questions: dict[str, Callable[[str, str], str]] = {
            "Whether any station gains night power": lambda scenario, case: (
                "some do" if self.gainers(scenario).by_case[case] else "none does"
            ),
            "Whether more people gain a primary service than lose one": self._balance,
        }
        flips = []
        for question, outcome in questions.items():
            flip_of = {name: self.cases.flip(partial(outcome, name)) for name in self.proposals}
            if alike := grouped(filter(flip_of.get, flip_of), flip_of.get):
                flips.append(f"{question} depends on the case.")
                flips += [f"Under {self.words.names(names)}, {flip}." for flip, names in alike.items()]
        skywave = {name: self.people(name, SKYWAVE_LOSS) for name in self.proposals}
        if sometimes := [name for name, lost in skywave.items() if lost.high and not lost.low]:
            flips.append(
                f"A skywave service is lost in some cases and not in others {self.words.under(sometimes, 'and')}."
            )
        return flips

    def by_case(self) -> Sheet:
        cells: list[list[Cell]] = [
            [
                name,
                case,
                *(int(self.gainers(name, kind).by_case[case]) for kind in ("daytimers", "stations")),
                *(int(self.people(name, column).by_case[case]) for column in (GAIN, LOSS, SKYWAVE_LOSS)),
                self._balance(name, case),
            ]
            for name in self.proposals
            for case in self.cases.names
        ]
        header = (
            *("scenario", "case", "daytimers that gain", "stations that gain", "people who gain primary"),
            *("people who lose primary", "people who lose skywave", "on balance"),
        )
        return Sheet("Night gains and losses by case", header, cells, self.found)
