"""Calculates the figures in docs/method/accuracy.md that are not in any run's tables."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from am_engine import Scenario, load_scenario
from am_engine.rules.case import BASE
from am_engine.studies.common.band import Band
from am_engine.studies.day.rules import apply_day_rules, day_rules
from am_engine.studies.day.together import raised_together_w, together_w
from am_engine.studies.power import power_tables
from am_engine.studies.service.gainers import powers_after_gains
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.study import count_distinct_people, service_tables
from am_study.inputs.loading import ground_of, operations_of, read_inputs
from am_study.inputs.people import homes_of, places_of
from benchmarks.harness import source_argument

_CURRENT, _ALT_1 = load_scenario("current"), load_scenario("alt_1")
_OLDER_RULE = {"protection_exclusion_pct": 50, "counts_first_adjacent": False}


@dataclass(frozen=True, eq=False, kw_only=True)
class _InOnePeriod(ServicePlan):
    period: str

    @property
    def periods(self) -> tuple[str, ...]:
        return (self.period,)


def _changed(scenario: Scenario, **sections: dict[str, object]) -> Scenario:
    return scenario.model_copy(
        update={name: getattr(scenario, name).model_copy(update=values) for name, values in sections.items()}
    )


def regional_licenses(band: Band) -> None:
    """Compare the night limits of non-directional Class D stations on regional channels with their licensed powers."""
    ids = [
        o.facility_id
        for o in band.operations
        if (o.period, o.station_class, o.directional) == ("night", "D", False)
    ]
    interferer_options: tuple[dict[str, object], ...] = (
        {},
        {"counted": "all_listed"},
        {"counts_unknown_patterns": True},
    )
    for interferers in interferer_options:
        for rule, rss in (("in force", {}), ("older", _OLDER_RULE)):
            scenario = _changed(_CURRENT, interferers=interferers, rss=dict(rss))
            powers = power_tables(band, [scenario], None, None, ["night_power"], None)["night_power"]
            powers = powers.filter(pl.col("facility_id").is_in(ids), channel_type="regional")
            limits_w, licenses_w = powers["permitted_w"].to_numpy(), powers["licensed_night_w"].to_numpy()
            ratios = limits_w / licenses_w
            is_positive = limits_w > 0
            correlation = np.corrcoef(np.log(limits_w[is_positive]), np.log(licenses_w[is_positive]))[0, 1]
            print(
                f"{interferers or 'screened'}, {rule}: {len(ratios)} stations, median {np.median(ratios):.2f}, "
                f"within 3 dB {np.mean((ratios >= 0.5) & (ratios <= 2)):.0%}, correlation {correlation:.2f}"
            )


def whole_band_together(band: Band) -> None:
    """Compare day powers under Alternative 1 when raised across the whole band at once and channel by channel."""
    rules = day_rules(_ALT_1)
    ceilings_w = {}
    for channel in filter(None, map(band.channel, band.us_frequencies_khz)):
        ceilings_w[channel] = channel.power_w.copy()
        rows = channel.us_rows("day", "BCD")
        if len(rows):
            ceilings_w[channel][rows] = apply_day_rules(channel, rules).permitted_w
    raised_w = raised_together_w(ceilings_w, {}, rules)
    all_at_once_w = np.concatenate(
        [raised_w[channel][channel.us_rows("day", "BCD")] for channel in ceilings_w]
    )
    by_channel_w = np.concatenate([together_w(channel, _ALT_1) for channel in ceilings_w])
    increase_db = 10 * np.log10(all_at_once_w / by_channel_w)
    print(
        f"the whole band at once: {(increase_db > 0.1).sum()} stations gain over 0.1 dB, "
        f"{(increase_db > 1).sum()} gain over 1 dB, "
        f"{all_at_once_w.sum() / by_channel_w.sum() - 1:.1%} more watts"
    )


def narba_note(band: Band) -> None:
    with_note, without_note = (
        power_tables(band, [scenario], None, None, ["day_alone"], None)["day_power"].sort("facility_id")
        for scenario in (_ALT_1, _changed(_ALT_1, power={"narba_note": False}))
    )
    rise = ((pl.col("permitted_w") >= 50_000) & (pl.col("licensed_w") < 50_000)).sum()
    print(
        f"the NARBA note limits {(without_note['permitted_w'] > with_note['permitted_w']).sum()} stations; "
        f"{with_note.select(rise).item()} could rise to 50 kW with it, and {without_note.select(rise).item()} without"
    )


def critical_hours(band: Band, plan: _InOnePeriod) -> None:
    for before_sunset_h in (2, 1, 0.25):
        timed_plan = replace(plan, period="critical_hours", before_sunset_h=before_sunset_h)
        totals = count_distinct_people(band, timed_plan, band.us_frequencies_khz).filter(scenario="alt_1")
        print(f"{before_sunset_h} h before sunset, millions:", [round(n / 1e6) for n in totals.row(0)[3:]])


def spread_versus_centers(band: Band, plan: _InOnePeriod) -> None:
    """Compare today's day audiences with each block group's population spread out and placed at its center."""
    spread, centers = (
        service_tables(band, replace(plan, places=places), band.us_frequencies_khz, None)["service_gains"]
        .filter(scenario="current")["population_before"]
        .to_numpy()
        for places in (plan.places, replace(plan.places, disc_km=None))
    )
    for minimum in (1_000_000, 100_000):
        change = np.abs(centers[spread >= minimum] / spread[spread >= minimum] - 1)
        print(
            f"of {len(change)} day audiences over {minimum:,}, {(change > 0.02).sum()} change by over 2%; "
            f"the largest change is {change.max():.1%}"
        )


def main() -> None:
    inputs = read_inputs([source_argument(__doc__)])
    band = Band(operations_of(inputs), ground_of(inputs), keeps_channels=True, homes=homes_of(inputs))
    regional_licenses(band)
    narba_note(band)
    whole_band_together(band)
    powers = power_tables(
        band, [_CURRENT, _ALT_1], None, None, ["night_power", "day", "critical_hours"], None
    )
    plan = _InOnePeriod(
        [_CURRENT, _ALT_1], places_of(inputs), powers=powers_after_gains(powers, BASE), period="day"
    )
    critical_hours(band, plan)
    spread_versus_centers(band, plan)


if __name__ == "__main__":
    main()
