"""Calculates one station's audience in a set of trials. A trial is one combination of power and interference."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import reach_bound_km
from am_engine.physics.coverage.attribution import TrialPairs, people_lost_by_interferer
from am_engine.physics.coverage.interferers_in_reach import (
    NEGLIGIBLE,
    NEGLIGIBLE_WITH_EXCLUSION,
    InterferersInReach,
    filter_by_50_pct_exclusion,
    primary_reach,
)
from am_engine.physics.coverage.places import RURAL_MV_M, Grid, Places
from am_engine.physics.coverage.point_limits import AT_50_PCT
from am_engine.physics.coverage.reception import (
    DesiredSignal,
    Reception,
    ReceptionTrials,
    UndesiredSignals,
    calculate_reception,
    people_beyond,
)
from am_engine.physics.coverage.service_area import new_land_km2, service_radii_km
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel
from am_engine.studies.service.situations import ChannelInterference

# Within a station's groundwave service area, the night limit is assumed to stay above this fraction of its value at
# the transmitter site.
MIN_FRACTION_OF_SITE_LIMIT = 0.3
# The limit is recalculated at any place whose field is within this ratio of its cell's limit. Across a cell, a night
# limit varies by a few percent, but an interfering groundwave can double.
_NIGHT_RECHECK_RATIO = 1.03
_DAY_RECHECK_RATIO = 2.0


class StationService(NamedTuple):
    """One station's primary (groundwave) or secondary (50% skywave) service, and the signals that interfere with it."""

    channel: Channel
    row: int
    signals: ChannelInterference
    is_secondary: bool = False


class ServiceTrial(NamedTuple):
    """The station's power and the interference situation for which to find who is served.

    A `level_mv_m` of 0 means that each place requires its own minimum field, under §73.182(d).
    """

    power_kw: float
    situation: int
    exclusion: int = AT_50_PCT
    level_mv_m: float = 0.0


@dataclass(frozen=True)
class Audience:
    """The results of named groups of trials. `trial_indexes` maps each group's name to its indexes in `trials`.

    There is a row for each place that is served in any trial, or for each served spot if the place is subdivided.
    """

    service: StationService
    grid: Grid
    reception: Reception
    reach: InterferersInReach
    desired: DesiredSignal
    trials: ReceptionTrials
    in_reach: Array
    trial_indexes: dict[Hashable, list[int]]

    @property
    def places(self) -> Array:
        return self.reception.places

    @property
    def population(self) -> Array:
        return self.reception.population

    @property
    def cells(self) -> Array:
        return np.searchsorted(self.grid.starts, self.places, "right") - 1

    def people(self, name: Hashable) -> Array:
        """Return the number of people served in each trial of a group."""
        return self.reception.people[self.trial_indexes[name]]

    def is_served(self, *names: Hashable) -> Array:
        """Return whether each row is served in each trial of the named groups."""
        return self.reception.is_served[:, [trial for name in names for trial in self.trial_indexes[name]]]

    def people_gained(self, baselines: Mapping[Hashable, Hashable]) -> dict[Hashable, Array]:
        """Count the people who are served in each trial of a group, but not in that group's baseline.

        `baselines` maps the name of each group to the name of its baseline, which is a group of one trial.
        """
        trials = [trial for name in baselines for trial in self.trial_indexes[name]]
        baseline_trials = []
        for name, baseline in baselines.items():
            baseline_trials += [self.trial_indexes[baseline][0]] * len(self.trial_indexes[name])
        people = people_beyond(self.reception, np.array(trials), np.array(baseline_trials))
        return dict(zip(baselines, people.reshape(len(baselines), -1), strict=True))

    def people_lost(self, before: int, after: Sequence[int]) -> Array:
        """For each trial in `after`, count the people who are not served in it but are served in the trial `before`."""
        return people_beyond(self.reception, np.full(len(after), before), np.array(after))

    def attribute_losses(self, *before_and_after: Sequence[int]) -> Array:
        """Count the people lost to each interferer, for lists of trials that each start with today's trial.

        The axes of the result are list, later trial and interferer.
        """
        trials = np.array(before_and_after)
        before = trials[:, :1].repeat(trials.shape[1] - 1)
        after = trials[:, 1:].ravel()
        if self.service.is_secondary:
            # Millions of people can lose a skywave service, and the main interferer changes little across a cell.
            losses = TrialPairs(before, after, self.grid.centers, self.cells)
        else:
            losses = TrialPairs(before, after, self.grid.points, self.places)
        interference = self.service.signals.interference
        people = people_lost_by_interferer(self.reception, self.trials, losses, interference, self.in_reach)
        return people.reshape(len(trials), trials.shape[1] - 1, len(interference.rows))

    def land_gained_km2(self, places: Places, today: int, after: Sequence[int]) -> Array:
        """For each trial in `after`, return the US land area that it serves and the trial `today` does not."""
        indexes = list(dict.fromkeys([today, *after]))
        trials = ReceptionTrials(*(column[indexes] for column in self.trials))
        areas_km2 = np.zeros(len(self.reception.people))
        if (trials.own_kw != trials.own_kw[0]).any():
            channel, row = self.service.channel, self.service.row
            radii_km = service_radii_km(self.desired, trials, self.service.signals.interference, self.reach)
            areas_km2[indexes] = new_land_km2(
                channel.emitters.frames[row], radii_km, channel.band.ground, places
            )
        return areas_km2[list(after)]


def calculate_audience(
    service: StationService, places: Places, trial_groups: Mapping[Hashable, Sequence[ServiceTrial]]
) -> Audience:
    """Find whether each place in range is served in each trial. A trial that is repeated is calculated only once."""
    channel, row, signals, is_secondary = service
    distinct: dict[ServiceTrial, int] = {}
    trial_indexes = {
        name: [distinct.setdefault(trial, len(distinct)) for trial in group]
        for name, group in trial_groups.items()
    }
    power_kw, situation, exclusion, level_mv_m = zip(*distinct, strict=True)
    trials = ReceptionTrials(
        np.array(power_kw, float), np.array(situation), np.array(exclusion), np.array(level_mv_m, float)
    )

    # Every other station interferes, except that §73.182(r) prescribes no first-adjacent ratio for skywave service.
    interference = signals.interference
    is_interferer = signals.facility_id != channel.facility_id[row]
    if is_secondary:
        is_interferer[interference.starts[1] :] = False

    # Find the greatest distance at which there can be service.
    waves = channel.groundwaves(np.array([row]))
    max_kw = max(*power_kw, 1e-9)
    min_level_mv_m = min(level or RURAL_MV_M for level in level_mv_m)
    floor_mv_m = np.zeros(len(interference.before))
    radius_km = reach_bound_km(waves, row, max_kw, min_level_mv_m)
    uses_exclusion = not trials.exclusion.any()
    negligible_mv_m = min_level_mv_m * (NEGLIGIBLE_WITH_EXCLUSION if uses_exclusion else NEGLIGIBLE)
    reach = primary_reach(channel.sites[row], radius_km, negligible_mv_m, interference, is_interferer)
    if is_secondary:
        radius_km = 1.05 * contour_radii_km(channel, row, "skywave", min_level_mv_m).max()
    elif interference.by_skywave:
        floor_mv_m = MIN_FRACTION_OF_SITE_LIMIT * reach.site_limit_mv_m[interference.before, AT_50_PCT]
        if floor_mv_m.min() > min_level_mv_m and channel.station_class[row] != "A":
            radius_km = reach_bound_km(waves, row, max_kw, floor_mv_m.min())

    desired = DesiredSignal(waves, row, is_secondary, radius_km)
    grid = places.coarse if is_secondary else places.fine
    recheck_ratio = _NIGHT_RECHECK_RATIO if interference.by_skywave else _DAY_RECHECK_RATIO
    in_reach = reach.in_reach
    if uses_exclusion and (interference.by_skywave or interference.daytime_skywave):
        in_reach = filter_by_50_pct_exclusion(
            interference, in_reach, channel.sites[row], radius_km + grid.radius_km
        )
    reception = calculate_reception(
        desired, trials, UndesiredSignals(interference, in_reach, floor_mv_m, recheck_ratio), grid
    )
    return Audience(service, grid, reception, reach, desired, trials, in_reach, trial_indexes)
