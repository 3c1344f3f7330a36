"""One station's losses of listeners, as rows for its first table and as sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from am_study import Row
from exhibits.station.listening import hourly_people, hourly_rows
from exhibits.station.losses import chief_cause, loss_rows
from exhibits.station.tables import StationTables
from exhibits.text.outcomes import ProposalOutcome, largest, outcomes
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import WHEN

# Keyed by period and kind (`power`, `gained`, `protected`, or a loss's wave and count), and then by scenario.
StationFigures = dict[tuple[str, str], dict[str, Spread]]
SKYWAVE_LOSSES = ("skywave rules", "skywave hourly")
HOURLY_LOSSES = ("groundwave hourly", "skywave hourly")
# The listening model cannot resolve a loss below this share of the hourly audience, so it is treated as zero.
_MIN_HOURLY_SHARE = 0.001
# Nearly every station loses a little groundwave audience, so smaller losses appear only in the detail tables.
_MIN_SHOWN_SHARE = {"groundwave": 0.01, "skywave": 0}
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
class ListenerLoss:
    """One station's loss of listeners, for one period, wave and counting method.

    `count` is `rules` for the all-or-nothing test in the rules, `faint` for that test down to 0.1 mV/m, or `hourly`
    for the listening model, which includes noise. `before` and `lost` are keyed by scenario. `source_rows` holds the rows
    that list the caveats.
    """

    tables: StationTables
    period: str
    wave: str
    count: str
    before: dict[str, Spread]
    lost: dict[str, Spread]
    source_rows: Sequence[Row]

    def figure(self, scenario: str) -> Spread:
        return self.lost[scenario]

    @cached_property
    def most(self) -> ProposalOutcome:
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
    def caveat_names(self) -> tuple[str, ...]:
        if self.count == "hourly":
            return ("prediction",)
        if self.period == "critical_hours":
            return ("critical_hours",)
        return ()

    def lines(self) -> Iterator[list[Cell]]:
        """Yield the loss's table row, and a row of baseline audiences if any proposal counts different interferers."""
        proposals = self.tables.words.proposals
        today = self.before["current"]
        label = _LABELS[self.period, self.wave, self.count]
        audience = today.cell("of {}")
        yield [label, audience, *(self.figure(name).cell() for name in proposals)]
        if any(self.before[name].base != today.base for name in proposals):
            yield [
                "of those served with its interferers",
                None,
                *(self.before[name].cell() for name in proposals),
            ]


def _night_loss(tables: StationTables, wave: str) -> ListenerLoss:
    rows = tables.select("audience_cases")
    service = "primary" if wave == "groundwave" else "secondary"
    before, lost = (
        {
            name: tables.results.cases.spread(rows, column, "people", scenario=name, service=service)
            for name in tables.words.scenarios
        }
        for column in ("population_before", "population_lost")
    )
    bases = [row for row in loss_rows(tables) if row["period"] == "night"] or tables.select("class_a_impact")
    return ListenerLoss(tables, "night", wave, "rules", before, lost, [*bases, *tables.results.cases.caveats])


def _hourly_losses(tables: StationTables, wave: str) -> Iterator[ListenerLoss]:
    def lost_of(people_before: float, people_after: float) -> float:
        return (
            people_before - people_after
            if people_before - people_after >= _MIN_HOURLY_SHARE * people_before
            else 0
        )

    before, after = (
        {name: hourly_people(tables, column, name, wave) for name in tables.words.scenarios}
        for column in ("people_before", "people_after")
    )
    lost = {
        name: tables.results.cases.of(
            {
                case: lost_of(people_before, after[name].by_case[case])
                for case, people_before in before[name].by_case.items()
            },
            "people",
        )
        for name in before
    }
    if any(
        loss.base > 0 and loss.base >= _MIN_SHOWN_SHARE[wave] * before[name].base
        for name, loss in lost.items()
    ):
        yield ListenerLoss(tables, "night", wave, "hourly", before, lost, hourly_rows(tables, wave))


def _single_case_losses(tables: StationTables, period: str, count: str) -> Iterator[ListenerLoss]:
    suffix = "_0_1" if count == "faint" else ""
    rows = tables.select("service_losses")
    rows = [row for row in rows if row["period"] == period]
    before, lost = (
        {row["scenario"]: without_cases(row[f"population_{column}{suffix}"] or 0, "people") for row in rows}
        for column in ("before", "lost")
    )
    # The loss down to 0.1 mV/m is reported only if it differs from the standard loss after rounding.
    standard_loss = {
        row["scenario"]: without_cases(row["population_lost"] or 0, "people").bare for row in rows
    }
    if rows and (count == "rules" or any(loss.bare != standard_loss[name] for name, loss in lost.items())):
        yield ListenerLoss(tables, period, "groundwave", count, before, lost, rows)


def losses_of(tables: StationTables) -> list[ListenerLoss]:
    """Return the losses that are nonzero under any proposal in any case. Nighttime losses come first."""
    if not tables.words.proposals:
        return []
    groundwave = _night_loss(tables, "groundwave")
    losses = [groundwave, *_single_case_losses(tables, "night", "faint")]
    # The hourly groundwave count is used only if the count under the rules shows no loss.
    if not groundwave.most.figure.base:
        losses += _hourly_losses(tables, "groundwave")
    losses.append(_night_loss(tables, "skywave"))
    losses += _hourly_losses(tables, "skywave")
    for period in ("day", "critical_hours"):
        for count in ("rules", "faint"):
            losses += _single_case_losses(tables, period, count)
    return [loss for loss in losses if any(loss.lost[name].high for name in tables.words.proposals)]


def lost_figures(losses: Sequence[ListenerLoss]) -> StationFigures:
    return {
        (loss.period, f"{loss.wave} {loss.count}"): {
            name: loss.figure(name) for name in loss.tables.words.proposals
        }
        for loss in losses
    }


def _describe_rule_losses(tables: StationTables, call: str, losses: Sequence[ListenerLoss]) -> str:
    """Describe the losses under the proposals that are worst for the first loss.

    A loss that those proposals do not cause is reported under the proposals that do.
    """
    first = losses[0]
    words = tables.words
    worst = max(first.most.names, key=lambda name: [loss.lost[name].base for loss in losses])
    shared = [loss for loss in losses if loss.lost[worst].base]
    matching = [
        name
        for name in words.proposals
        if all(loss.figure(name).bare == loss.figure(worst).bare for loss in shared)
    ]
    items = [
        {"figure": outcomes(words, loss.figure, matching)[0].figure, "loss": loss, "under": ""}
        if loss in shared
        else {"figure": loss.most.figure, "loss": loss, "under": loss.most.under}
        for loss in [*shared, *(loss for loss in losses if loss not in shared)]
    ]
    return sentence(
        "station.losses",
        call=call,
        under=words.under(matching),
        items=items,
        one_tower=all(loss.one_tower for loss in losses),
        is_all_faint=all(loss.count == "faint" for loss in losses),
        unless_it_rises=any(
            row.get("population_lost_together") not in (None, row.get("population_lost"))
            for row in first.source_rows
            if row.get("scenario") == worst
        ),
        cause=chief_cause(tables, first.period, first.wave, worst),
    )


def losses_in_words(tables: StationTables, call: str, losses: Sequence[ListenerLoss]) -> list[str]:
    """Describe one loss for each period and wave, using the count under the rules unless that count is zero."""
    by_kind: dict[tuple[str, str], ListenerLoss] = {}
    for loss in losses:
        if loss.most.figure.base:
            by_kind.setdefault((loss.period, loss.wave), loss)
    counted = [loss for loss in by_kind.values() if loss.count != "hourly"]
    parts = [_describe_rule_losses(tables, call, counted)] if counted else []
    facts = {"call": call, "one_tower": "night" in tables.unknown_arrays, "words": tables.words}
    if hourly := [loss for loss in by_kind.values() if loss.count == "hourly"]:
        parts.append(sentence("station.hourly_loss", subject="" if parts else call, losses=hourly, **facts))
    if possible := [loss for loss in losses if not loss.most.figure.base]:
        facts["none_to_lose"] = [loss for loss in possible if not loss.before["current"].base]
        parts.append(
            sentence("station.possible_losses", subject="" if parts else call, losses=possible, **facts)
        )
    return parts
