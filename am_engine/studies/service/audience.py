"""Asks a list of questions about one station's audience, each distinct question once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.places import RURAL_MV_M, Grid
from am_engine.reception import AT_50_PCT, LEVEL, OWN_KW, primary_reach, receive
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, chunk
from am_engine.studies.service.situations import Airwaves, ServicePlan

# Within a station's groundwave service the night limit stays above this share of its value at the site.
_LEAST_SHARE_OF_SITE_LIMIT = 0.3
# Across a cell a night limit moves by a few per cent, but an interfering groundwave can double.
_NIGHT_DOUBT, _DAY_DOUBT = 1.03, 2.0
SCENARIOS_A_WORD = 62
PRIMARY, CLASS_A_PRIMARY, CLASS_A_SECONDARY = range(3)

# Own kW, case, exclusion and least usable field; see `reception`.
Trial = tuple[float, int, int, float]


class Audience(NamedTuple):
    """`served` is by place found and distinct trial; `trial_of` says which of those each question became."""

    grid: Grid
    places: Array
    served: Array
    culprits: Array
    people: Array  # by question
    trial_of: Array
    trials: Array
    heard: Array
    site_limits_mv_m: Array

    def hears(self, questions: Array | slice | int) -> Array:
        return self.served[:, self.trial_of[questions]]


def survey(
    channel: Channel,
    row: int,
    air: Airwaves,
    plan: ServicePlan,
    questions: Sequence[Trial],
    is_secondary: bool = False,
) -> Audience:
    numbers: dict[Trial, int] = {}
    trial_of = np.array([numbers.setdefault(question, len(numbers)) for question in questions])
    trials, own, x = np.array(list(numbers), float), channel.groundwaves(np.array([row])), air.interference
    most_kw, least_mv_m = trials[:, OWN_KW].max(), min(trial[LEVEL] or RURAL_MV_M for trial in numbers)
    others = air.facility_id != channel.facility_id[row]
    # §73.182(r) prescribes no first-adjacent ratio for skywave service.
    others[x.starts[1] if is_secondary else len(others) :] = False
    radius_km, heard, at_site = primary_reach(own, row, max(most_kw, 1e-9), least_mv_m, x, others)
    hopeless_mv_m = (
        _LEAST_SHARE_OF_SITE_LIMIT * at_site[0, AT_50_PCT] if x.by_skywave and not is_secondary else 0.0
    )
    grid = plan.places.coarse if is_secondary else plan.places.fine
    if is_secondary:
        radius_km = 1.05 * contour_radii_km(channel, row, "skywave", least_mv_m).max()
    elif hopeless_mv_m > least_mv_m and channel.station_class[row] != "A":
        radius_km = primary_reach(own, row, max(most_kw, 1e-9), hopeless_mv_m, x, others)[0]
    doubt = _NIGHT_DOUBT if x.by_skywave else _DAY_DOUBT
    places, served, culprits, people = receive(
        own, row, is_secondary, radius_km, hopeless_mv_m, trials, x, heard, grid, doubt
    )
    return Audience(grid, places, served, culprits, people[trial_of], trial_of, trials, heard, at_site)


def served_chunks(channel: Channel, row: int, service: int, places: Array, hears: Array) -> list[Chunk]:
    """Who has one night service, for the national totals. In `bits`, bit 0 is before and the rest are scenarios."""
    chunks = []
    for word, start in enumerate(range(1, hears.shape[1], SCENARIOS_A_WORD)):
        columns = np.column_stack([hears[:, 0], hears[:, start : start + SCENARIOS_A_WORD]])
        bits = columns @ (1 << np.arange(columns.shape[1]))
        chunks.append(
            chunk(
                "served",
                place=places[bits > 0].astype(np.int32),
                bits=bits[bits > 0],
                word=np.int16(word),
                service=np.int8(service),
                frequency_khz=np.int16(channel.frequency_khz),
            )
        )
    return chunks
