"""The checks on the antenna itself: its efficiency, its height and its ground system."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from am_engine.physics.antenna import Antenna
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_engine.physics.stations import LOCAL_CHANNELS_KHZ, Operation
from am_engine.studies.application.proposal import Finding, Proposal, Verdict, same_facility
from am_engine.studies.application.site_requirements import ACRES_PER_HECTARE, SiteRequirements
from am_engine.studies.design.brief import MIN_RMS_MV_M

# §17.7(a): a structure taller than 200 feet requires notice to the FAA.
_FAA_NOTICE_HEIGHT_M = 60.96
# An RMS is stated to four significant figures.
_RMS_TOLERANCE = 0.001


def minimum_rms_mv_m(station_class: str | None, frequency_khz: int, state: str | None) -> float:
    """Return the minimum antenna efficiency of §73.189(b)(2), in mV/m at 1 km for 1 kW."""
    if station_class == "C" or frequency_khz in LOCAL_CHANNELS_KHZ:
        return 180.0
    return 275.0 if station_class == "A" and state != "AK" else MIN_RMS_MV_M


class AntennaEfficiency(NamedTuple):
    """An antenna's theoretical RMS, its RMS with one ohm of loss, and the minimum RMS. All are at 1 km for 1 kW."""

    used_mv_m: float
    one_ohm_mv_m: float
    least_mv_m: float

    @classmethod
    def of(cls, antenna: Antenna, station: Operation) -> Self:
        return cls(
            antenna.at_power(1000).rms_mv_m,
            rms_from_power_mv_m(antenna.towers, 1000),
            minimum_rms_mv_m(station.station_class, station.frequency_khz, station.state),
        )

    @property
    def is_one_ohm(self) -> bool:
        """Whether the RMS matches one ohm of loss per tower, within rounding."""
        return abs(self.used_mv_m / self.one_ohm_mv_m - 1) <= _RMS_TOLERANCE

    @property
    def is_too_weak(self) -> bool:
        """Whether the RMS is below the minimum of §73.189(b)(2)."""
        return round(self.used_mv_m, 1) < self.least_mv_m

    def is_too_strong(self, is_array: bool) -> bool:
        """Return whether the RMS implies less than the one ohm of loss that §73.150(b)(1)(i) requires of an array."""
        return is_array and self.used_mv_m > self.one_ohm_mv_m and not self.is_one_ohm


def _efficiency(proposal: Proposal, proposed: Operation) -> Finding:
    antenna = proposed.modelled_antenna
    efficiency = AntennaEfficiency.of(antenna, proposed)
    # A licensed antenna's RMS has already been accepted.
    is_new_antenna = all(licensed.antenna != proposed.antenna for licensed in proposal.licensed.values())
    is_too_strong = is_new_antenna and efficiency.is_too_strong(len(antenna.towers) > 1)
    complies = not (efficiency.is_too_weak or is_too_strong)
    verdict = Verdict.of(complies) if proposed.antenna else Verdict.not_studied
    return Finding(
        "efficiency",
        proposed.period,
        "§73.189(b)(2)",
        verdict,
        {"size": efficiency, "is_strong": is_too_strong},
    )


def _height(proposed: Operation, requirements: SiteRequirements, is_new: bool) -> Finding:
    height_m = max(requirements.heights_m) if proposed.antenna else None
    may_need_notice = is_new and (height_m is None or height_m > _FAA_NOTICE_HEIGHT_M)
    verdict = Verdict.not_studied if may_need_notice else Verdict.not_required
    facts = {
        "height_m": height_m,
        "is_new": is_new,
        "is_array": len(requirements.heights_m) > 1,
        "needs_notice": may_need_notice and height_m is not None,
    }
    return Finding("height", proposed.period, "§17.7(a)", verdict, facts)


def _ground_system(proposed: Operation, requirements: SiteRequirements, is_new: bool) -> Finding:
    acres = requirements.land_ha() * ACRES_PER_HECTARE
    facts = {"radial_m": requirements.radial_m, "acres": acres, "is_known": proposed.antenna is not None}
    verdict = Verdict.not_studied if is_new else Verdict.not_required
    return Finding("land", proposed.period, "§73.189(b)(4)", verdict, facts)


def antenna_findings(proposal: Proposal) -> Iterator[Finding]:
    """Yield the findings on each proposed antenna. An antenna that is used day and night is checked once."""
    day = proposal.day
    night = proposal.night
    operations = proposal.operations
    if day and night and same_facility(day, night):
        operations = [night]
    for proposed in operations:
        antenna = proposed.modelled_antenna
        requirements = SiteRequirements.of(
            proposed.frequency_khz,
            [tower.sectional_height_deg or tower.height_deg for tower in antenna.towers],
            (antenna.positions_rad * 180 / np.pi).tolist(),
        )
        is_new = not any(same_facility(licensed, proposed) for licensed in proposal.licensed.values())
        yield _efficiency(proposal, proposed)
        yield _height(proposed, requirements, is_new)
        yield _ground_system(proposed, requirements, is_new)
