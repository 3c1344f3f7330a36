"""The power that a Class B, C or D station could use, and the listeners that it would gain and lose."""

from collections.abc import Sequence
from itertools import product

from am_study import Row, Station
from exhibits.station.alerts import alerts_lost, describe_entry_point
from exhibits.station.first_table import ScenarioTable
from exhibits.station.losses import loss_rows, losses_caused
from exhibits.station.lost_listeners import StationFigures, losses_in_words, losses_of, lost_figures
from exhibits.station.tables import StationTables
from exhibits.text.outcomes import ProposalOutcome, outcomes
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ResultSheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import PERIODS, WHEN, sentences, single_tower_title, watts


def _powers(rows: Sequence[Row], column: str) -> dict[str, Spread]:
    return {
        row["scenario"]: without_cases(row[column], "W", row.get("licensed_w"))
        for row in rows
        if row[column] is not None
    }


class LocalAnswer:
    """Builds the sentences and tables that summarize a Class B, C or D station."""

    def __init__(self, tables: StationTables, station: Station) -> None:
        self._tables = tables
        self._station = station
        self._call = station.call_sign
        self._cases = tables.results.cases
        self._words = tables.words
        self._night = {row["scenario"]: row for row in tables.night().source_rows}
        self._day = tables.day().source_rows
        self._licensed_w = self._night["current"]["licensed_night_w"] if self._night else station.night_w
        self._capped = {
            name: row for name, row in self._night.items() if row["binding_rule"] == "assumed_cap"
        }
        self._powers, self._gains, self._audiences = map(
            tables.select, ("night_cases", "night_case_gains", "audience_cases")
        )
        self._losses = losses_of(tables)

    # Figures by case.

    def _permitted_w(self, scenario: str) -> Spread:
        return self._cases.spread(self._powers, "permitted_w", "W", scenario=scenario)

    def _usable_w(self, scenario: str) -> Spread:
        """Return the greater of the permitted and the licensed power, because a license is never reduced."""
        by_case = self._permitted_w(scenario).by_case
        usable_w = {case: max(power_w, self._licensed_w or 0.0) for case, power_w in by_case.items()}
        return self._cases.of(usable_w, "W", exact=self._licensed_w)

    def _gains_in(self, scenario: str) -> dict[str, bool]:
        return {row["case_name"]: row["gains"] for row in self._gains if row["scenario"] == scenario}

    def _people(self, scenario: str, column: str = "population_alone") -> Spread:
        return self._cases.spread(self._audiences, column, "people", scenario=scenario)

    # Sentences.

    def _proposals_with_a_night_gain(self) -> list[str]:
        return [name for name in self._words.proposals if self._gains_in(name).get(self._cases.primary_name)]

    def night_finding(self) -> str:
        """Describe the nighttime power under each proposal, and what limits it."""
        gains = outcomes(self._words, self._usable_w, self._proposals_with_a_night_gain())
        return sentences(*self._at_night(gains), self._assumed_cap())

    def findings(self) -> list[str]:
        """Return the summary paragraphs. A nighttime gain comes first; without one, any loss comes first."""
        power = sentences(self.night_finding(), self._by_day())
        lost = sentences(
            *losses_in_words(self._tables, self._call, self._losses),
            alerts_lost(self._tables, self._station),
        )
        entry_point = describe_entry_point(self._tables, self._station)
        if lost and not self._proposals_with_a_night_gain():
            return [lost, sentences(power, entry_point)]
        return [power, sentences(lost, entry_point)]

    def _at_night(self, gains: Sequence[ProposalOutcome]) -> list[str]:
        licensed = watts(self._licensed_w or None, "")
        if self._station.station_class == "C" and not self._night:
            is_at_cap = self._station.is_at_class_c_night_cap
            return [sentence("station.class_c", call=self._call, night=licensed, is_at_cap=is_at_cap)]
        if not self._night:
            return [sentence("station.no_night_study", call=self._call)]
        facts = {
            "call": self._call,
            "one_tower": "night" in self._tables.unknown_arrays,
            "words": self._words,
        }
        if not self._words.proposals:
            return [self._limiting_factor("current", subject=self._call)]
        if gains:
            # Name the two largest gains, in the notice's order. The table shows any others.
            named = sorted(gains[:2], key=lambda gain: self._words.proposals.index(gain.names[0]))
            is_uncertain = any(
                not all(self._gains_in(name).values()) for gain in named for name in gain.names
            )
            text = sentence(
                "station.night_gain", gains=named, licensed=licensed, not_sure=is_uncertain, **facts
            )
            return [text, self._limiting_factor(gains[0].names[0])]
        possible = [name for name in self._words.proposals if any(self._gains_in(name).values())]
        possible_gain = max(
            outcomes(self._words, self._usable_w, possible),
            key=lambda outcome: outcome.figure.high,
            default=None,
        )
        under = self._words.under(self._words.proposals)
        text = sentence(
            "station.no_night_gain",
            under=under,
            maybe=possible_gain,
            **facts,
        )
        return [text, self._limiting_factor(self._words.proposals[-1])]

    def _limiting_factor(self, scenario: str, subject: str = "") -> str:
        """Describe the power that today's rules allow, and what limits the power under `scenario`."""
        power_row = self._night[scenario]
        rule = power_row["binding_rule"]
        if scenario in self._capped:
            limit_clause = ""
        else:
            limit_clause = self._words.rules[rule]["clause"] or f"held to {self._words.set_by(power_row)}"
        return sentence(
            "station.night_today",
            call=self._call,
            subject=subject,
            one_tower="night" in self._tables.unknown_arrays,
            today=self._usable_w("current"),
            license_stands=(self._licensed_w or 0) > self._permitted_w("current").base,
            is_gain_possible=any(row["gains"] for row in self._gains),
            holder=power_row["binding_call_sign"] and self._words.station(power_row, "binding", "night"),
            by_treaty=self._words.is_treaty(rule),
            is_capped_today="current" in self._capped,
            held_by=limit_clause,
        )

    def _assumed_cap(self) -> str:
        """State where the study's assumed cap sets the power, and what the rules would allow without it."""
        if not self._capped:
            return ""
        limits = _powers(list(self._capped.values()), "rules_limit_w")
        return sentence(
            "station.assumed_cap",
            call=self._call,
            under=self._words.under(list(self._capped)),
            cap=watts(next(iter(self._capped.values()))["cap_w"]),
            limits=outcomes(self._words, limits.__getitem__, list(limits))[::-1],
        )

    def _by_day(self) -> str:
        if not self._day:
            return ""
        powers = _powers(self._day, "permitted_w")
        current = self._day[0]
        gains = outcomes(
            self._words, powers.__getitem__, [row["scenario"] for row in self._day if row["gains"]]
        )
        return sentence(
            "station.day_gain",
            call=self._call,
            words=self._words,
            one_tower="day" in self._tables.unknown_arrays,
            licensed=watts(current["licensed_w"]),
            gain=gains[0] if gains else None,
            today=powers["current"] if current["permitted_w"] >= current["licensed_w"] + 1 else None,
        )

    # Tables.

    def _newly_served(self, period: str) -> tuple[dict[str, Spread], list[Row]]:
        """Return the people newly served under each proposal, and the source rows.

        Daytime counts use the powers that could all be licensed at once, if the run calculated them.
        """
        rows = self._tables.select("service_gains", f"period = '{period}' AND scenario <> 'current'")
        if period == "night":
            return {row["scenario"]: self._people(row["scenario"]) for row in rows}, rows
        column = "population_together" if any(row["together_w"] for row in self._day) else "population_alone"
        return {row["scenario"]: without_cases(row[column] or 0, "people") for row in rows}, rows

    def figures(self) -> StationFigures:
        """Return the figures that appear in the station's first table."""
        return lost_figures(self._losses) | {
            ("night", "power"): {name: self._usable_w(name) for name in self._words.scenarios},
            ("day", "power"): _powers(self._day, "permitted_w"),
            **{(period, "gained"): self._newly_served(period)[0] for period in ("night", "day")},
        }

    def table(self) -> ResultSheet:
        table = ScenarioTable(self._tables)
        night = [*self._night.values(), *self._cases.caveats]
        powers = {name: self._usable_w(name) for name in self._words.scenarios}
        table.add("Night power, W", "night" if self._night else "", powers, night if self._night else [])
        table.add("People gained at night", "night", *self._newly_served("night"))
        table.add_losses(self._losses, "night")
        alone, together = (_powers(self._day, column) for column in ("permitted_w", "together_w"))
        table.add("Day power, W", "day", alone, self._day)
        if any(figure.bare != alone[name].bare for name, figure in together.items()):
            table.add("if all rise at once", "day", together, [])
        table.add("People gained by day", "day", *self._newly_served("day"))
        table.add_losses(self._losses, "day", "critical_hours")
        return table.sheet("Today's rules against each proposal")

    def other_periods(self) -> ResultSheet:
        table = ScenarioTable(self._tables)
        critical = self._tables.critical_hours().source_rows
        table.add("Power in critical hours, W", "critical_hours", _powers(critical, "permitted_w"), critical)
        table.add("People gained in critical hours", "critical_hours", *self._newly_served("critical_hours"))
        for period in ("presunrise", "postsunset"):
            rows = self._tables.select("twilight_power", f"month = 12 AND period = '{period}'")
            table.add(f"December {period} power, W", "day", _powers(rows, "usable_w"), rows)
        caused = losses_caused(self._tables)
        own_losses = loss_rows(self._tables)
        for period, (service, label) in product(
            PERIODS, (("primary", "Other stations'"), ("secondary", "Skywave"))
        ):
            figures = {
                name: without_cases(caused.get((name, period, service), 0), "people")
                for name in self._words.proposals
            }
            table.add(
                f"{label} loss {WHEN[period]}",
                period,
                figures,
                [row for row in own_losses if row["period"] == period],
            )
        return table.sheet("Other periods, and what others lose")

    def by_case(self) -> list[ResultSheet]:
        """Return a table for each figure that differs between cases."""
        proposals = self._words.proposals
        figures = {
            "Night power by case, W": {name: self._usable_w(name) for name in self._words.scenarios},
            "People gained at night, by case": {name: self._people(name) for name in proposals},
            "People lost at night, by case": {
                name: self._people(name, "population_lost") for name in proposals
            },
        }
        return [
            self._cases.table(
                single_tower_title(title, self._tables.unknown_arrays, "night"),
                {self._words.title(name): spread for name, spread in columns.items()},
            )
            for title, columns in figures.items()
            if any(spread.varies for spread in columns.values())
        ]
