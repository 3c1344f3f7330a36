"""One station's night, as the listening study asks about it: who interferes, and each case's before and after."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.hearing import hours as year
from am_engine.physics.coverage.hearing.audio_ratio import Night, Wanted, quiet_shares
from am_engine.physics.geodesy import degrees_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.service.plan import ServicePlan, channel_powers
from am_engine.studies.service.situations import Airwaves, airwaves

SERVICES = ("groundwave", "skywave")


class Trials(NamedTuple):
    """Each distinct pair of the station's own power and a wanted situation's index."""

    own_kw: Array
    situation: Array


def _atmospheric(channel: Channel, points: Array, receiver: year.Receiver, hours: int) -> Array:
    return year.atmospheric_by_hour(channel.frequency_khz, degrees_of(points), "night", receiver, hours)


@shared
def _atmospheric_at_sites(channel: Channel, receiver: year.Receiver, hours: int) -> Array:
    return _atmospheric(channel, channel.sites, receiver, hours)


@dataclass(frozen=True)
class StationNight:
    """`trial_of` is by case, and then today and each scenario, in which every gainer is on the air."""

    channel: Channel
    row: int
    plan: ServicePlan
    air: Airwaves
    night: Night
    trials: Trials
    trial_of: Array

    @property
    def is_class_a(self) -> bool:
        return bool(self.channel.station_class[self.row] == "A")

    def wanted(self, is_skywave: bool) -> Wanted:
        return Wanted(self.channel.emitters, self.row, is_skywave)

    def atmospheric_by_hour(self, points: Array) -> Array:
        return _atmospheric(self.channel, points, self.plan.receiver, self.night.fades.shape[2])

    def quiet_shares(self, points: Array, has_setting: Array) -> Array:
        """`quiet_shares` at some points, for the settings that each has."""
        return quiet_shares(self.night, points, self.atmospheric_by_hour(points), has_setting)

    def quiet_shares_at_site(self) -> Array:
        """The same at its own tower, for every setting."""
        at = slice(self.row, self.row + 1)
        atmospheric = _atmospheric_at_sites(self.channel, self.plan.receiver, self.night.fades.shape[2])[at]
        every_setting = np.ones((1, len(self.night.man_made)), bool)
        return quiet_shares(self.night, self.channel.sites[at], atmospheric, every_setting)[0]


def night_of(channel: Channel, row: int, plan: ServicePlan, hours: int = year.FOR_TABLES) -> StationNight:
    """Who interferes is as in the service study, but with no exclusion: every signal counts."""
    air = airwaves(channel, "night", plan, row if channel.station_class[row] == "A" else None)
    numbers: dict[tuple[float, int], int] = {}
    trial_of = []
    for case, situations in air.by_case.items():
        powers = channel_powers(channel, "night", plan, case)
        powers_w = [powers.licensed_w.item(row), *powers.power_w[:, row].tolist()]
        asked = zip(powers_w, situations.before_and_after, strict=True)
        trial_of.append([numbers.setdefault(each, len(numbers)) for each in asked])
    own_w, situation = map(np.array, zip(*numbers, strict=True))
    wanted, index = np.unique(situation, return_inverse=True)
    night = Night(
        interference=air.interference,
        others=np.flatnonzero(air.facility_id != channel.facility_id[row]),
        situations=wanted,
        fades=year.fades(hours),
        man_made=year.man_made_by_hour(channel.frequency_khz, plan.receiver, hours),
    )
    return StationNight(channel, row, plan, air, night, Trials(own_w / 1000, index), np.array(trial_of))
