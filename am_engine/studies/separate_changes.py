"""The effect of each of a proposal's three changes when it is made alone (FCC 18-139 ¶15 and ¶16)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from am_engine.physics.critical_curves import CriticalCurves
from am_engine.rules.case import Case
from am_engine.rules.scenario import Scenario, baseline_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import coverage_method, nif_mv_m
from am_engine.studies.common.tables import Chunk, CodedColumn, basis_names, chunk
from am_engine.studies.day.critical_hours import calculate_critical_hours, critical_rows
from am_engine.studies.day.rules import calculate_day_power
from am_engine.studies.night.permitted_power import calculate_night_power


class RuleChange(NamedTuple):
    """The sections of a scenario that make up one change, and the periods that it can affect."""

    sections: tuple[str, ...]
    periods: tuple[str, ...]


# Critical-hours power is the lower of the day power and the limit of §73.187, which protects only Class A stations.
_CHANGES = {
    "class_a": RuleChange(("class_a", "critical_hours"), ("night", "day", "critical_hours")),
    "rss": RuleChange(("rss",), ("night",)),
    "day": RuleChange(("day",), ("day", "critical_hours")),
}


def _with_change(scenario: Scenario, change: RuleChange, period: str) -> Scenario:
    """Return the scenario's baseline with only one of its changes."""
    baseline = baseline_of(scenario)
    changed = baseline.model_copy(update={section: getattr(scenario, section) for section in change.sections})
    if period == "night":
        return changed
    # By day, a Class A station's first-adjacent ratio is part of the overlap table of ¶15, as it is in the options.
    ratio = (scenario if "day" in change.sections else baseline).class_a.first_adjacent_ratio
    return changed.model_copy(
        update={"class_a": changed.class_a.model_copy(update={"first_adjacent_ratio": ratio})}
    )


def _power_and_basis(
    channel: Channel, rows: Array, period: str, scenario: Scenario, curves: CriticalCurves
) -> tuple[Array, CodedColumn]:
    if period == "critical_hours":
        critical = calculate_critical_hours(channel, scenario, curves)
        return critical.permitted_w, critical.basis
    result = (
        calculate_night_power(channel, rows, scenario)
        if period == "night"
        else calculate_day_power(channel, scenario)
    )
    return result.permitted_w, basis_names(result.basis)


def change_chunks(
    channel: Channel, period: str, scenarios: Sequence[Scenario], case: Case, curves: CriticalCurves
) -> list[Chunk]:
    """Return one channel's rows of `change_effects` for one period."""
    rows_by_period = {
        "night": channel.us_rows("dusk", "BD"),
        "day": channel.us_rows("day", "BCD"),
        "critical_hours": critical_rows(channel),
    }
    rows = rows_by_period[period]
    if not len(rows):
        return []
    chunks = []
    for scenario, (name, change) in product(scenarios, _CHANGES.items()):
        if period not in change.periods:
            continue
        single_change = case.applied_to(_with_change(scenario, change, period))
        permitted_w, basis = _power_and_basis(channel, rows, period, single_change, curves)
        chunks.append(
            chunk(
                "change_effects",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                period=period,
                change=name,
                permitted_w=permitted_w,
                basis=basis,
            )
        )
    return chunks


def nif_chunks(channel: Channel, current: Scenario) -> list[Chunk]:
    """Return one channel's rows of `station_nif`."""
    rows = channel.us_rows("dusk", "ABCD")
    current_method = coverage_method(current)
    if not len(rows):
        return []
    columns = {}
    for name, method in (
        ("in_force", current_method),
        ("co_channel", replace(current_method, first_adjacent_ratio=0.0)),
    ):
        without_unknown_patterns = replace(method.for_service, counts_unknown_patterns=False)
        columns[f"nif_{name}_mv_m"] = nif_mv_m(channel, tuple(rows.tolist()), method.for_service)
        columns[f"nif_{name}_low_mv_m"] = nif_mv_m(channel, tuple(rows.tolist()), without_unknown_patterns)
    return [
        chunk(
            "station_nif",
            facility_id=channel.facility_id[rows],
            frequency_khz=channel.frequency_khz,
            **columns,
        )
    ]
