"""Who can hear a Class A station, today and after: what holds in every case, then the range."""

from collections.abc import Iterator

from exhibits.station.listening import skywave_by_the_hour
from exhibits.station.losses import loss_rows
from exhibits.station.tables import StationTables
from exhibits.text.cases import AUDIENCES, NIGHT_GAINS, Spread, without_cases
from exhibits.text.sheet import RESTS_ON, Cell, Sheet
from exhibits.text.wording import NOTIFICATIONS_NOTE, ONE_TOWER, basis_label, one_tower_title, sentences
from warehouse.store import Row

_WAVES = {"primary": "groundwave", "secondary": "skywave"}


class ClassAAnswer:
    """The sentences and tables of one Class A station's answer."""

    def __init__(self, tables: StationTables, station: Row) -> None:
        self._tables, self._call = tables, station["call_sign"]
        self._cases, self._words = tables.results.cases, tables.words
        found = tables.select("class_a_impact", "exclusion_pct = 50")
        self._impact = {(row["scenario"], row["period"], row["service"]): row for row in found}
        self._has_night = ("current", "night", "primary") in self._impact
        self._audiences = tables.select(AUDIENCES)
        self._channel_gains, self._channel_audiences = (
            tables.on_channel(source, station["frequency_khz"]) for source in (NIGHT_GAINS, AUDIENCES)
        )

    # Figures by case.

    def _today(self, service: str, scenario: str = "current") -> Spread:
        return self._cases.spread(
            self._audiences, "population_before", "people", scenario=scenario, service=service
        )

    def _lost(self, scenario: str, service: str) -> Spread:
        return self._cases.spread(
            self._audiences, "population_lost", "people", scenario=scenario, service=service
        )

    def _after(self, scenario: str, service: str) -> Spread:
        lost = self._lost(scenario, service).by_case
        return Spread(
            {case: now - lost[case] for case, now in self._today(service, scenario).by_case.items()}, "people"
        )

    # Sentences.

    def findings(self) -> list[str]:
        if not self._has_night:
            return [
                f"{self._call} has no night operation in the sources, so only its day service is counted."
            ]
        proposals = self._words.proposals
        losses = {
            f"the {wave} loss": [self._lost(name, service) for name in proposals]
            for service, wave in _WAVES.items()
        }
        audiences = {f"the {wave} audience": [self._today(service)] for service, wave in _WAVES.items()}
        return [
            sentences(*map(self._what_holds, _WAVES), self._cases.explanation),
            sentences(*self._service_today()),
            *(sentences(self._service_lost(name), self._channel_gain(name)) for name in proposals),
            skywave_by_the_hour(self._tables),
            self._cases.drivers(losses) or self._cases.drivers(audiences),
        ]

    def _what_holds(self, service: str) -> str:
        today, kind = self._today(service), f"{_WAVES[service]} ({service}) service"
        who = "the single tower" if "night" in self._tables.unknown_arrays else self._call
        if not any(self._today(service, name).high for name in self._words.scenarios):
            return f"In no case has {who} any {kind} free of interference, so there is none to lose."
        if flip := self._cases.flip(lambda case: "some" if today.by_case[case] else "none"):
            return f"Whether {who} has any {kind} to lose depends on the case: it has {flip}."
        if not today.high:
            return f"With the usual interferers {who} has no {kind} in any case."
        lost = {name: self._lost(name, service) for name in self._words.proposals}
        never = [name for name, loss in lost.items() if not loss.high]
        holds = [f"no one loses it {self._words.under(never)}"] * bool(never)
        holds += [
            f"{loss.at_least} would lose it under {self._words.name(name)}"
            for name, loss in lost.items()
            if loss.low
        ]
        sometimes = [name for name, loss in lost.items() if loss.high and not loss.low]
        return sentences(
            "; ".join([f"In every case {who} gives {today.at_least} a night {kind} today", *holds]) + ".",
            f"Whether anyone loses it {self._words.under(sometimes)} depends on the case." * bool(sometimes),
        )

    def _service_today(self) -> list[str]:
        primary, secondary = (
            without_cases(self._impact["current", "night", service]["population_on_paper"], "people").span
            for service in _WAVES
        )
        return [
            f"At night the rules protect its groundwave (primary) service to {primary} and its skywave "
            f"(secondary) service to {secondary}.",
            f"Counting the interference already there, {self._today('primary').span} can receive the first "
            f"today, and {self._today('secondary').span} the second.",
        ]

    def _loss_words(self, scenario: str, service: str) -> str:
        lost = self._lost(scenario, service)
        if not lost.base:
            return lost.span + f" (none in {self._words.lead})" * lost.varies
        before = self._today(service, scenario)
        share_pct = 100 * lost.base / before.base
        share = "under 0.1%" if share_pct < 0.1 else f"{share_pct:.{0 if share_pct >= 10 else 1}f}%"
        if before.base != self._today(service).base:
            share += f" of the {before.number(before.base)} served with its interferers"
        base = f"{lost.number(lost.base)}, or {share}, in {self._words.lead}" if lost.varies else share
        return f"{lost.span} ({base})"

    def _service_lost(self, scenario: str) -> str:
        primary, secondary = (self._loss_words(scenario, service) for service in _WAVES)
        loss = f"{primary} would lose its primary night service and {secondary} its secondary service"
        if not any(self._lost(scenario, service).high for service in _WAVES):
            loss = "no one would lose either service"
        return f"Under {self._words.name(scenario)}, with every gainer on the air, {loss}."

    def _channel_gain(self, scenario: str) -> str:
        stations = self._cases.spread(self._channel_gains, "gains", "stations", scenario=scenario)
        if not stations.high:
            return "No listed station on the channel gains night power."
        people = self._cases.spread(
            self._channel_audiences, "population_together", "people", scenario=scenario
        )
        return f"On the same channel {stations.span} would gain night power, and newly serve {people.span}."

    # Tables.

    def table(self) -> Sheet:
        cells: list[list[Cell]] = []
        for period, service in (("night", "primary"), ("night", "secondary"), ("day", "primary")):
            if (now := self._impact.get(("current", period, service))) is None:
                continue
            after = [
                self._after(name, service)
                if period == "night"
                else without_cases(self._impact[name, period, service]["population_after"], "people")
                for name in self._words.scenarios
            ]
            cells.append(
                [
                    f"{period.capitalize()} {service}",
                    self._on_paper(period, service),
                    *(each.cell() for each in after),
                    ONE_TOWER if period in self._tables.unknown_arrays else basis_label(now["basis"]),
                ]
            )
            if any(each.varies for each in after):
                cells.append(["in the lowest case", None, *(each.cell("low") for each in after), ""])
                cells.append(["in the highest case", None, *(each.cell("high") for each in after), ""])
            if period == "night" and self._words.baseline_warning:
                today = [self._today(service, name).cell() for name in self._words.scenarios]
                cells.append(["today, with that column's interferers", None, *today, ""])
        cells += self._daylight_lines()
        return Sheet(
            one_tower_title("Service free of interference, today and after", self._tables.unknown_arrays),
            ("People served", "On paper", *map(self._words.title, self._words.scenarios), RESTS_ON),
            cells,
            [*self._impact.values(), *self._cases.caveats],
        )

    def _on_paper(self, period: str, service: str, level: str = "") -> Cell:
        """By day the rules protect 0.1 mV/m, so that figure stands in that level's row if there is one."""
        if period == "critical_hours" or (period == "day" and bool(level) != bool(loss_rows(self._tables))):
            return None
        return without_cases(self._impact["current", period, service]["population_on_paper"], "people").cell()

    def _daylight_lines(self) -> Iterator[list[Cell]]:
        found = {(row["scenario"], row["period"]): row for row in self._tables.select("service_losses")}
        for label, period, level in (
            ("Day, to 0.1 mV/m", "day", "_0_1"),
            ("Critical-hours primary", "critical_hours", ""),
            ("Critical hours, to 0.1 mV/m", "critical_hours", "_0_1"),
        ):
            if now := found.get(("current", period)):
                rows = (found[name, period] for name in self._words.scenarios)
                after = (row[f"population_before{level}"] - row[f"population_lost{level}"] for row in rows)
                is_unknown = period.removesuffix("_hours") in self._tables.unknown_arrays
                rests_on = ONE_TOWER if is_unknown else basis_label(now["basis"])
                yield [
                    label,
                    self._on_paper(period, "primary", level),
                    *(without_cases(people, "people").cell() for people in after),
                    rests_on,
                ]

    def note(self) -> str:
        return sentences(
            "At 50% exclusion.",
            "Primary and secondary service overlap, and may not be added.",
            NOTIFICATIONS_NOTE,
        )

    def by_case(self) -> list[Sheet]:
        return [
            self._cases.table(
                one_tower_title(
                    f"People with night {service} service, by case", self._tables.unknown_arrays, "night"
                ),
                {"served today": self._today(service)}
                | {
                    f"lost under {self._words.name(name)}": self._lost(name, service)
                    for name in self._words.proposals
                },
            )
            for service in _WAVES
            if self._has_night
        ]
