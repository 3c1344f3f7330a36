"""The checks on an application, against the text of 47 CFR. Every station is invented, on uniform ground."""

from dataclasses import replace

import numpy as np
import pytest

from am_engine import Ground, load_scenario
from am_engine.physics.coverage.homes import homes_at
from am_engine.physics.critical_curves import CriticalCurves, fitted_curves
from am_engine.physics.groundwave import MixedPath
from am_engine.physics.skywave import skywave_path
from am_engine.studies.application import eligibility
from am_engine.studies.application.checklist import check_proposal
from am_engine.studies.application.proposal import ApplicationContext, Proposal
from am_engine.studies.common.band import Band
from tests.invented import changed, station
from tests.reference.plain_physics import destination

FLAT, CURRENT = Ground.uniform(8), load_scenario("current")
DAYTIMER = station(9, "D", "day", 1000)


def checked(licensed, others=(), day=None, night=None, scenario=CURRENT, curves=None, **context):
    """Return the findings by check and period. `day` and `night` are the changes to the first licensed operation."""
    proposal = Proposal(
        {operation.period: operation for operation in licensed},
        None if day is None else replace(licensed[0], **day),
        None if night is None else replace(licensed[0], period="night", **night),
    )
    band = Band([*licensed, *others], FLAT, keeps_channels=True)
    findings = check_proposal(
        proposal, ApplicationContext(scenario, band, curves or fitted_curves(), **context)
    )
    return {(finding.check, finding.period): finding for finding in findings}


def north_of_site(km):
    return {"latitude": 35 + km / 111.18}


def contour_km(frequency_khz, power_w, level_mv_m):
    """Return the contour distance of the assumed tower, which radiates 300 mV/m at 1 km for 1 kW."""
    curve, scale = MixedPath(frequency_khz, [(0, 8)]), 3 * (power_w / 1000) ** 0.5
    return next(km for km in range(1, 900) if scale * curve.field_mv_m(km) < level_mv_m)


@pytest.mark.parametrize(
    ("licensed_khz", "proposed_khz", "is_major"),
    [
        *((830, 830, False), (830, 860, False), (830, 800, False), (830, 870, True), (830, 700, True)),
        *((1600, 1610, True), (1650, 1660, True), (1620, 1600, False), (1660, 1660, False)),
    ],
)
def test_a_major_change_is_as_73_3571_defines_it(licensed_khz, proposed_khz, is_major):
    assert eligibility.is_major_change(licensed_khz, proposed_khz) == is_major


def test_the_expanded_band_needs_an_allotment_for_that_frequency():
    moved = checked([DAYTIMER], day={"frequency_khz": 1660}, night={"frequency_khz": 1660})
    assert moved["allotment", None].verdict == "fail"
    # §73.37(e) excuses only a station that holds an allotment.
    assert moved["class_b", "night"].verdict == "not studied"
    allotted = [
        station(9, "B", period, w, frequency_khz=1660) for period, w in (("day", 10_000), ("night", 1000))
    ]
    assert checked(allotted, day={"frequency_khz": 1670})["allotment", None].verdict == "fail"
    assert checked(allotted, day=north_of_site(5))["allotment", None].verdict == "not studied"
    as_licensed = checked(allotted, night={"power_w": 1000})
    assert as_licensed["allotment", None].verdict == "pass"
    assert as_licensed["class_b", "night"].verdict == "not required"
    too_much = checked(allotted, day={"power_w": 12_000}, night={"power_w": 1200})
    assert [too_much["power", period].verdict for period in ("day", "night")] == ["fail", "fail"]


def test_an_increase_just_below_the_expanded_band_is_not_passed():
    own, allotted = (
        replace(DAYTIMER, frequency_khz=1590),
        station(1, "B", "day", 10_000, 300, frequency_khz=1620),
    )
    finding = checked([own], [allotted], day={"power_w": 2000})["expanded_band", None]
    assert (finding.verdict, finding.facts["nearest"]) == ("not studied", "TEST1")
    assert finding.facts["distance_km"] == pytest.approx(300, abs=1)
    assert checked([own], [allotted], day={"power_w": 500})["expanded_band", None].verdict == "pass"
    assert ("expanded_band", None) not in checked([replace(own, frequency_khz=1570)], day={"power_w": 2000})


def test_a_new_frequency_or_site_may_not_create_overlap():
    # §73.37(a): 0.5 mV/m against 0.025 mV/m on the same channel.
    clear_km = contour_km(1010, 1000, 0.5) + contour_km(1010, 1000, 0.025)
    for apart_km, verdict in ((clear_km - 10, "fail"), (clear_km + 10, "pass")):
        other = station(1, "B", "day", 1000, apart_km, frequency_khz=1010)
        far_down_the_dial = replace(DAYTIMER, frequency_khz=900)
        findings = checked([far_down_the_dial], [other], day={"frequency_khz": 1010})
        assert findings["overlap", "day"].verdict == verdict
    own = replace(DAYTIMER, frequency_khz=1010)
    assert checked([own], [other], day=north_of_site(20))["overlap", "day"].verdict == "fail"


def test_existing_overlap_may_not_grow_and_is_not_judged_at_a_new_site():
    other = [station(1, "B", "day", 1000, 150)]
    verdicts = [
        checked([DAYTIMER], other, day=change)["overlap", "day"].verdict
        for change in ({"power_w": 1500}, {"power_w": 500}, north_of_site(-2))
    ]
    assert verdicts == ["fail", "pass", "not studied"]


def test_class_c_may_rise_to_1_kw_despite_overlap():
    own, other = (station(n, "C", "day", 250, km, frequency_khz=1240) for n, km in ((9, 0), (1, 100)))
    findings = checked([own], [other], day={"power_w": 1000})
    assert (findings["overlap", "day"].verdict, findings["power", "day"].verdict) == ("pass", "pass")
    assert checked([own], day={"power_w": 1200})["power", "day"].verdict == "fail"
    assert checked([own], night={"power_w": 1200})["power", "night"].verdict == "fail"
    # §73.37(c) does not excuse a move toward a station that it did not overlap.
    far = station(1, "C", "day", 250, 700, frequency_khz=1240)
    assert checked([own], [far], day=north_of_site(600))["overlap", "day"].verdict == "fail"


def test_the_minimum_day_power_and_the_minimum_increase():
    # 300 mV/m for 1 kW comes to 107.5 mV/m at 128.4 W.
    assert [checked([DAYTIMER], day={"power_w": w})["power", "day"].verdict for w in (128, 129)] == [
        "fail",
        "pass",
    ]
    increases = [checked([DAYTIMER], day={"power_w": w})["increase", "day"].verdict for w in (1190, 1200)]
    assert increases == ["not studied", "pass"]
    assert ("increase", "day") not in checked([DAYTIMER], day={"power_w": 1100} | north_of_site(1))
    at_night = [DAYTIMER, replace(DAYTIMER, period="night", power_w=50)]
    assert ("increase", "night") not in checked(at_night, night={"power_w": 51})


def test_blanketing_is_checked_in_the_period_that_changes():
    # 5,000 people live 0.9 km away. The field there is under 1 V/m at 1 kW, and about 2 V/m at 50 kW.
    homes = homes_at(*destination(35, -100, np.arange(0, 360, 7.2), np.full(50, 0.9)), np.full(50, 100))
    by_day = checked([DAYTIMER], day={"power_w": 50_000}, homes=homes)
    assert by_day["blanketing", "day"].verdict == "fail"
    assert "night" not in {period for _, period in by_day}
    both = checked([DAYTIMER], day={"power_w": 50_000}, night={"power_w": 20}, homes=homes)
    assert [both["blanketing", period].verdict for period in ("day", "night")] == ["fail", "pass"]


def test_the_notes_on_the_bahamas_and_the_scenarios_cap():
    regional = replace(DAYTIMER, frequency_khz=1300)
    assert [checked([regional], night={"power_w": w})["narba", "night"].verdict for w in (5000, 5100)] == [
        "pass",
        "fail",
    ]
    # By day the note applies only to Class B stations, and 250 W at night makes this one Class B.
    assert ("narba", "day") not in checked([regional], day={"power_w": 6000})
    assert (
        checked([regional], day={"power_w": 6000}, night={"power_w": 250})["narba", "day"].verdict == "fail"
    )
    # Savannah is about 370 miles from Walker's Cay.
    savannah = replace(DAYTIMER, frequency_khz=1540, latitude=32.08, longitude=-81.1)
    assert checked([savannah], night={"power_w": 1})["bahamas", "night"].verdict == "fail"
    capped = changed("current", "power", night_cap_w=500.0)
    assert checked([DAYTIMER], night={"power_w": 600}, scenario=capped)["cap", "night"].verdict == "fail"


@pytest.mark.parametrize(
    ("state", "station_class", "licensed_khz", "proposed_khz", "is_allowed"),
    [
        *(("KS", "D", 1250, 1240, False), ("KS", "C", 1240, 1250, False), ("KS", "C", 1240, 1230, True)),
        *(("AK", "B", 1250, 1240, True), ("PR", "B", 1240, 1250, True)),
    ],
)
def test_which_classes_may_use_a_local_frequency(
    state, station_class, licensed_khz, proposed_khz, is_allowed
):
    own = station(9, station_class, "day", 1000, frequency_khz=licensed_khz, state=state)
    assert eligibility.may_use_channel(own, proposed_khz) == is_allowed


def test_an_offshore_station_protects_mainland_class_c_stations():
    on_1240 = {"frequency_khz": 1240}
    own = [
        station(9, "B", p, 250, **on_1240, state="PR", latitude=18.2, longitude=-66.0)
        for p in ("day", "night")
    ]
    florida, interferer = (
        station(number, "C", "night", 1000, **on_1240, state="FL", latitude=latitude, longitude=-81.0)
        for number, latitude in ((1, 26.0), (2, 30.0))
    )
    findings = checked(own, [florida, interferer], night={"power_w": 50_000})

    def skywave_mv_m(source):
        """Return a quarter-wave tower's skywave. Its vertical pattern (§73.160) is strongest at the lower angle."""
        path = skywave_path((source.latitude, source.longitude), (26.0, -81.0))
        angle = np.radians(path.low_angle_deg)
        return path.ten_percent_mv_m * np.cos(np.pi / 2 * np.sin(angle)) / np.cos(angle)

    # A new signal is excluded while it is under half of the only existing one.
    limit_w = 1000 * (0.5 * skywave_mv_m(interferer) / skywave_mv_m(own[0])) ** 2
    assert findings["class_c", "night"].facts["limit_w"] == pytest.approx(limit_w, rel=0.01)
    assert (findings["class_c", "night"].verdict, findings["class_b", "night"].verdict) == (
        "fail",
        "not studied",
    )
    assert checked(own, day={"power_w": 6000})["narba", "day"].verdict == "fail"
    assert checked(own, night={"power_w": 50})["class", None].verdict == "fail"
    assert eligibility.redesignated(replace(own[0], station_class="C")).station_class == "B"


def test_critical_hours_pass_or_fail_only_by_the_fccs_curves():
    class_a = [station(1, "A", "day", 50_000, 1000)]
    assert (
        checked([DAYTIMER], class_a, day={"power_w": 2000})["critical_hours", "day"].verdict == "not studied"
    )
    # Invented curves allow 600 mV/m everywhere, which the assumed tower radiates at 4 kW.
    curves = CriticalCurves.from_readings(
        (khz, km, azimuth, 600.0) for khz in (500, 1000, 1600) for km in (10, 5000) for azimuth in (0, 90)
    )
    findings = [checked([DAYTIMER], class_a, day={"power_w": w}, curves=curves) for w in (3900, 4100)]
    assert [each["critical_hours", "day"].verdict for each in findings] == ["pass", "fail"]


def test_what_the_data_cannot_show_is_not_passed():
    findings = checked(
        [DAYTIMER], day={"frequency_khz": 1100}, night={"frequency_khz": 1100}, is_complete=False
    )
    unchecked = [("overlap", "day"), ("class_a", "night"), ("permits", "day"), ("permits", "night")]
    unchecked += [("applications", None), ("filing_window", None), ("blanketing", "day")]
    assert {findings[key].verdict for key in unchecked} == {"not studied"}


@pytest.mark.parametrize(
    ("name", "class_a", "class_b", "overlap", "community"),
    [
        ("current", "§73.182(l)", "§73.182(k)", "§73.37(a)", "§73.24(i)"),
        ("alt_1", "proposed §73.182(j)", "proposed §73.182(i)", "proposed §73.37(a)", "proposed §73.24(h)"),
        ("alt_2", "proposed §73.182(i)", "proposed §73.182(i)", "proposed §73.37(a)", "§73.24(i)"),
    ],
)
def test_a_proposal_is_cited_as_appendix_a_numbers_it(name, class_a, class_b, overlap, community):
    scenario = load_scenario(name).model_copy(update={"name": "renamed"})
    findings = checked([DAYTIMER], day={"power_w": 2000}, night={"power_w": 100}, scenario=scenario)
    keys = ("class_a", "night"), ("class_b", "night"), ("overlap", "day"), ("day_coverage", "day")
    assert [findings[key].paragraph for key in keys] == [class_a, class_b, overlap, community]
    assert findings["permits", "night"].paragraph == "§73.3571(f)"
    major = checked([DAYTIMER], night={"frequency_khz": 1100}, scenario=scenario)
    assert major["permits", "night"].paragraph == "§73.37(d)"
