"""Sets up the listening study for one station at night: its interferers, and its trials in each case."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.hearing import hours as year
from am_engine.physics.coverage.hearing.audio_ratio import DesiredEmitter, NightEnvironment, quiet_shares
from am_engine.physics.geodesy import degrees_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.service.plan import ServicePlan, channel_powers
from am_engine.studies.service.situations import ChannelInterference, channel_interference

SERVICES = ("groundwave", "skywave")


class ListeningTrials(NamedTuple):
    """The distinct combinations of the station's power and a situation, which is an index into `Night.situations`."""

    power_kw: Array
    situation: Array


def _atmospheric_noise(channel: Channel, points: Array, receiver: year.Receiver, hours: int) -> Array:
    return year.atmospheric_by_hour(channel.frequency_khz, degrees_of(points), "night", receiver, hours)


@memoized
def _atmospheric_noise_at_sites(channel: Channel, receiver: year.Receiver, hours: int) -> Array:
    return _atmospheric_noise(channel, channel.sites, receiver, hours)


@dataclass(frozen=True)
class StationNight:
    """One station's signal at night, and the interference to it.

    `trial_index` holds indexes into `trials`. It has a row for each case, and a column for today followed by one for each
    scenario. Under a scenario, every station that gains power uses its gain.
    """

    channel: Channel
    row: int
    plan: ServicePlan
    signals: ChannelInterference
    night: NightEnvironment
    trials: ListeningTrials
    trial_index: Array

    @property
    def is_class_a(self) -> bool:
        return bool(self.channel.station_class[self.row] == "A")

    def desired_signal(self, is_skywave: bool) -> DesiredEmitter:
        return DesiredEmitter(self.channel.emitters, self.row, is_skywave)

    def atmospheric_by_hour(self, points: Array) -> Array:
        return _atmospheric_noise(self.channel, points, self.plan.receiver, self.night.fades.shape[2])

    def quiet_shares(self, points: Array, has_setting: Array) -> Array:
        """Return the distribution of noise plus interference at each point, for the noise settings marked for it."""
        return quiet_shares(self.night, points, self.atmospheric_by_hour(points), has_setting)

    def quiet_shares_at_site(self) -> Array:
        """Return the distribution of noise plus interference at the transmitter site, for every noise setting."""
        site = slice(self.row, self.row + 1)
        atmospheric = _atmospheric_noise_at_sites(
            self.channel, self.plan.receiver, self.night.fades.shape[2]
        )[site]
        every_setting = np.ones((1, len(self.night.man_made)), bool)
        return quiet_shares(self.night, self.channel.sites[site], atmospheric, every_setting)[0]


def station_night(
    channel: Channel, row: int, plan: ServicePlan, hours: int = year.FOR_TABLES
) -> StationNight:
    """Set up one station's trials. The interferers are those of the service study, but no RSS exclusion applies."""
    signals = channel_interference(channel, "night", plan, row if channel.station_class[row] == "A" else None)
    distinct: dict[tuple[float, int], int] = {}
    trial_index = []
    for case, situations in signals.by_case.items():
        powers = channel_powers(channel, "night", plan, case)
        powers_w = [powers.licensed_w.item(row), *powers.power_w[:, row].tolist()]
        trials = zip(powers_w, situations.before_and_after, strict=True)
        trial_index.append([distinct.setdefault(trial, len(distinct)) for trial in trials])
    power_w, situation = map(np.array, zip(*distinct, strict=True))
    used_situations, index = np.unique(situation, return_inverse=True)
    night = NightEnvironment(
        interference=signals.interference,
        others=np.flatnonzero(signals.facility_id != channel.facility_id[row]),
        situations=used_situations,
        fades=year.fades(hours),
        man_made=year.man_made_by_hour(channel.frequency_khz, plan.receiver, hours),
    )
    return StationNight(
        channel, row, plan, signals, night, ListeningTrials(power_w / 1000, index), np.array(trial_index)
    )
