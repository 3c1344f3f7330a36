"""Compares the array search with exhaustive searches that are written here from the formulas of §73.150."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.special import j0

from am_engine import Antenna, Brief, Ground, Tower, cases_with, load_scenario, study_night
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_engine.physics.contours import groundwave_radii_km
from am_engine.physics.coverage.homes import homes_at
from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.groundwave import MixedPath
from am_engine.physics.skywave import skywave_path
from am_engine.studies.common.band import Band
from am_engine.studies.design.brief import meters_per_degree, nominal_power_w
from am_engine.studies.design.community import community_at
from am_engine.studies.design.confirm import DesignBench, with_antenna
from am_engine.studies.design.daytimers import licensed_plan
from am_engine.studies.design.rays import Rays
from am_engine.studies.design.stability import margin_under_drift
from am_engine.studies.design.study import Designer
from am_engine.studies.service.plan import ServiceQuestion
from am_study.inputs.people import places_of
from tests.ingest.test_station_page import WFLF_PAGE
from tests.invented import station
from tests.reference.plain_physics import destination

FLAT, ALT_1 = Ground.uniform(8), load_scenario("alt_1")
DAYTIMER = station(9, "D", "day", 50_000)
# Invented villages of 1,000 people: bearing and km from the daytimer.
VILLAGES = [(bearing, km) for bearing in (100, 130, 160, 250) for km in range(12, 150, 3)]


def class_b(number, bearing_deg, km):
    """Return a Class B station with no interferers. It is protected to the 1 mV/m floor, which allows 0.05 mV/m."""
    latitude, longitude = destination(35, -100, bearing_deg, km)
    return station(number, "B", "night", 0.001, latitude=float(latitude), longitude=float(longitude))


def designer(protected, brief, operation=DAYTIMER, ground=FLAT, places=None):
    if places is None:
        latitude, longitude = destination(35, -100, *np.array(VILLAGES, float).T)
        each = np.ones(len(VILLAGES), int)
        places = Places(PEOPLE * each, each, latitude, longitude, 1000 * each, each == 0)
    plan = licensed_plan(ServiceQuestion([ALT_1], places, detail=False, cases=cases_with()))
    channel = Band([operation, *protected], ground, keeps_channels=True).channel(operation.frequency_khz)
    return Designer(DesignBench(channel, plan, brief.every_case), [operation], brief)


def exhaustive(paths, spacings_deg):
    """Return the highest power and the largest audience among all pairs of quarter-wave towers on a grid."""
    rad = np.radians
    ratio, phase, bearing = (
        axis.ravel()
        for axis in np.meshgrid(
            np.arange(0.3, 1.01, 0.05), rad(np.arange(0, 360, 3)), rad(np.arange(0, 180, 3))
        )
    )
    elevations = rad(np.arange(0.25, 90, 0.5))
    best_w = best_people = 0

    def vertical(elevation):
        return np.cos(np.pi / 2 * np.sin(elevation)) / np.cos(elevation)

    def squared(spacing, azimuth_deg, elevation=0.0):
        angle = phase + spacing * np.cos(elevation) * np.cos(rad(azimuth_deg) - bearing)
        return (1 + ratio**2 + 2 * ratio * np.cos(angle)) * vertical(elevation) ** 2

    for spacing in rad(spacings_deg):
        # Watts for 1 mV/m from the first tower: 244.86 mV/m is 1 kW over a hemisphere, and 59.96 mV/m is 1 A.
        own, mutual = (
            (vertical(elevations) ** 2 * each * np.cos(elevations)).mean() * np.pi / 2
            for each in (1, j0(spacing * np.cos(elevations)))
        )
        radiated_w = 1000 * ((1 + ratio**2) * own + 2 * ratio * np.cos(phase) * mutual) / 244.86**2
        k_squared = 1000 / (radiated_w + (1 + ratio**2) / 59.96**2)
        rms, rss = (
            np.sqrt(k_squared * (1 + ratio**2 + 2 * ratio * np.cos(phase) * j0(spacing))),
            np.sqrt(k_squared * (1 + ratio**2)),
        )
        power_kw, q_squared = 50.0 * ((rss <= 2 * rms) & (rms >= 215)), np.maximum(0.025 * rss, 10) ** 2
        for azimuth_deg, path in paths:
            allowed = (100 * 0.05 / path.ten_percent_mv_m / 1.05) ** 2
            for elevation in rad(np.linspace(path.low_angle_deg, path.high_angle_deg, 3)):
                field, g = k_squared * squared(spacing, azimuth_deg, elevation), vertical(elevation) ** 2
                with np.errstate(divide="ignore"):  # a perfect null sets no limit
                    at_least_q_kw = (allowed - 100 * g) / field
                power_kw = np.minimum(power_kw, np.minimum(allowed / (field + g * q_squared), at_least_q_kw))
        people, curve = 0, MixedPath(1000, [(0, 8)])
        for azimuth_deg in {village[0] for village in VILLAGES}:
            theoretical = k_squared * squared(spacing, azimuth_deg) * power_kw
            field = 1.05 * np.sqrt(theoretical + np.maximum(q_squared * power_kw, 100))
            needed = [100 * 0.5 / curve.field_mv_m(km) for at, km in VILLAGES if at == azimuth_deg]
            people += 1000 * np.searchsorted(needed, field)
        best_w, best_people = max(best_w, 1000 * power_kw.max()), max(best_people, people.max())
    return {"power": best_w, "people": best_people}


@pytest.mark.parametrize(
    "neighbors", [[(0, 700), (60, 900), (200, 1200)], [(20, 500), (140, 1100), (250, 800), (310, 1300)]]
)
def test_within_5_percent_of_an_exhaustive_search(neighbors):
    protected = [class_b(number, *where) for number, where in enumerate(neighbors, 1)]
    paths = [
        (at[0], skywave_path((35, -100), (o.latitude, o.longitude)))
        for at, o in zip(neighbors, protected, strict=True)
    ]
    best = exhaustive(paths, np.arange(60, 181, 10))
    for objective in best:
        (design,) = designer(
            protected, Brief(objective=objective, land_m=180 * meters_per_degree(1000))
        ).designs(ALT_1)
        reached = design.designed.permitted_w if objective == "power" else design.designed.people
        # The grid is coarse, so the search may do somewhat better, but not much.
        assert 0.95 * best[objective] <= reached <= 1.25 * best[objective]


THREE = [class_b(1, 0, 700), class_b(2, 60, 900), class_b(3, 200, 1200)]


def test_a_design_is_buildable_repeatable_and_confirmed():
    brief = Brief(3, "power", height_deg=110, land_m=200, least_spacing_deg=80, most_rss_over_rms=1.2)
    (design,) = designer(THREE, brief).designs(ALT_1)
    array, (pair,) = design.array, designer(THREE, replace(brief, towers=2)).designs(ALT_1)
    assert [pair] == designer(THREE, replace(brief, towers=2)).designs(ALT_1)
    assert design.designed.permitted_w > pair.designed.permitted_w > design.single.permitted_w
    apart_deg = np.degrees(np.abs(array.positions_rad[:, None] - array.positions_rad))[np.triu_indices(3, 1)]
    assert 80 <= apart_deg.min() <= apart_deg.max() <= 200 / meters_per_degree(1000)
    assert array.rss_mv_m <= 1.2 * array.rms_mv_m
    assert 0.999 < array.rms_mv_m / rms_from_power_mv_m(array.towers, array.power_w) <= 1
    for tower in array.towers:
        angles = [tower.height_deg, tower.phase_deg, tower.spacing_deg, tower.orientation_deg]
        assert (angles, tower.field_ratio) == (
            [110, *(round(a, 1) for a in angles[1:])],
            float(f"{tower.field_ratio:.3g}"),
        )
    whole = study_night([with_antenna(DAYTIMER, array), *THREE], FLAT, [ALT_1])["night_power"].filter(
        facility_id=9
    )
    assert array.power_w <= whole["permitted_w"].item() == pytest.approx(design.designed.permitted_w)


def test_groundwave_to_a_near_neighbor_is_designed_for():
    near = replace(class_b(1, 130, 75), frequency_khz=1010, power_w=1000)
    (design,) = designer([near], Brief(objective="power")).designs(ALT_1)
    assert (design.single.binding_rule, design.designed.binding_rule) == ("groundwave", "power_cap")


def test_a_design_does_not_depend_on_the_licensed_power():
    (small,), (large,) = (
        designer(THREE, Brief(objective="power"), replace(DAYTIMER, power_w=power_w)).designs(ALT_1)
        for power_w in (250, 50_000)
    )
    assert (small.array, small.designed, small.single) == (large.array, large.designed, large.single)
    assert small.designed.permitted_w > 250


def test_a_daytimers_design_complies_with_the_narba_note():
    # §73.21(b), note: 5 kW from a single tower. An array may run more, with less toward the southeast.
    regional = replace(DAYTIMER, frequency_khz=1300, power_w=1000)
    (design,) = designer([], Brief(objective="power"), regional).designs(ALT_1)
    assert (design.single.permitted_w, design.single.binding_rule) == (5000, "narba_note")
    toward_nassau_mv_m = design.array.at_power(design.designed.permitted_w).field_mv_m(np.array([110.0]))[0]
    assert design.designed.permitted_w > 5000
    assert toward_nassau_mv_m <= 300 * 5**0.5


def test_a_design_for_every_case_meets_the_limits_of_each():
    venezuelan = replace(class_b(4, 0, 1500), country="VE", power_w=50_000)
    usual, every = (
        designer([*THREE, venezuelan], Brief(objective="power", every_case=e)).designs(ALT_1)[0]
        for e in (False, True)
    )
    assert min(usual.designed.by_case_w.values()) < every.designed.permitted_w < usual.designed.permitted_w
    assert every.designed.permitted_w == min(every.designed.by_case_w.values())


@pytest.mark.parametrize(
    ("protected", "why"),
    [([], "no array that was tried does better"), ([station(1, "A", "night", 50_000, 30)], "inside an area")],
)
def test_the_reason_is_reported_when_no_array_beats_the_single_tower(protected, why):
    (design,) = designer(protected, Brief(objective="power")).designs(ALT_1)
    assert (design.array, design.designed, why in design.why_no_array) == (None, design.single, True)


@pytest.mark.parametrize("objective", ["power", "people"])
def test_wflfs_towers_in_place_do_as_well_as_its_license(
    national_inputs, national_operations, ground, objective
):
    (wflf,) = (o for o in national_operations if (o.call_sign, o.period) == ("WFLF", "night"))
    licensed, current = Antenna(tuple(WFLF_PAGE["page_towers"]), 1915, 46_000), load_scenario("current")
    # The search is given the towers' places, but not their licensed ratios and phases.
    blank = replace(licensed, towers=tuple(replace(t, field_ratio=1, phase_deg=0) for t in licensed.towers))
    others = [o for o in national_operations if o is not wflf]
    search = designer(
        others, Brief(None, objective, True), with_antenna(wflf, blank), ground, places_of(national_inputs)
    )
    (design,) = search.designs(current)
    licensed_result = search.evaluate_antenna(licensed, current).designed
    assert np.array_equal(design.array.positions_rad, licensed.positions_rad)
    measure = "permitted_w" if objective == "power" else "people"
    assert getattr(design.designed, measure) >= getattr(licensed_result, measure) > 0


def test_the_margin_under_drift_is_that_of_the_worst_corner():
    towers = (Tower(90), Tower(90, 0, 0, 0, 1.9, 100, 80, 10), Tower(90, 0, 0, 0, 1, 200, 160, 10))
    antenna, azimuths_deg, allowed_mv_m = (
        Antenna(towers, 700, 5000),
        np.array([10.0, 40]),
        np.array([40.0, 60]),
    )
    worst_db = np.inf
    for r1, p1, r2, p2 in product(*2 * [(0.95, 1.05), (-3, 3)]):
        drifted = (
            towers[0],
            *(
                replace(t, field_ratio=t.field_ratio * r, phase_deg=t.phase_deg + p)
                for t, r, p in ((towers[1], r1, p1), (towers[2], r2, p2))
            ),
        )
        moved = Antenna(drifted, 1.0)
        field_mv_m = (
            moved.theoretical_mv_m(azimuths_deg, 8)
            * antenna.multiplying_constant
            / moved.multiplying_constant
        )
        worst_db = min(worst_db, 20 * np.log10(allowed_mv_m / field_mv_m).min())
    drift = margin_under_drift(antenna, Rays(azimuths_deg, np.full(2, 8.0), np.full(2, 8.0), allowed_mv_m))
    assert drift.standard_db < drift.theoretical_db == pytest.approx(worst_db, abs=0.02)


def test_nominal_power_is_rounded_down_as_73_31_asks():
    assert list(map(nominal_power_w, (0.9, 103.7, 259, 1990, 12_900))) == [0, 103, 250, 1900, 12_000]


def drifted_margin_db(antenna, rays):
    """Return the worst margin of a two-tower standard pattern at the four corners of drift."""
    (first, second), worst_db = antenna.towers, np.inf
    ray, elevation_deg = rays.at_each_angle()
    for ratio, phase in product((0.95, 1.05), (-3, 3)):
        moved = Antenna(
            (
                first,
                replace(second, field_ratio=second.field_ratio * ratio, phase_deg=second.phase_deg + phase),
            ),
            1.0,
        )
        theoretical = (
            moved.theoretical_mv_m(rays.azimuth_deg[ray], elevation_deg)
            * antenna.multiplying_constant
            / moved.multiplying_constant
        )
        standard = 1.05 * np.hypot(theoretical, antenna.horizontal_q_mv_m * antenna.q_factor(elevation_deg))
        worst_db = min(worst_db, 20 * np.log10(rays.allowed_mv_m[ray] / standard).min())
    return worst_db


def test_an_array_designed_for_drift_beats_the_best_array_at_reduced_power():
    protected = [class_b(1, 10, 700), class_b(2, 40, 900)]
    designers = [designer(protected, Brief(objective="power", hold_drift=holds)) for holds in (False, True)]
    (best,) = designers[0].designs(ALT_1)
    (constrained,) = designers[1].designs(ALT_1)
    rays = designers[0].problem(0, ALT_1).rays
    assert drifted_margin_db(best.array, rays) < -0.5
    for antenna, power_w in (
        (best.array, best.drift.max_power_w),
        (constrained.array, constrained.designed.permitted_w),
    ):
        assert 0 <= drifted_margin_db(antenna.at_power(power_w), rays) < 0.03
    assert best.drift.max_power_w < constrained.designed.permitted_w < best.designed.permitted_w


def test_an_array_is_limited_by_blanketing():
    # An invented town of 5,000 by the towers, and no one else: any 300 of them are over 1% of those in 25 mV/m.
    latitude, longitude = destination(35, -100, np.arange(0, 360, 7.2), np.full(50, 0.9))
    free = designer([class_b(1, 10, 700)], Brief(objective="power"))
    crowded = Designer(
        replace(free.bench, homes=homes_at(latitude, longitude, np.full(50, 100))),
        free.operations,
        free.brief,
    )
    (best,), (constrained,) = free.designs(ALT_1), crowded.designs(ALT_1)
    assert (
        constrained.designed.binding_rule,
        constrained.designed.permitted_w < best.designed.permitted_w,
    ) == (
        "blanketing",
        True,
    )
    # Over so short a path the field falls nearly as the distance, so 1 V/m has just reached the ring in the main lobe.
    lobe_mv_m = constrained.array.at_power(constrained.designed.permitted_w).field_mv_m(np.arange(360)).max()
    assert lobe_mv_m / 0.9 == pytest.approx(1000, rel=0.15)


def test_a_communitys_share_is_of_the_people_nearest_its_center():
    channel = Band([DAYTIMER], FLAT).channel(1000)
    edge_km = groundwave_radii_km(channel.groundwaves(np.array([0])), 0, 1.0, 5.0)[0]
    latitude, longitude = destination(35, -100, np.zeros(7), edge_km + np.array([-1, 1, 2, -3, 9, -9, 12]))
    center = destination(35, -100, 0, edge_km)
    homes = homes_at(latitude, longitude, [6000, 8000, 4000, 5000, 9000, 9000, 9000])
    # Of its 20,000, the last 2,000 come from the fourth group.
    assert community_at(*center, 20_000, homes).share_inside(channel, 0, 1000, 5.0) == pytest.approx(0.4)
    assert community_at(*center, 2000, homes).share_inside(channel, 0, 1000, 5.0) == pytest.approx(
        0.5, abs=0.03
    )
