"""Every loss of listeners that the run found for one station: the rows of its first table, and what is said of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from am_study import Row
from exhibits.station.listening import hourly_people, hourly_rows
from exhibits.station.losses import chief_cause, loss_rows
from exhibits.station.tables import StationTables
from exhibits.text.outcomes import Outcome, largest, outcomes
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import shown
from exhibits.text.sheet import Cell
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import WHEN

# By period and kind (`power`, `gained`, `protected`, or a loss's wave and count), and then by scenario.
Figures = dict[tuple[str, str], dict[str, Spread]]
SKYWAVE_LOSSES = ("skywave rules", "skywave hourly")
HOURLY_LOSSES = ("groundwave hourly", "skywave hourly")
# Of an average hour's audience: a smaller loss is under what the listening model can tell, and counts as none.
_LEAST_HOURLY_SHARE = 0.001
# Nearly every groundwave loses a little, so a smaller loss of one is left to the working.
_LEAST_SHOWN_SHARE = {"groundwave": 0.01, "skywave": 0}
_LABELS = {
    ("night", "groundwave", "rules"): "People lost at night",
    ("night", "groundwave", "faint"): "Lost at night, 0.1 mV/m",
    ("night", "groundwave", "hourly"): "Lost at night, hourly",
    ("night", "skywave", "rules"): "Skywave lost",
    ("night", "skywave", "hourly"): "Skywave lost, hourly",
    ("day", "groundwave", "rules"): "People lost by day",
    ("day", "groundwave", "faint"): "Lost by day, 0.1 mV/m",
    ("critical_hours", "groundwave", "rules"): "Lost in critical hours",
    ("critical_hours", "groundwave", "faint"): "Critical loss, 0.1 mV/m",
}


@dataclass(frozen=True, eq=False)
class Loss:
    """`count` is `rules`, their all-or-nothing test; `faint`, the same down to 0.1 mV/m; or `hourly`, with noise.

    `before` and `lost` are by scenario, and `found` holds the rows that say what it rests on.
    """

    tables: StationTables
    period: str
    wave: str
    count: str
    before: dict[str, Spread]
    lost: dict[str, Spread]
    found: Sequence[Row]

    def figure(self, scenario: str) -> Spread:
        return self.lost[scenario].within(self.before[scenario])

    @cached_property
    def most(self) -> Outcome:
        return largest(self.tables.words, self.figure)

    @property
    def one_tower(self) -> bool:
        return self.period in self.tables.unknown_arrays

    @property
    def when(self) -> str:
        if self.wave == "skywave":
            return "on its skywave"
        return f"{WHEN[self.period]} down to 0.1 mV/m" if self.count == "faint" else WHEN[self.period]

    @property
    def rests_on(self) -> tuple[str, ...]:
        return (
            ("prediction",)
            if self.count == "hourly"
            else ("critical_hours",)
            if self.period == "critical_hours"
            else ()
        )

    def lines(self) -> Iterator[list[Cell]]:
        """Its row, and one of the audiences if a scenario with other interferers starts from its own."""
        proposals, today = self.tables.words.proposals, self.before["current"]
        label = _LABELS[self.period, self.wave, self.count]
        # Its own range is needed only where a loss's range would seem to pass it.
        is_passed = any(self.figure(name).passes(today) for name in proposals)
        whole = today.cell("of {}") if is_passed else shown(today.base, f"of {today.bare}")
        yield [label, whole, *(self.figure(name).cell() for name in proposals)]
        if any(self.before[name].base != today.base for name in proposals):
            yield [
                "of those served with its interferers",
                None,
                *(self.before[name].cell() for name in proposals),
            ]


def _at_night(tables: StationTables, wave: str) -> Loss:
    found, service = tables.select("audience_cases"), "primary" if wave == "groundwave" else "secondary"
    before, lost = (
        {
            name: tables.results.cases.spread(found, column, "people", scenario=name, service=service)
            for name in tables.words.scenarios
        }
        for column in ("population_before", "population_lost")
    )
    bases = [row for row in loss_rows(tables) if row["period"] == "night"] or tables.select("class_a_impact")
    return Loss(tables, "night", wave, "rules", before, lost, [*bases, *tables.results.cases.caveats])


def _hourly(tables: StationTables, wave: str) -> Iterator[Loss]:
    def lost_of(was: float, now: float) -> float:
        return was - now if was - now >= _LEAST_HOURLY_SHARE * was else 0

    before, after = (
        {name: hourly_people(tables, column, name, wave) for name in tables.words.scenarios}
        for column in ("people_before", "people_after")
    )
    lost = {
        name: tables.results.cases.of(
            {case: lost_of(was, after[name].by_case[case]) for case, was in before[name].by_case.items()},
            "people",
        )
        for name in before
    }
    if any(0 < each.base >= _LEAST_SHOWN_SHARE[wave] * before[name].base for name, each in lost.items()):
        yield Loss(tables, "night", wave, "hourly", before, lost, hourly_rows(tables, wave))


def _in_one_case(tables: StationTables, period: str, count: str) -> Iterator[Loss]:
    level, found = "_0_1" if count == "faint" else "", tables.select("service_losses")
    found = [row for row in found if row["period"] == period]
    before, lost = (
        {row["scenario"]: without_cases(row[f"population_{column}{level}"] or 0, "people") for row in found}
        for column in ("before", "lost")
    )
    # The loss down to 0.1 mV/m is given only where it reads differently.
    usual = {row["scenario"]: without_cases(row["population_lost"] or 0, "people").bare for row in found}
    if found and (count == "rules" or any(each.bare != usual[name] for name, each in lost.items())):
        yield Loss(tables, period, "groundwave", count, before, lost, found)


def losses_of(tables: StationTables) -> list[Loss]:
    """Those that are more than nothing under some proposal, in some case. The night's come first."""
    if not tables.words.proposals:
        return []
    found = [
        groundwave := _at_night(tables, "groundwave"),
        *_in_one_case(tables, "night", "faint"),
        # The rules' count stands for a groundwave, unless it finds no loss.
        *(() if groundwave.most.figure.base else _hourly(tables, "groundwave")),
        _at_night(tables, "skywave"),
        *_hourly(tables, "skywave"),
        *(
            loss
            for period in ("day", "critical_hours")
            for count in ("rules", "faint")
            for loss in _in_one_case(tables, period, count)
        ),
    ]
    return [loss for loss in found if any(loss.lost[name].high for name in tables.words.proposals)]


def lost_figures(losses: Sequence[Loss]) -> Figures:
    return {
        (loss.period, f"{loss.wave} {loss.count}"): {
            name: loss.figure(name) for name in loss.tables.words.proposals
        }
        for loss in losses
    }


def _by_the_rules(tables: StationTables, call: str, losses: Sequence[Loss]) -> str:
    """Under the proposals that are worst for the first loss. Any that those do not cause is given under its own."""
    first, words = losses[0], tables.words
    worst = max(first.most.names, key=lambda name: [loss.lost[name].base for loss in losses])
    shared = [loss for loss in losses if loss.lost[worst].base]
    alike = [
        name
        for name in words.proposals
        if all(loss.figure(name).bare == loss.figure(worst).bare for loss in shared)
    ]
    items = [
        {"figure": outcomes(words, loss.figure, alike)[0].figure, "loss": loss, "under": ""}
        if loss in shared
        else {"figure": loss.most.figure, "loss": loss, "under": loss.most.under}
        for loss in [*shared, *(loss for loss in losses if loss not in shared)]
    ]
    return sentence(
        "station.losses",
        call=call,
        under=words.under(alike),
        items=items,
        one_tower=all(loss.one_tower for loss in losses),
        is_all_faint=all(loss.count == "faint" for loss in losses),
        unless_it_rises=any(
            row.get("population_lost_together") not in (None, row.get("population_lost"))
            for row in first.found
            if row.get("scenario") == worst
        ),
        cause=chief_cause(tables, first.period, first.wave, worst),
    )


def losses_in_words(tables: StationTables, call: str, losses: Sequence[Loss]) -> list[str]:
    """One loss for each period and wave. The rules' own count speaks for it, unless that finds none."""
    by_kind: dict[tuple[str, str], Loss] = {}
    for loss in losses:
        if loss.most.figure.base:
            by_kind.setdefault((loss.period, loss.wave), loss)
    counted = [loss for loss in by_kind.values() if loss.count != "hourly"]
    said = [_by_the_rules(tables, call, counted)] if counted else []
    facts = {"call": call, "one_tower": "night" in tables.unknown_arrays, "words": tables.words}
    if hourly := [loss for loss in by_kind.values() if loss.count == "hourly"]:
        said.append(sentence("station.hourly_loss", subject="" if said else call, losses=hourly, **facts))
    if possible := [loss for loss in losses if not loss.most.figure.base]:
        facts["none_to_lose"] = [loss for loss in possible if not loss.before["current"].base]
        said.append(
            sentence("station.possible_losses", subject="" if said else call, losses=possible, **facts)
        )
    return said
