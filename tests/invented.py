"""Invented stations and arrays for tests. None is an FCC record; call signs start with TEST."""

import csv
from pathlib import Path

from am_engine import Antenna, Operation, Tower, load_scenario

HEADER = (
    "facility_id,call_sign,frequency_khz,country,state,city,station_class,day_kw,night_kw,critical_kw,"
    "directional,latitude,longitude"
)


def station(number, station_class, period, power_w, north_km=0.0, frequency_khz=1000, **more):
    """A station on the meridian of 100 W, this far north of 35 N."""
    site = {"latitude": 35 + north_km / 111.18, "longitude": -100.0}
    return Operation(number, f"TEST{number}", period, frequency_khz, station_class, power_w, **site | more)


def cardioid(null_toward_deg, rms_mv_m, power_w):
    """Two quarter-wave towers in quadrature, whose theoretical field is zero one way."""
    towers = (Tower(90), Tower(90, phase_deg=90, spacing_deg=90, orientation_deg=null_toward_deg))
    return Antenna(towers, rms_mv_m, power_w)


def wflf_rows():
    """WFLF's real night array, from the FCC's record."""
    with (Path(__file__).parent / "data" / "towers_WFLF_540_night.csv").open() as file:
        return list(csv.DictReader(file))


def changed(name, section, **settings):
    scenario = load_scenario(name)
    return scenario.model_copy(update={section: getattr(scenario, section).model_copy(update=settings)})


def row_of(frame, **wanted):
    (row,) = frame.filter(**wanted).to_dicts()
    return row
