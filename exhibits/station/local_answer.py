"""What a Class B, C or D station could run: what holds in every case, then the range."""

from collections.abc import Iterator, Sequence
from itertools import product

from exhibits.station.losses import loss_rows, losses_caused
from exhibits.station.tables import StationTables
from exhibits.text.cases import AUDIENCES, BASE, NIGHT_GAINS, NIGHT_POWERS, Spread, without_cases
from exhibits.text.sheet import RESTS_ON, Cell, Sheet
from exhibits.text.wording import (
    PERIODS,
    WHEN,
    basis_label,
    capitalised,
    grouped,
    listed,
    one_tower_title,
    sentences,
    watts,
)
from warehouse.store import Row

_OF_LOSSES = (
    "Losses are with every gainer on the air, and others' are the listeners that they lose to this station."
)


def _day_w(answer: Row, column: str = "permitted_w") -> str:
    return without_cases(answer[column] or answer["permitted_w"], "W", exact=answer["licensed_w"]).in_base


class LocalAnswer:
    """The sentences and tables of one Class B, C or D station's answer."""

    def __init__(self, tables: StationTables, station: Row) -> None:
        self._tables, self._call = tables, station["call_sign"]
        self._cases, self._words = tables.results.cases, tables.words
        self._night, self._day = {row["scenario"]: row for row in tables.night().found}, tables.day().found
        self._licensed_w = self._night["current"]["licensed_night_w"] if self._night else None
        self._powers, self._gains, self._audiences = map(
            tables.select, (NIGHT_POWERS, NIGHT_GAINS, AUDIENCES)
        )

    # Figures by case.

    def _permitted_w(self, scenario: str) -> Spread:
        return self._cases.spread(self._powers, "permitted_w", "W", scenario=scenario)

    def _usable_w(self, scenario: str) -> Spread:
        """A licence is never cut back."""
        by_case = self._permitted_w(scenario).by_case
        usable_w = {case: max(power_w, self._licensed_w or 0.0) for case, power_w in by_case.items()}
        return Spread(usable_w, "W", exact=self._licensed_w)

    def _gains_in(self, scenario: str) -> dict[str, bool]:
        return {row["case_name"]: row["gains"] for row in self._gains if row["scenario"] == scenario}

    def _people(self, scenario: str, column: str = "population_alone") -> Spread:
        return self._cases.spread(self._audiences, column, "people", scenario=scenario)

    # Sentences.

    def findings(self) -> list[str]:
        if not self._night:
            return [
                f"No scenario changes {self._call}'s night power, since no limit is prescribed for its class.",
                self._by_day(),
            ]
        licensed_w = self._licensed_w
        licence = f"is licensed for {watts(licensed_w)} at night" if licensed_w else "has no night power"
        # Proposals with the same answer share their sentences, as they often do on a regional channel.
        alike = grouped(self._words.proposals, lambda name: sentences(*self._under(name)))
        gainless, gaining = list[str](), list[str]()
        for outcome, names in alike.items():
            if outcome:
                gains = any(self._gains_in(names[0]).values())
                (gaining if gains else gainless).append(
                    f"Under {self._words.names(names, 'or')} {self._who()} {outcome}"
                )
        return [
            sentences(f"{self._call} {licence}.", *self._what_holds(), self._cases.explanation),
            sentences(*self._today(), *gainless),
            *gaining,
            self._by_day(),
        ]

    def _who(self, period: str = "night") -> str:
        return "the single tower" if period in self._tables.unknown_arrays else "it"

    def _held_by(self, scenario: str) -> str:
        answer = self._night[scenario]
        rule = answer["binding_rule"]
        if answer["binding_call_sign"] is None:
            return self._words.rules[rule]["clause"] or f"held to {self._words.set_by(answer)}"
        # The station that limits it today is described there, where it is first named.
        is_named = (
            scenario != "current"
            and answer["binding_facility_id"] == self._night["current"]["binding_facility_id"]
        )
        other = answer["binding_call_sign"] if is_named else self._words.station(answer, "binding", "night")
        return f"limited by {'treaty protection' if self._words.is_treaty(rule) else 'protection'} of {other}"

    def _what_holds(self) -> list[str]:
        outcomes = {name: set(self._gains_in(name).values()) for name in self._words.proposals}
        always, never, sometimes = (
            [name for name, found in outcomes.items() if found == wanted]
            for wanted in ({True}, {False}, {True, False})
        )
        rises = listed([f"{self._words.name(name)} (to {self._usable_w(name).at_least})" for name in always])
        holds = [f"gains night power under {rises}"] * bool(always)
        holds += [f"gains nothing at night {self._words.under(never)}"] * bool(never)
        return [
            f"In every case {self._who()} {', and '.join(holds)}." if holds else "",
            f"Whether {self._who()} gains {self._words.under(sometimes)} depends on the case."
            if sometimes
            else "",
        ]

    def _today(self) -> list[str]:
        power = self._permitted_w("current")
        if power.high < 1:
            allowed = "less than a watt, which is no service"
        else:
            allowed = f"{power.span} ({power.in_base} in {self._words.lead})" if power.varies else power.span
        stands = "A licence is never cut back, so the licensed power stands."
        return [
            f"Today's rules would allow {self._who()} {allowed}, {self._held_by('current')}.",
            stands if (self._licensed_w or 0) > power.base else "",
            "" if self._words.proposals else self._cases.drivers({"power": [power]}),
        ]

    def _under(self, scenario: str) -> list[str]:
        """The first sentence lacks its subject."""
        gains, power, people = self._gains_in(scenario), self._usable_w(scenario), self._people(scenario)
        gain_w = self._cases.spread(self._gains, "gain_w", "W", scenario=scenario)
        if not any(gains.values()):
            if gain_w.high <= -1:
                return [f"gains nothing at night: the most it could run falls to {power.span}."]
            return []
        reach = f"would newly serve {people.span}" if people.high else "would newly serve no one"
        flip = self._cases.flip(lambda case: "gains" if gains[case] else "gains nothing")
        if power.varies:
            could_run = [
                f"could run {power.span} at night; that {reach}.",
                f"In {self._words.lead} it keeps its licensed power."
                if power.base == self._licensed_w
                else f"{capitalised(self._words.lead)} gives {power.in_base}, {self._held_by(scenario)}.",
            ]
        else:
            gain = "" if gain_w.varies else f", a gain of {gain_w.span}"
            could_run = [f"could run {power.span} at night{gain}, {self._held_by(scenario)}; that {reach}."]
        moved = next((each for each in (power, people, gain_w) if each.varies), power)
        return [*could_run, f"It {flip}." if flip else "", self._cases.drivers({"power": [moved]})]

    def _by_day(self) -> str:
        if not self._day:
            return ""
        gaining = {row["scenario"]: row for row in self._day if (row["gain_w"] or 0) >= 1}
        better = grouped(gaining, lambda name: (_day_w(gaining[name]), _day_w(gaining[name], "together_w")))
        rises = "; ".join(
            f"{alone} {self._words.under(names)}"
            + f" ({together} if all gainers rise at once)" * (together != alone)
            for (alone, together), names in better.items()
        )
        now, held = (
            self._day[0],
            {row["scenario"]: row for row in self._day if (row["without_narba_w"] or 0) > row["permitted_w"]},
        )
        without_narba = grouped(held, lambda name: _day_w(held[name], "without_narba_w"))
        return sentences(
            f"By day {self._call if self._tables.unknown_arrays else 'it'} is licensed for "
            f"{watts(now['licensed_w'])}, and today's rules would allow {self._who('day')} "
            f"{_day_w(now)}.",
            f"That would rise to {rises}." if better else "No proposal allows more." * bool(self._day[1:]),
            *(
                "Without the note to §73.21(b), which holds it toward the Bahamas and the Dominican Republic, "
                f"it would be {power} {self._words.under(names)}."
                for power, names in without_narba.items()
            ),
        )

    # Tables.

    @property
    def _has_together(self) -> bool:
        return any(row["together_w"] for row in self._day)

    def _rests_on(self, found: Sequence[Row], period: str) -> str:
        is_unknown = period in self._tables.unknown_arrays
        notes = ["a single tower"] if is_unknown else sorted({basis_label(row["basis"]) for row in found})
        notes += [basis_label("fitted_curves")] * (
            is_unknown and any(r["basis"] == "fitted_curves" for r in found)
        )
        if abroad := [r["scenario"] for r in found if self._words.is_treaty(r.get("binding_rule"))]:
            where = f" ({self._words.titles(abroad)})" if len(abroad) < len(found) else ""
            notes.append(f"treaty limit{where}")
        return "; ".join(notes)

    def _lines(
        self, label: str, licensed_w: float | None, figures: dict[str, Spread], rests_on: str
    ) -> list[list[Cell]]:
        """A row of the leading case, and two more if the cases differ."""
        ends = ("low", "high") if any(figure.varies for figure in figures.values()) else ()
        return [
            [
                label if which == BASE else f"in the {which}est case",
                licensed_w if which == BASE else None,
                *(figures[name].cell(which) if name in figures else None for name in self._words.scenarios),
                rests_on if which == BASE else "",
            ]
            for which in (BASE, *ends)
        ]

    def _loss_lines(self) -> Iterator[tuple[str, str, list[Row], dict[str, Spread]]]:
        """What it loses at night as others gain, and what others lose to it; each only if there is any."""
        own, caused, names = loss_rows(self._tables), losses_caused(self._tables), self._words.proposals
        lines = {
            ("Own listeners lost", "night"): {name: self._people(name, "population_lost") for name in names}
        }
        for period, (service, whose) in product(PERIODS, (("primary", "Others'"), ("secondary", "Skywave"))):
            lines[f"{whose} loss", period] = {
                name: without_cases(caused.get((name, period, service), 0), "people") for name in names
            }
        for (label, period), figures in lines.items():
            if any(figure.high for figure in figures.values()):
                short = period.removesuffix("_hours")
                yield (
                    f"{label} {WHEN[short]}",
                    short,
                    [row for row in own if row["period"] == period],
                    figures,
                )

    def table(self) -> Sheet:
        select, night = self._tables.select, list(self._night.values())
        served = {
            period: select("service_gains", f"period = '{period}' AND scenario <> 'current'")
            for period in PERIODS
        }
        critical = self._tables.critical_hours().found
        presunrise, postsunset = (
            select("twilight_power", f"month = 12 AND period = '{period}'")
            for period in ("presunrise", "postsunset")
        )

        def once(found: Sequence[Row], column: str) -> dict[str, Spread]:
            return {
                row["scenario"]: without_cases(
                    row[column], "people" if column.startswith("population") else "W"
                )
                for row in found
                if row.get(column) is not None
            }

        together = (
            self._day if any(r["together_w"] not in (None, r["permitted_w"]) for r in self._day) else []
        )
        by_day = "population_together" if self._has_together else "population_alone"
        lines = [
            ("Night power, W", "night", night, {name: self._usable_w(name) for name in self._night}),
            ("Day power, W", "day", self._day, once(self._day, "permitted_w")),
            ("if all gainers rise at once", "day", together, once(together, "together_w")),
            ("Critical-hours power, W", "critical", critical, once(critical, "permitted_w")),
            ("December presunrise, W", "day", presunrise, once(presunrise, "usable_w")),
            ("December postsunset, W", "day", postsunset, once(postsunset, "usable_w")),
            (
                "People newly served at night",
                "night",
                served["night"],
                {name: self._people(name) for name in self._words.proposals},
            ),
            ("People newly served by day", "day", served["day"], once(served["day"], by_day)),
            (
                "in critical hours",
                "critical",
                served["critical_hours"],
                once(served["critical_hours"], by_day),
            ),
            *self._loss_lines(),
        ]
        cells: list[list[Cell]] = []
        for label, period, found, figures in (line for line in lines if line[2]):
            licensed_w = found[0].get("licensed_w", found[0].get("licensed_night_w"))
            cells += self._lines(label, licensed_w, figures, self._rests_on(found, period))
        return Sheet(
            one_tower_title("Today against each alternative", self._tables.unknown_arrays),
            ("", "Licensed", *map(self._words.title, self._words.scenarios), RESTS_ON),
            cells,
            [row for line in lines for row in line[2]] + self._cases.caveats * bool(night),
        )

    def note(self) -> str:
        who = "People are those newly served if this station alone changes"
        who += ", but by day if all gainers rise at once." if self._has_together else "."
        return f"{who} {_OF_LOSSES}" if self._words.proposals else ""

    def by_case(self) -> list[Sheet]:
        if not self._night:
            return []
        proposals = self._words.proposals
        has_audience = any(
            row["population_before"] and row["population_lost"] is not None for row in self._audiences
        )
        figures = {
            "Night power by case, W": {name: self._usable_w(name) for name in self._words.scenarios},
            "People newly served at night, by case": {name: self._people(name) for name in proposals},
            "People lost at the licensed power as others gain, by case": {
                name: self._people(name, "population_lost") for name in proposals if has_audience
            },
        }
        return [
            self._cases.table(
                one_tower_title(title, self._tables.unknown_arrays, "night"),
                {self._words.title(name): spread for name, spread in columns.items()},
            )
            for title, columns in figures.items()
            if columns
        ]
