"""Gains and losses over many stations. These open a run's report, the site and the docket exhibit."""

from collections.abc import Callable
from functools import partial

from am_study import Row
from am_study.run.selection import Answers
from exhibits.docket.by_proposal import ByProposal, featured, in_reading_order
from exhibits.text.cases import Cases, case_title, condition
from exhibits.text.extent import Extent
from exhibits.text.listening import DEFAULT_GRADE_DB
from exhibits.text.outcomes import outcomes
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import formatted_number
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread, Unit, without_cases
from exhibits.text.wording import WHEN, grouped, sentences

GAIN = "gain_any_primary"
LOSS = "lose_any_primary"

_PEOPLE_COLUMNS = {GAIN: "people_gaining", LOSS: "people_losing"}
_LISTENER_COLUMNS = {GAIN: "listeners_gained", LOSS: "listeners_lost"}


class Outlook:
    """The figures for the selected stations, which are for the night unless a period is given.

    Each is read from `answers` on demand, so that a question can name the queries that it used.
    """

    def __init__(self, cases: Cases, words: RunWords, answers: Answers) -> None:
        self.cases = cases
        self.words = words
        self.proposals = in_reading_order(words.proposals)
        self.featured = featured(words.proposals)
        self._answers = answers
        coverage = answers["population_coverage"]
        self._uncounted = [row["call_sign"] for row in coverage if not row["is_counted"]]
        # This is false if there are no population data for any of the selected stations.
        self.has_population = not self._uncounted or len(self._uncounted) < len(coverage)

    def each(self, figure: Callable[[str], Spread]) -> ByProposal:
        return ByProposal.of(self.words, figure)

    def most_affecting(self, figure: Callable[[str], float]) -> str:
        """Return the featured proposal with the largest figure. In a tie, it is the later one."""
        return max(reversed(self.featured), key=figure)

    def _sum(self, rows: list[Row], column: str, unit: Unit, period: str, **filters: object) -> Spread:
        figure = self.cases.spread(rows, column, unit, period=period, **filters)
        return figure if period == "night" else without_cases(figure.base, unit)

    def stations(
        self, scenario: str, column: str = "stations_gaining", period: str = "night", **filters: object
    ) -> Spread:
        """Count stations by a column of the query `stations_by_proposal`, over the rows that match `filters`."""
        rows = self._answers["stations_by_proposal"]
        return self._sum(rows, column, "stations", period, scenario=scenario, **filters)

    def listeners(self, scenario: str, column: str, period: str = "night", **filters: object) -> Spread:
        """Sum a column of the query `stations_by_proposal` that counts a person once for each station."""
        rows = self._answers["stations_by_proposal"]
        return self._sum(rows, column, "listeners", period, scenario=scenario, **filters)

    def count(self, period: str = "night", **filters: object) -> int:
        """Count the selected stations that match `filters`."""
        return int(self.stations("current", "stations", period, **filters).base)

    def gainers(self, scenario: str, kind: str = "stations") -> Spread:
        """Count the stations that gain power. `kind` is "stations" or "daytimers"."""
        if kind == "daytimers":
            return self.stations(scenario, is_daytimer=True)
        return self.stations(scenario)

    def median_w(self, scenario: str) -> Spread:
        """Return the median power of the daytimers that gain."""
        return self.cases.spread(self._answers["gains_by_case"], "median_daytimer_w", "W", scenario=scenario)

    def skywave_lost(self, scenario: str, antenna_known: bool = True) -> Spread:
        """Return the fall in the Class A stations' listeners in an average nighttime hour, at 20 dB."""
        return self.listeners(scenario, "skywave_listeners_lost", antenna_known=antenna_known)

    def includes_rollback(self, scenario: str) -> bool:
        rows = self._answers["stations_by_proposal"]
        return any(row["rss_rollback"] for row in rows if row["scenario"] == scenario)

    @property
    def source_rows(self) -> list[Row]:
        """The rows that count the area's people. There are none unless each person can be counted once."""
        if not self._answers.counts_each_once:
            return []
        state = self._answers.selection.state
        return [
            row for row in self._answers["people_by_proposal"] if row["state"] == (state and state.upper())
        ]

    def people(self, scenario: str, column: str, period: str = "night") -> Spread:
        """Count the people who gain or lose, or the stations' listeners if people cannot be counted once.

        For an area at night, `column` may also be any column of the query `gains_by_state`.
        """
        if not self._answers.counts_each_once:
            return self.listeners(scenario, _LISTENER_COLUMNS[column], period)
        if column in _PEOPLE_COLUMNS:
            return self._sum(self.source_rows, _PEOPLE_COLUMNS[column], "people", period, scenario=scenario)
        rows = self._answers.of_area("gains_by_case", "gains_by_state")
        return self.cases.spread(rows, column, "people", scenario=scenario)

    def _headline(self, scenario: str, column: str) -> Spread:
        """Return an area's people, or else the listeners of the stations with known antennas, if there are any."""
        if self._answers.counts_each_once or not self.count(antenna_known=True):
            return self.people(scenario, column)
        return self.listeners(scenario, _LISTENER_COLUMNS[column], antenna_known=True)

    @property
    def hours_heard(self) -> list[Row]:
        """The shares of hours, by scenario and case. Empty unless each person can be counted once."""
        return self._answers.of_area("hours_heard_by_case", "hours_heard_by_state")

    def hours(self, scenario: str, column: str = "share_after", service: str = "skywave") -> Spread:
        """Return the share of hours in which the average person's best signal of one kind is clear."""
        return self.cases.spread(
            self.hours_heard, column, "people", scenario=scenario, service=service, grade_db=DEFAULT_GRADE_DB
        )

    def who_gains(self, brief: bool = False) -> str:
        """Return the sentence on how many daytimers would gain nighttime power."""
        most = outcomes(self.words, partial(self.gainers, kind="daytimers"), self.featured)[0]
        always = {row["scenario"]: row["daytimers_in_every_case"] for row in self._answers["range_of_cases"]}
        return sentence(
            "docket.gainers",
            brief=brief,
            daytimers=self.count(is_daytimer=True),
            most=most,
            in_every_case=min(always.get(name, 0) for name in most.names),
            stations=self.each(self.gainers),
        )

    def _nets(self, scenario: str) -> dict[str, float]:
        gained, lost = (self._headline(scenario, column).by_case for column in (GAIN, LOSS))
        return {case: gained[case] - lost[case] for case in self.cases.names}

    def _reversals(self, scenario: str) -> dict[str, float]:
        """Return the net result in each case that has the opposite sign from the primary case's."""
        nets = self._nets(scenario)
        return {case: net for case, net in nets.items() if net * nets[self.cases.primary_name] < 0}

    def balance(self, brief: bool = False) -> str:
        """State whether more people gain than lose, and give the assumption that reverses that most, if any does."""
        nets = {name: self._nets(name)[self.cases.primary_name] for name in self.featured}
        by_sign = grouped((name for name in nets if nets[name]), lambda name: nets[name] > 0)
        reversals = [(case, name, net) for name in nets for case, net in self._reversals(name).items()]
        case, _, largest = max(reversals, key=lambda each: abs(each[2]), default=("", "", 0))
        return sentence(
            "docket.balance",
            brief=brief,
            noun="people" if self._answers.counts_each_once else "listeners",
            is_split=not self._answers.counts_each_once and self._is_split("night"),
            results=[(is_gain, self.words.under(names, "and")) for is_gain, names in by_sign.items()],
            has_cases=len(self.cases.names) > 1,
            condition=case and condition(self.words.run, case),
            becomes_gain=largest > 0,
            reversed=[
                (abs(net), self.words.under([name]))
                for each_case, name, net in reversals
                if each_case == case and net * largest > 0
            ],
        )

    def _is_split(self, period: str) -> bool:
        """Return whether the selection has both known antennas and stations modeled as a single tower."""
        return all(self.count(period, antenna_known=is_known) for is_known in (True, False))

    def _pairs(self, gain: Callable[[str], Spread], loss: Callable[[str], Spread]) -> list[Row]:
        groups = grouped(self.featured, lambda name: (gain(name).bare, loss(name).bare))
        return [
            {"under": self.words.under(names), "gain": gain(names[0]), "loss": loss(names[0])}
            for names in groups.values()
        ]

    def gains_and_losses(self, period: str) -> str:
        """State how many people, or how many of the stations' listeners, would gain and lose primary service."""
        if self._answers.counts_each_once:
            gain, loss = (partial(self.people, column=column, period=period) for column in (GAIN, LOSS))
            return sentence(
                "docket.people", when=WHEN[period], state=self._state_name, results=self._pairs(gain, loss)
            )
        results = {
            is_known: self._pairs(
                partial(self.listeners, column="listeners_gained", period=period, antenna_known=is_known),
                partial(self.listeners, column="listeners_lost", period=period, antenna_known=is_known),
            )
            for is_known in (True, False)
            if self.count(period, antenna_known=is_known)
        }
        if True in results and not any(
            each["gain"].base or each["loss"].base for each in results.get(False, ())
        ):
            results = {True: results[True]}
        facts = {"when": WHEN[period], "is_split": len(results) > 1}
        return sentences(
            *(
                sentence("docket.listeners", is_known=key, results=each, **facts)
                for key, each in results.items()
            )
        )

    @property
    def _state_name(self) -> str:
        state = self._answers.selection.state
        return self.words.place.state(state) if state else ""

    def skywave_in_words(self) -> str:
        """State the Class A stations' loss of skywave listeners. It is empty if they have none today."""
        known_today, single_tower_today = (
            self.listeners("current", "skywave_listeners_today", antenna_known=is_known)
            for is_known in (True, False)
        )
        return sentence(
            "docket.skywave",
            state=self._state_name,
            known_today=known_today,
            known=self.each(self.skywave_lost),
            single_tower_today=single_tower_today,
            single_tower=self.each(partial(self.skywave_lost, antenna_known=False)),
        )

    def describe_listeners(self) -> str:
        """Return the sentences on who would gain and lose service at night."""
        if not self.has_population:
            return self.unknown_audiences()
        # A total for an area is complete for that area. A sum over stations leaves out those without population data.
        omitted = "" if self._answers.counts_each_once else self.unknown_audiences()
        return sentences(self.gains_and_losses("night"), self.balance(), self.skywave_in_words(), omitted)

    def unknown_audiences(self) -> str:
        """Name the selected stations that have no population data, or return "" if there are none."""
        return sentence("docket.unknown_audiences", calls=self._uncounted, is_all=not self.has_population)

    def flips(self) -> str:
        """Name every case that reverses the balance between those who gain and those who lose."""
        groups = grouped(
            filter(self._reversals, self.proposals),
            lambda name: tuple((case, net > 0) for case, net in self._reversals(name).items()),
        )
        flips = [
            (self.words.under(names), cases[0][1], [condition(self.words.run, case) for case, _ in cases])
            for cases, names in groups.items()
        ]
        has_result = any(any(self._nets(name).values()) for name in self.proposals)
        return sentence("docket.flips", flips=flips) if has_result else ""

    def _sensitivity_columns(self) -> dict[str, Callable[[str], Spread]]:
        gained, lost = "People who gain primary service", "People who lose primary service"
        if not self._answers.counts_each_once:
            suffix = ", known antennas" if self._is_split("night") else ""
            gained, lost = f"Listeners gained{suffix}", f"Listeners lost{suffix}"
        columns: dict[str, Callable[[str], Spread]] = {
            "Daytimers that gain power": partial(self.gainers, kind="daytimers"),
            "Their median power (W)": self.median_w,
            "All stations that gain power": self.gainers,
            gained: partial(self._headline, column=GAIN),
            lost: partial(self._headline, column=LOSS),
            "Skywave listeners lost, known antennas": self.skywave_lost,
        }
        if Extent.of(self.words.run).is_whole_band:
            columns["Stations that lose alerts (14 dB)"] = lambda name: self.cases.spread(
                self._answers["alert_reliability_by_case"],
                "fall_below_half",
                "stations",
                scenario=name,
                grade_db=14,
            )
        return columns

    def by_case(self) -> ResultSheet:
        """Tabulate the main nighttime figures under each proposal in each case. A column of zeros is left out."""
        every_column = {
            heading: {name: figure(name) for name in self.proposals}
            for heading, figure in self._sensitivity_columns().items()
        }
        columns = {
            heading: figures
            for heading, figures in every_column.items()
            if any(each.high for each in figures.values())
        }
        cells: list[list[Cell]] = []
        for name in self.proposals if columns else ():
            spreads = [figures[name] for figures in columns.values()]
            for case in self.cases.names:
                values = [
                    formatted_number(each.by_case[case], each.number(each.by_case[case])) for each in spreads
                ]
                cells.append([self.words.title(name), case_title(case), *values])
        return ResultSheet(
            "Nighttime results in each case",
            ("Proposal", "Case", *columns),
            cells,
            [*self.source_rows, *self.cases.caveats],
        )
