"""Calculates the field that a steady signal needs to be heard over noise alone at a typical place: FCC 18-139 ¶11."""

import itertools
from functools import lru_cache

import numpy as np
import polars as pl

from am_engine.physics.coverage.hearing.audio_ratio import (
    GRADES_DB,
    listenable_mv_m,
    noise_by_hour,
    share_in_noise,
)
from am_engine.physics.coverage.hearing.hours import Receiver
from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.studies.common.tables import Tables

# The place is near Memphis, which is central to the US population. The frequency is in the middle of the band.
TYPICAL_PLACE = (35.0, -90.0)
TYPICAL_KHZ = 1000
_PERIODS = ("day", "night")
# These include the three levels that the notice and the rules name.
_FIELDS_MV_M = np.unique(np.append(np.geomspace(0.02, 20, 31).round(4), [0.1, 0.5, 2]))


def _variations(receiver: Receiver) -> dict[str, Receiver]:
    return {
        "as_set": receiver,
        "more_noise": receiver._replace(extra_noise_db=receiver.extra_noise_db + 10),
        "more_modulation": receiver._replace(modulation=min(2 * receiver.modulation, 1.0)),
    }


@lru_cache(1)
def level_tables(receiver: Receiver) -> Tables:
    """Return `listenable_levels` and `listenable_shares`.

    The second table also has variations with 10 dB more man-made noise and with twice the modulation.
    """
    levels = []
    shares = []
    for setting, period in itertools.product(SETTINGS, _PERIODS):
        keys = {
            "setting": setting,
            "period": period,
            "latitude": TYPICAL_PLACE[0],
            "longitude": TYPICAL_PLACE[1],
        }
        for frequency_khz in range(540, 1701, 10):
            fields_mv_m = listenable_mv_m(
                GRADES_DB, noise_by_hour(frequency_khz, TYPICAL_PLACE, setting, period, receiver)
            )
            levels += [
                keys | {"frequency_khz": frequency_khz, "grade_db": grade_db, "field_mv_m": field_mv_m}
                for grade_db, field_mv_m in zip(GRADES_DB, fields_mv_m.tolist(), strict=True)
            ]
        for (variation, varied), grade_db in itertools.product(_variations(receiver).items(), GRADES_DB):
            noise = noise_by_hour(TYPICAL_KHZ, TYPICAL_PLACE, setting, period, varied)
            columns: dict[str, object] = {
                "field_mv_m": _FIELDS_MV_M,
                "share": share_in_noise(_FIELDS_MV_M, grade_db, noise),
            }
            columns |= (
                keys
                | varied._asdict()
                | {"frequency_khz": TYPICAL_KHZ, "variation": variation, "grade_db": grade_db}
            )
            shares.append(pl.DataFrame(columns))
    return {"listenable_levels": pl.DataFrame(levels), "listenable_shares": pl.concat(shares)}
