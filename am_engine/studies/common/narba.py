"""The limit on a regional Class B station's radiation toward the Bahamas and the Dominican Republic.

The note to 47 CFR §73.21(b) sets this limit, which comes from NARBA.
"""

import numpy as np

from am_engine.physics.emitters import power_for, radiation_terms
from am_engine.physics.geodesy import paths, unit_vectors
from am_engine.physics.stations import ASSUMED_TOWER, channel_type
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized

_OMNIDIRECTIONAL_W = 5000.0
NARBA_MV_M = ASSUMED_TOWER.at_power(_OMNIDIRECTIONAL_W).rms_mv_m
# The outermost points of each country, as latitude and longitude. They determine the range of bearings toward it.
_BAHAMAS = ((26.7, -79.0), (27.2, -78.3), (26.5, -77.0), (22.3, -72.7), (20.9, -73.7), (23.7, -80.4))
_DOMINICAN_REPUBLIC = ((19.9, -71.7), (19.3, -69.2), (18.6, -68.3), (17.6, -71.4), (18.6, -72.0))
_COUNTRIES = [unit_vectors(*np.transpose(places)) for places in (_BAHAMAS, _DOMINICAN_REPUBLIC)]
_BEARINGS_PER_COUNTRY = 32
# We assume that no signal from Alaska or the Pacific reaches either country.
_EXEMPT_STATES = ("AK", "HI", "GU", "MP", "AS")


def narba_bearings_deg(frame: Array) -> Array:
    """Return evenly spaced bearings from a site across each of the two countries."""
    spans = []
    for outermost in _COUNTRIES:
        bearings_deg = np.unwrap(paths(frame, outermost)[1], period=360)
        spans.append(np.linspace(bearings_deg.min(), bearings_deg.max(), _BEARINGS_PER_COUNTRY))
    return np.concatenate(spans) % 360


def _limit_w(channel: Channel, row: int) -> float:
    # A single tower is the omnidirectional antenna that the note uses as its reference.
    if not channel.operations[row].modelled_antenna.is_array:
        return _OMNIDIRECTIONAL_W
    bearings = np.radians(narba_bearings_deg(channel.emitters.frames[row]))
    return 1000 * min(
        power_for(radiation_terms(channel.emitters, row, sine, cosine, 0.0), NARBA_MV_M)
        for sine, cosine in zip(np.sin(bearings), np.cos(bearings), strict=True)
    )


def without_narba_note(scenario: Scenario) -> Scenario:
    """Return a copy of the scenario in which the note does not apply."""
    return scenario.model_copy(update={"power": scenario.power.model_copy(update={"narba_note": False})})


@memoized
def narba_limits_w(channel: Channel, period: str) -> Array:
    """Return the power at which each row's horizontal radiation toward either country equals that of a 5 kW single tower.

    The limit is infinite for a station that the note does not cover.
    """
    # §73.21(a)(3): a Class D station that radiated that much at night would be a Class B.
    classes = ("B", "D") if period == "night" else ("B",)
    limits_w = np.full(len(channel.operations), np.inf)
    if channel_type(channel.frequency_khz) == "regional":
        for row in np.flatnonzero(channel.is_us & np.isin(channel.station_class, classes)).tolist():
            if channel.operations[row].state not in _EXEMPT_STATES:
                limits_w[row] = _limit_w(channel, row)
    return limits_w
