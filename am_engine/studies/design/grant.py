"""What an application for one night operation would have to show."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import Basis, Operation
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import coverage_method, nif_mv_m
from am_engine.studies.common.tables import NOBODY
from am_engine.studies.night.answer import NightAnswer

# §73.24(i).
COMMUNITY_MV_M = 5.0


class Owed(NamedTuple):
    """The tightest limit that one kind of station sets."""

    limit_w: float
    call_sign: str
    lacks_towers: bool  # of that station, or of one that interferes with it


def _kind(rule: int, protected: Operation) -> str:
    if rule == Rule.permit:
        return "permits"
    return "foreign" if not protected.is_us else "class_a" if protected.station_class == "A" else "class_b"


def tightest_owed(trial: Channel, answer: NightAnswer) -> dict[str, Owed]:
    """By `class_a`, `class_b`, `foreign` and `permits`, where any sets a limit. The answer is for one row."""
    # A facility's permit may be for another class than its licence.
    stations = {o.facility_id: o for o in sorted(trial.band.operations, key=lambda o: o.period != "permit")}
    found: dict[str, Owed] = {}
    for limit in sorted((row for kind in answer.kinds for row in kind.rows), key=lambda row: row["power_w"]):
        if limit["protected_id"] == NOBODY:
            found.setdefault(
                "foreign", Owed(float(limit["power_w"]), "land in the Bahamas", lacks_towers=False)
            )
            continue
        protected = stations[int(limit["protected_id"])]
        lacks_towers = Basis.assumed_pattern in (limit["protected_basis"], limit["rss_basis"])
        owed = Owed(float(limit["power_w"]), protected.call_sign, lacks_towers)
        found.setdefault(_kind(limit["rule"], protected), owed)
    return found


def night_community_mv_m(trial: Channel, row: int, scenario: Scenario) -> float:
    """§73.24(i): 5 mV/m, or the night interference-free level if that is higher."""
    return float(
        np.maximum(COMMUNITY_MV_M, nif_mv_m(trial, (row,), coverage_method(scenario).for_service)[0])
    )
