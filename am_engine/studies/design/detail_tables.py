"""Builds the tables that are filed with a design: its antenna, tabulated pattern, limits and contours."""

import numpy as np
import polars as pl
import shapely

from am_engine.physics.antenna import Antenna
from am_engine.physics.contours import groundwave_radii_km
from am_engine.physics.coverage.places import RURAL_MV_M
from am_engine.physics.polygons import contour_polygons
from am_engine.rules.case import Case
from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import nif_mv_m
from am_engine.studies.common.tables import Tables, gather
from am_engine.studies.design.confirm import DesignBench, with_antenna
from am_engine.studies.design.study import NightDesign
from am_engine.studies.night.limits_table import night_limits_chunk
from am_engine.studies.night.permitted_power import calculate_night_power
from am_engine.studies.night.radiation import radiation_chunks

_PROPOSED_ROW = np.array([0])


def antenna_table(design: NightDesign) -> pl.DataFrame:
    """Return the design as a night antenna, in the format of a user's antenna table."""
    antenna = design.antenna
    # A single tower's RMS is specified for 1 kW.
    specified = antenna if antenna.is_array else antenna.at_power(1000)
    antenna_columns = {
        "facility_id": design.operation.facility_id,
        "hours": "N",
        "power_kw": specified.power_w / 1000,
        "rms_theoretical": round(specified.rms_mv_m, 4),
        "rms_standard": round(specified.standard_rms_mv_m, 2) if antenna.is_array else None,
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
        tower_columns = {
            "tower_num": number,
            "elec_hgt_deg": float(tower.apparent_height_deg),
            "field_ratio": tower.field_ratio,
            "phasing_deg": tower.phase_deg,
            "spacing_deg": tower.spacing_deg,
            "orientation_deg": tower.orientation_deg,
            "tower_ref_switch": int(tower.from_previous_tower),
        }
        loading_columns = {
            f"topload_{letter}": float(deg) if is_loaded else None
            for letter, deg in zip("abcd", loading, strict=True)
        }
        rows.append(antenna_columns | tower_columns | loading_columns)
    table = pl.DataFrame(rows)
    return table.select(column for column in table if column.null_count() < table.height)


def pattern_table(antenna: Antenna) -> pl.DataFrame:
    """Tabulate the pattern in mV/m at 1 km, every 5° of azimuth and of elevation up to 60°: §73.150(b)(1) and (2)."""
    elevation_deg, azimuth_deg = (axis.ravel() for axis in np.mgrid[0:61:5, 0:360:5])
    return pl.DataFrame(
        {
            "elevation_deg": elevation_deg,
            "azimuth_deg": azimuth_deg,
            "theoretical_mv_m": antenna.theoretical_mv_m(azimuth_deg, elevation_deg),
            "standard_mv_m": antenna.field_mv_m(azimuth_deg, elevation_deg),
        }
    )


def _contours(bench: DesignBench, design: NightDesign) -> pl.DataFrame:
    rows = []
    for kind, antenna, result in (
        ("single tower", design.single_antenna, design.single),
        ("design", design.antenna, design.designed),
    ):
        if result.permitted_w >= 1:
            trial = bench.proposed_channel([with_antenna(design.operation, antenna)])
            level_mv_m = max(RURAL_MV_M, nif_mv_m(trial, (0,), bench.plan.rss_method.for_service)[0])
            radii_km = groundwave_radii_km(
                trial.groundwaves(np.array([0])), 0, result.permitted_w / 1000, level_mv_m
            )
            shape = contour_polygons(trial.emitters.frames, radii_km[None])[0]
            rows.append((kind, result.permitted_w, level_mv_m, shapely.to_wkb(shape)))
    schema = {"kind": pl.String, "power_w": pl.Float64, "level_mv_m": pl.Float64, "geometry": pl.Binary}
    return pl.DataFrame(rows, schema, orient="row")


def tightest_case(bench: DesignBench, trial: Channel, scenario: Scenario) -> Case:
    """Return the case that allows a trial channel's one operation the least power, of those that a design must meet."""
    return min(
        bench.required_cases,
        key=lambda case: calculate_night_power(trial, _PROPOSED_ROW, case.applied_to(scenario)).permitted_w[
            0
        ],
    )


def design_detail_tables(bench: DesignBench, trial: Channel, design: NightDesign, rules: Scenario) -> Tables:
    """Return `night_limits`, `night_radiation` and `contours`. The design is the trial channel's one operation."""
    result = calculate_night_power(trial, _PROPOSED_ROW, rules)
    chunks = [
        night_limits_chunk(trial, _PROPOSED_ROW, rules.name, result),
        *radiation_chunks(trial, [rules], _PROPOSED_ROW),
    ]
    return gather([chunks], bench.channel.band.operations) | {"contours": _contours(bench, design)}
