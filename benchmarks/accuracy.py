"""The figures of docs/method/accuracy.md that need a study of their own, since no run's tables hold them."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from am_engine import Scenario, load_scenario
from am_engine.rules.case import BASE
from am_engine.studies.common.band import Band
from am_engine.studies.day.rules import answer_under, day_rules
from am_engine.studies.day.together import raised_together_w, together_w
from am_engine.studies.power import power_tables
from am_engine.studies.service.gainers import gainers_powers
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.study import people_once, service_tables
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


def regional_licences(band: Band) -> None:
    """The limits of the non-directional Class D stations on regional channels, over their night licences."""
    ids = [
        o.facility_id
        for o in band.operations
        if (o.period, o.station_class, o.directional) == ("night", "D", False)
    ]
    whos: tuple[dict[str, object], ...] = ({}, {"counted": "all_listed"}, {"counts_unknown_patterns": True})
    for who in whos:
        for rule, rss in (("in force", {}), ("older", _OLDER_RULE)):
            scenario = _changed(_CURRENT, interferers=who, rss=dict(rss))
            found = power_tables(band, [scenario], None, None, ["night_power"], None)["night_power"]
            found = found.filter(pl.col("facility_id").is_in(ids), channel_type="regional")
            limits_w, licences_w = found["permitted_w"].to_numpy(), found["licensed_night_w"].to_numpy()
            ratios, some = limits_w / licences_w, limits_w > 0
            correlation = np.corrcoef(np.log(limits_w[some]), np.log(licences_w[some]))[0, 1]
            print(
                f"{who or 'screened'}, {rule}: {len(ratios)} stations, median {np.median(ratios):.2f}, "
                f"within 3 dB {np.mean((ratios >= 0.5) & (ratios <= 2)):.0%}, correlation {correlation:.2f}"
            )


def whole_dial_together(band: Band) -> None:
    """Day powers under Alternative 1, raised across the whole dial at once, over those raised channel by channel."""
    rules, tops_w = day_rules(_ALT_1), {}
    for channel in filter(None, map(band.channel, band.us_frequencies_khz)):
        tops_w[channel] = channel.power_w.copy()
        if len(rows := channel.us_rows("day", "BCD")):
            tops_w[channel][rows] = answer_under(channel, rules).permitted_w
    raised_w = raised_together_w(tops_w, {}, rules)
    whole_w = np.concatenate([raised_w[each][each.us_rows("day", "BCD")] for each in tops_w])
    ours_w = np.concatenate([together_w(each, _ALT_1) for each in tops_w])
    more_db = 10 * np.log10(whole_w / ours_w)
    print(
        f"the whole dial as one: {(more_db > 0.1).sum()} stations over 0.1 dB more, {(more_db > 1).sum()} over 1 dB, "
        f"{whole_w.sum() / ours_w.sum() - 1:.1%} more watts"
    )


def narba_note(band: Band) -> None:
    with_it, without = (
        power_tables(band, [scenario], None, None, ["day_alone"], None)["day_power"].sort("facility_id")
        for scenario in (_ALT_1, _changed(_ALT_1, power={"narba_note": False}))
    )
    rise = ((pl.col("permitted_w") >= 50_000) & (pl.col("licensed_w") < 50_000)).sum()
    print(
        f"the NARBA note holds {(without['permitted_w'] > with_it['permitted_w']).sum()}; "
        f"{with_it.select(rise).item()} could rise to 50 kW with it, and {without.select(rise).item()} without"
    )


def critical_hours(band: Band, plan: _InOnePeriod) -> None:
    for before_sunset_h in (2, 1, 0.25):
        asked = replace(plan, period="critical_hours", before_sunset_h=before_sunset_h)
        found = people_once(band, asked, band.us_frequencies_khz).filter(scenario="alt_1")
        print(f"{before_sunset_h} h before sunset, millions:", [round(n / 1e6) for n in found.row(0)[3:]])


def against_the_centres(band: Band, plan: _InOnePeriod) -> None:
    """Today's day audiences with the people spread, and with each block group at its centre."""
    spread, centres = (
        service_tables(band, replace(plan, places=places), band.us_frequencies_khz, None)["service_gains"]
        .filter(scenario="current")["population_before"]
        .to_numpy()
        for places in (plan.places, replace(plan.places, disc_km=None))
    )
    for least in (1_000_000, 100_000):
        moved = np.abs(centres[spread >= least] / spread[spread >= least] - 1)
        print(
            f"of {len(moved)} day audiences over {least:,}, {(moved > 0.02).sum()} move over 2%; most {moved.max():.1%}"
        )


def main() -> None:
    inputs = read_inputs([source_argument(__doc__)])
    band = Band(operations_of(inputs), ground_of(inputs), keeps_channels=True, homes=homes_of(inputs))
    regional_licences(band)
    narba_note(band)
    whole_dial_together(band)
    powers = power_tables(
        band, [_CURRENT, _ALT_1], None, None, ["night_power", "day", "critical_hours"], None
    )
    plan = _InOnePeriod(
        [_CURRENT, _ALT_1], places_of(inputs), powers=gainers_powers(powers, BASE), period="day"
    )
    critical_hours(band, plan)
    against_the_centres(band, plan)


if __name__ == "__main__":
    main()
