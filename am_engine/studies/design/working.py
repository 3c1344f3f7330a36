"""What a design is filed with: its antenna table, its tabulated pattern, its limits and its contours."""

import numpy as np
import polars as pl
import shapely

from am_engine.physics.antenna import Antenna
from am_engine.physics.contours import groundwave_radii_km
from am_engine.physics.coverage.places import RURAL_MV_M
from am_engine.physics.polygons import contour_polygons
from am_engine.rules.scenario import Scenario
from am_engine.studies.common.interference import nif_mv_m
from am_engine.studies.common.tables import Tables, gather
from am_engine.studies.design.confirm import Bench, with_antenna
from am_engine.studies.design.study import NightDesign
from am_engine.studies.night.answer import night_answer
from am_engine.studies.night.radiation import radiation_chunks
from am_engine.studies.night.working import limit_working


def antenna_table(design: NightDesign) -> pl.DataFrame:
    """The design in the columns of a user's antenna table, for the night."""
    antenna = design.antenna
    # A single tower's RMS is stated for 1 kW.
    stated = antenna if antenna.is_array else antenna.at_power(1000)
    whole = {
        "facility_id": design.operation.facility_id,
        "hours": "N",
        "power_kw": stated.power_w / 1000,
        "rms_theoretical": round(stated.rms_mv_m, 4),
        "rms_standard": round(stated.standard_rms_mv_m, 2) if antenna.is_array else None,
    }
    rows = []
    for number, tower in enumerate(antenna.towers, 1):
        is_loaded = bool(tower.top_load_deg or tower.sectional_height_deg)
        loading = (
            tower.height_deg,
            tower.top_load_deg,
            tower.sectional_height_deg,
            tower.sectional_top_load_deg,
        )
        rows.append(
            whole
            | {
                "tower_num": number,
                "elec_hgt_deg": float(tower.apparent_height_deg),
                "field_ratio": tower.field_ratio,
            }
            | {
                "phasing_deg": tower.phase_deg,
                "spacing_deg": tower.spacing_deg,
                "orientation_deg": tower.orientation_deg,
            }
            | {"tower_ref_switch": int(tower.from_previous_tower)}
            | {
                f"topload_{letter}": float(deg) if is_loaded else None
                for letter, deg in zip("abcd", loading, strict=True)
            }
        )
    table = pl.DataFrame(rows)
    return table.select(column for column in table if column.null_count() < table.height)


def pattern_table(antenna: Antenna) -> pl.DataFrame:
    """§73.150(b)(1) and (2): every 5° of azimuth, at every 5° of elevation to 60°, in mV/m at 1 km."""
    elevation_deg, azimuth_deg = (axis.ravel() for axis in np.mgrid[0:61:5, 0:360:5])
    return pl.DataFrame(
        {
            "elevation_deg": elevation_deg,
            "azimuth_deg": azimuth_deg,
            "theoretical_mv_m": antenna.theoretical_mv_m(azimuth_deg, elevation_deg),
            "standard_mv_m": antenna.field_mv_m(azimuth_deg, elevation_deg),
        }
    )


def _contours(bench: Bench, design: NightDesign) -> pl.DataFrame:
    rows = []
    for kind, antenna, found in (
        ("single tower", design.single_antenna, design.single),
        ("design", design.antenna, design.designed),
    ):
        if found.permitted_w >= 1:
            trial = bench.on_trial([with_antenna(design.operation, antenna)])
            level_mv_m = max(RURAL_MV_M, nif_mv_m(trial, (0,), bench.plan.yardstick.for_service)[0])
            radii_km = groundwave_radii_km(
                trial.groundwaves(np.array([0])), 0, found.permitted_w / 1000, level_mv_m
            )
            shape = contour_polygons(trial.emitters.frames, radii_km[None])[0]
            rows.append((kind, found.permitted_w, level_mv_m, shapely.to_wkb(shape)))
    schema = {"kind": pl.String, "power_w": pl.Float64, "level_mv_m": pl.Float64, "geometry": pl.Binary}
    return pl.DataFrame(rows, schema, orient="row")


def design_working(bench: Bench, design: NightDesign, scenario: Scenario) -> Tables:
    """`night_limits` and `night_radiation` in the tightest reading that the design must hold in, and `contours`."""
    trial, row = bench.on_trial([with_antenna(design.operation, design.antenna)]), np.array([0])
    tightest = min(
        bench.readings(scenario), key=lambda reading: night_answer(trial, row, reading).permitted_w[0]
    )
    chunks = [
        limit_working(trial, row, scenario.name, night_answer(trial, row, tightest)),
        *radiation_chunks(trial, [tightest], row),
    ]
    return gather([chunks], bench.channel.band.operations) | {"contours": _contours(bench, design)}
