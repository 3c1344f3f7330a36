"""Asks some questions about one station's audience, each distinct question once."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import reach_bound_km
from am_engine.physics.coverage.blame import Losses, people_lost_to
from am_engine.physics.coverage.interferers_in_reach import (
    NEGLIGIBLE,
    NEGLIGIBLE_WITH_EXCLUSION,
    Reach,
    primary_reach,
    within_half_the_largest,
)
from am_engine.physics.coverage.places import RURAL_MV_M, Grid, Places
from am_engine.physics.coverage.point_limits import AT_50_PCT
from am_engine.physics.coverage.reception import Desired, Reception, Trials, Undesired, people_beyond, receive
from am_engine.physics.coverage.service_area import new_land_km2, service_radii_km
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel
from am_engine.studies.service.situations import Airwaves

# Within a station's groundwave service, the night limit is assumed to stay above this share of its value at the site.
LEAST_SHARE_OF_SITE_LIMIT = 0.3
# Across a cell a night limit moves by a few per cent, but an interfering groundwave can double.
_NIGHT_DOUBT, _DAY_DOUBT = 1.03, 2.0


class Service(NamedTuple):
    """One station's primary (groundwave) or secondary (50% skywave) service, and what interferes with it."""

    channel: Channel
    row: int
    air: Airwaves
    is_secondary: bool = False


class Question(NamedTuple):
    """Who is served at this power, in this situation? A level of 0 is each place's own, by §73.182(d)."""

    own_kw: float
    situation: int
    exclusion: int = AT_50_PCT
    level_mv_m: float = 0.0


@dataclass(frozen=True)
class Audience:
    """The answers to named lists of questions. It has a row for each place, or spot of one, that any serves."""

    service: Service
    grid: Grid
    found: Reception
    reach: Reach
    desired: Desired
    trials: Trials
    in_reach: Array
    trials_of: dict[Hashable, list[int]]

    @property
    def places(self) -> Array:
        return self.found.places

    @property
    def population(self) -> Array:
        return self.found.population

    @property
    def cells(self) -> Array:
        return np.searchsorted(self.grid.starts, self.places, "right") - 1

    def people(self, name: Hashable) -> Array:
        """The people served, by question."""
        return self.found.people[self.trials_of[name]]

    def hears(self, *names: Hashable) -> Array:
        """Whether each row is served, by row and question."""
        return self.found.is_served[:, [trial for name in names for trial in self.trials_of[name]]]

    def people_beyond(self, baselines: Mapping[Hashable, Hashable]) -> dict[Hashable, Array]:
        """For some lists, the people served who are not in the one question of the list named beside each."""
        trials = [trial for name in baselines for trial in self.trials_of[name]]
        today = [self.trials_of[other][0] for name, other in baselines.items() for _ in self.trials_of[name]]
        people = people_beyond(self.found, np.array(trials), np.array(today))
        return dict(zip(baselines, people.reshape(len(baselines), -1), strict=True))

    def people_lost(self, before: int, after: Sequence[int]) -> Array:
        """The people whom one trial serves, and each of some others does not."""
        return people_beyond(self.found, np.full(len(after), before), np.array(after))

    def blame(self, *before_and_after: Sequence[int]) -> Array:
        """The same for several lists of trials that each start with today's: by list, later trial and interferer."""
        trials = np.array(before_and_after)
        before, after = trials[:, :1].repeat(trials.shape[1] - 1), trials[:, 1:].ravel()
        # A skywave's culprit changes little across a cell, and millions can lose one.
        where = (
            (self.grid.centres, self.cells) if self.service.is_secondary else (self.grid.points, self.places)
        )
        interference = self.service.air.interference
        people = people_lost_to(
            self.found, self.trials, Losses(before, after, *where), interference, self.in_reach
        )
        return people.reshape(len(trials), trials.shape[1] - 1, len(interference.rows))

    def land_beyond_km2(self, places: Places, today: Hashable, *names: Hashable) -> dict[Hashable, Array]:
        """For some lists of questions, the US land that each serves and `today` does not."""
        wanted = list(dict.fromkeys(trial for name in (today, *names) for trial in self.trials_of[name]))
        trials = Trials(*(column[wanted] for column in self.trials))
        areas_km2 = np.zeros(len(self.found.people))
        if (trials.own_kw != trials.own_kw[0]).any():
            channel, row = self.service.channel, self.service.row
            radii_km = service_radii_km(self.desired, trials, self.service.air.interference, self.reach)
            areas_km2[wanted] = new_land_km2(
                channel.emitters.frames[row], radii_km, channel.band.ground, places
            )
        return {name: areas_km2[self.trials_of[name]] for name in names}


def survey(service: Service, places: Places, questions: Mapping[Hashable, Sequence[Question]]) -> Audience:
    """Judge every place in a station's reach."""
    channel, row, air, is_secondary = service
    numbers: dict[Question, int] = {}
    trials_of = {
        name: [numbers.setdefault(question, len(numbers)) for question in asked]
        for name, asked in questions.items()
    }
    own_kw, situation, exclusion, level_mv_m = zip(*numbers, strict=True)
    trials = Trials(
        np.array(own_kw, float), np.array(situation), np.array(exclusion), np.array(level_mv_m, float)
    )

    # Every other station interferes; §73.182(r) prescribes no first-adjacent ratio for skywave service.
    interference, others = air.interference, air.facility_id != channel.facility_id[row]
    if is_secondary:
        others[interference.starts[1] :] = False

    # How far out service is worth looking for.
    waves, most_kw = channel.groundwaves(np.array([row])), max(*own_kw, 1e-9)
    least_mv_m = min(level or RURAL_MV_M for level in level_mv_m)
    floor_mv_m = np.zeros(len(interference.before))
    radius_km, excludes = reach_bound_km(waves, row, most_kw, least_mv_m), not trials.exclusion.any()
    negligible_mv_m = least_mv_m * (NEGLIGIBLE_WITH_EXCLUSION if excludes else NEGLIGIBLE)
    reach = primary_reach(channel.sites[row], radius_km, negligible_mv_m, interference, others)
    if is_secondary:
        radius_km = 1.05 * contour_radii_km(channel, row, "skywave", least_mv_m).max()
    elif interference.by_skywave:
        floor_mv_m = LEAST_SHARE_OF_SITE_LIMIT * reach.site_limit_mv_m[interference.before, AT_50_PCT]
        if floor_mv_m.min() > least_mv_m and channel.station_class[row] != "A":
            radius_km = reach_bound_km(waves, row, most_kw, floor_mv_m.min())

    desired = Desired(waves, row, is_secondary, radius_km)
    grid = places.coarse if is_secondary else places.fine
    doubt = _NIGHT_DOUBT if interference.by_skywave else _DAY_DOUBT
    in_reach = reach.in_reach
    if excludes and (interference.by_skywave or interference.daytime_skywave):
        in_reach = within_half_the_largest(
            interference, in_reach, channel.sites[row], radius_km + grid.radius_km
        )
    found = receive(desired, trials, Undesired(interference, in_reach, floor_mv_m, doubt), grid)
    return Audience(service, grid, found, reach, desired, trials, in_reach, trials_of)
