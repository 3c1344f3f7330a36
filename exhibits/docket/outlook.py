"""Nighttime gains and losses over many stations. These open both a run's summary and the docket exhibit."""

from functools import cached_property, partial

from am_study import Row
from am_study.run.selection import Answers
from exhibits.text.cases import Cases, case_title
from exhibits.text.listening import DEFAULT_GRADE_DB
from exhibits.text.outcomes import largest, outcomes
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, formatted_number
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped, percent, sentences

GAIN = "gain_any_primary"
LOSS = "lose_any_primary"
SKYWAVE_LOSS = "lose_any_secondary"

# Where people cannot be counted once, these sums over the stations take the place of the counts.
_LISTENER_COLUMNS = {
    GAIN: "listeners_gained",
    LOSS: "primary_listeners_lost",
    SKYWAVE_LOSS: "secondary_listeners_lost",
}


class Outlook:
    """The nighttime figures for the selected stations. Each is read from `answers` on demand."""

    def __init__(self, cases: Cases, words: RunWords, answers: Answers) -> None:
        self.cases = cases
        self.words = words
        self.proposals = words.proposals
        self._answers = answers
        coverage = answers["population_coverage"]
        self._uncounted = [row["call_sign"] for row in coverage if not row["is_counted"]]
        # This is false if there are no population data for any of the selected stations.
        self.has_population = not self._uncounted or len(self._uncounted) < len(coverage)

    @property
    def source_rows(self) -> list[Row]:
        """The rows of population counts by proposal and case, or of listener counts if people cannot be counted
        once.
        """
        return self._answers.of_area("gains_by_case", "gains_by_state") or self._answers["listeners_by_case"]

    @property
    def hours_heard(self) -> list[Row]:
        """The shares of hours, by scenario and case. Empty unless each person can be counted once."""
        return self._answers.of_area("hours_heard_by_case", "hours_heard_by_state")

    def gainers(self, scenario: str, kind: str = "stations") -> Spread:
        """Count the stations that gain power. `kind` is "stations" or "daytimers"."""
        return self.cases.spread(
            self._answers["gains_by_case"], f"{kind}_that_gain", "stations", scenario=scenario
        )

    def median_w(self, scenario: str) -> Spread:
        """Return the median power of the daytimers that gain."""
        return self.cases.spread(self._answers["gains_by_case"], "median_daytimer_w", "W", scenario=scenario)

    def people(self, scenario: str, column: str) -> Spread:
        """Return a count of people, or the corresponding count of listeners if people cannot be counted once."""
        rows = self.source_rows
        if not self._answers.counts_each_once:
            return self.cases.spread(rows, _LISTENER_COLUMNS[column], "listeners", scenario=scenario)
        return self.cases.spread(rows, column, "people", scenario=scenario)

    @cached_property
    def _skywave_hours(self) -> list[Row]:
        return [
            row | {"lost": -row["change_points"]}
            for row in self.hours_heard
            if (row["service"], row["grade_db"]) == ("skywave", DEFAULT_GRADE_DB)
        ]

    @property
    def has_hours(self) -> bool:
        """Whether any proposal reduces the hours of skywave listening by enough to show."""
        return any(row["lost"] >= 0.05 for row in self._skywave_hours)

    def hours(self, scenario: str, column: str = "lost") -> Spread:
        """Return the share of hours in which the average person's best skywave signal is clear, or the points lost."""
        return self.cases.spread(self._skywave_hours, column, "people", scenario=scenario)

    def hours_lost(self, scenario: str) -> FormattedNumber:
        lost = self.hours(scenario)
        # Adding zero turns -0.0 into 0.0.
        low, base, high = (f"{round(points, 1) + 0:g}" for points in (lost.low, lost.base, lost.high))
        return formatted_number(lost.base, f"{base} ({low}-{high})" if low != high else base, low != high)

    def _balance(self, scenario: str, case: str) -> str:
        gained, lost = (self.people(scenario, column).by_case[case] for column in (GAIN, LOSS))
        if gained > lost:
            return "more gain"
        if lost > gained:
            return "more lose"
        return "neither side is larger"

    def _exceptions(self, scenario: str) -> list[Row]:
        """Return the cases that disagree with the primary case on whether more people lose than gain."""
        return self.cases.exceptions(lambda case: self._balance(scenario, case) == "more lose")

    def who_gains(self, brief: bool = False) -> str:
        """Return the sentence on how many daytimers would gain nighttime power."""
        largest_gain = largest(self.words, lambda name: self.gainers(name, "daytimers"))
        gain_in_every_case = {
            row["scenario"]: row["daytimers_in_every_case"] for row in self._answers["range_of_cases"]
        }
        return sentence(
            "docket.gainers",
            brief=brief,
            daytimers=max(row["daytimers"] for row in self._answers["gains_by_case"]),
            most=largest_gain,
            sure=min(gain_in_every_case.get(name, 0) for name in largest_gain.names),
            stations=largest(self.words, self.gainers),
        )

    def _hours_facts(self) -> Row | None:
        if not self.has_hours:
            return None
        proposals_by_share = grouped(
            self.proposals, lambda name: percent(self.hours(name, "share_after").base)
        )
        worst = max(proposals_by_share.values(), key=lambda names: self.hours(names[0]).base)
        today, proposed = (
            percent(self.hours(worst[0], f"share_{when}").base) for when in ("before", "after")
        )
        return (
            {"today": today, "after": proposed, "under": self.words.under(worst)}
            if today != proposed
            else None
        )

    def balance(self, brief: bool = False) -> str:
        """State whether more people gain than lose, and whether that holds in every case."""
        flips = {name: cases for name in self.proposals if (cases := self._exceptions(name))}
        verdicts = grouped(self.proposals, lambda name: self._balance(name, self.cases.primary_name))
        more_gain, more_lose = (verdicts.get(verdict) for verdict in ("more gain", "more lose"))
        return sentence(
            "docket.balance",
            brief=brief and len(verdicts) == 1,
            words=self.words,
            more_gain=more_gain and self.words.under(more_gain, "and"),
            more_lose=more_lose and self.words.under(more_lose, "and"),
            flips=flips and self.words.under(list(flips)),
            all_flip=len(flips) == len(self.proposals),
            choices=list(dict.fromkeys(case["choice"] for cases in flips.values() for case in cases)),
        )

    def gain_and_loss_facts(self) -> Row:
        """Return the template variables for the largest gain, and the largest loss among the proposals with that
        gain.
        """
        gain = largest(self.words, partial(self.people, column=GAIN))
        return {
            "gain": gain.figure,
            "loss": outcomes(self.words, partial(self.people, column=LOSS), gain.names)[0],
            "skywave": largest(self.words, partial(self.people, column=SKYWAVE_LOSS)),
            "hours": self._hours_facts(),
        }

    def describe_listeners(self) -> str:
        """Return the sentences on how many people would gain and lose service."""
        if not self.has_population:
            return self.unknown_audiences()
        text = sentence("docket.listeners", balance=self.balance(), **self.gain_and_loss_facts())
        # A total for an area is complete for that area. A sum over stations leaves these out.
        return text if self._answers.counts_each_once else sentences(text, self.unknown_audiences())

    def unknown_audiences(self) -> str:
        """Name the selected stations that have no population data, or return "" if there are none."""
        return sentence("docket.unknown_audiences", calls=self._uncounted, is_all=not self.has_population)

    def flips(self) -> str:
        """Describe the cases that reverse the balance between people who gain and people who lose."""
        groups = grouped(
            filter(self._exceptions, self.proposals),
            lambda name: (self._balance(name, self.cases.primary_name), repr(self._exceptions(name))),
        )
        flips = [
            (
                self.words.under(names),
                primary_balance,
                "not" if primary_balance == "more lose" else "more lose",
                self._exceptions(names[0]),
            )
            for (primary_balance, _), names in groups.items()
        ]
        return sentence("docket.flips", words=self.words, flips=flips)

    def by_case(self) -> ResultSheet:
        cells: list[list[Cell]] = [
            [
                name,
                case_title(case),
                *(int(self.gainers(name, kind).by_case[case]) for kind in ("daytimers", "stations")),
                *(int(self.people(name, column).by_case[case]) for column in (GAIN, LOSS, SKYWAVE_LOSS)),
                self._balance(name, case),
            ]
            for name in self.proposals
            for case in self.cases.names
        ]
        header = (
            "scenario",
            "case",
            "daytimers that gain",
            "stations that gain",
            "people who gain a local service",
            "people who lose one",
            "people who lose a skywave",
            "on balance",
        )
        # Without population data, only the counts of stations are known.
        width = len(header) if self.has_population else header.index("stations that gain") + 1
        return ResultSheet(
            "Night gains and losses by case", header[:width], [row[:width] for row in cells], self.source_rows
        )
