"""The tables of the listening study. A share is the fraction of hours in which outdoor reception meets a grade."""

from typing import Any

from data_contracts.codes import DAY_AND_NIGHT, WAVES
from data_contracts.fields import table
from data_contracts.fields.builders import ALL_GAINS_USED

_SIGNAL = "The signal that is heard"
_BEST_STATION_COLUMNS = "service grade_db population share_before share_after share_gained share_lost caveat?"
_BEST_STATION_SHARE = (
    "Fraction of nighttime hours, from 0 to 1 and averaged over people, in which each person's best station "
    "meets `grade_db`"
)
_BEST_ENTRY_POINT_SHARE = (
    "Fraction of nighttime hours, from 0 to 1, in which the station's best AM Primary Entry Point meets "
    "`grade_db`"
)
_ROWS_INCLUDED = (
    "A proposal has a row if it changes the fraction of hours by at least 0.01, and `current` has one if the "
    "fraction is at least 0.5"
)

# Arguments to `table` that several tables share.
_REFERENCE_LOCATION: dict[str, Any] = {
    "values": {"period": DAY_AND_NIGHT},
    "frequency_khz": "Frequency at which the noise is calculated",
    "latitude": "Latitude of the reference location at which the noise is calculated",
    "longitude": "Longitude of the reference location at which the noise is calculated",
}
_BEST_STATION: dict[str, Any] = {
    "values": {"service": WAVES},
    "service": _SIGNAL,
    "share_before": f"{_BEST_STATION_SHARE} today",
    "share_after": f"{_BEST_STATION_SHARE} {ALL_GAINS_USED}",
}
_ONE_STATION: dict[str, Any] = {
    "values": {"service": WAVES},
    "service": "The station's signal that is heard more often under the scenario. `share_before` and "
    "`share_after` each use whichever signal is better in that situation",
}

LISTENABLE_LEVELS = table(
    "listenable_levels",
    "One row per frequency, noise setting, period and reception grade: the steady field needed to meet the "
    "grade in half of all hours, against noise alone, at 35° N, 90° W",
    "frequency_khz setting period grade_db field_mv_m latitude longitude caveat?",
    key="frequency_khz setting period grade_db",
    field_mv_m="Field strength needed to meet `grade_db` in half of all hours",
    **_REFERENCE_LOCATION,
)

LISTENABLE_SHARES = table(
    "listenable_shares",
    "One row per variation, noise setting, period, reception grade and field strength: how often that steady "
    "field meets the grade, against noise alone, at 35° N, 90° W and 1000 kHz",
    "variation setting period grade_db field_mv_m share modulation extra_noise_db frequency_khz latitude "
    "longitude caveat?",
    key="variation setting period grade_db field_mv_m",
    field_mv_m="Field strength of the desired signal",
    **_REFERENCE_LOCATION,
)

STATION_LISTENING = table(
    "station_listening",
    "One row per US station, scenario, case, signal and reception grade: the people who can hear it in an "
    "average nighttime hour. A person counts once for each station, and a Class A station's groundwave and "
    "skywave audiences overlap. The counts are NULL if there are no population data for the station's state "
    "or territory",
    "facility_id call_sign scenario case_name service grade_db frequency_khz people_before? people_after? "
    "basis caveat?",
    key="facility_id scenario case_name service grade_db",
    values={"service": WAVES},
    service=_SIGNAL,
)

LISTENING_TOTALS = table(
    "listening_totals",
    "One row per scenario, case, signal and reception grade: how often the average person nationwide can hear "
    "the best of the studied stations at night",
    f"scenario case_name {_BEST_STATION_COLUMNS}",
    key="scenario case_name service grade_db",
    **_BEST_STATION,
)

STATE_LISTENING = table(
    "state_listening",
    "One row per scenario, case, state, signal and reception grade: how often the average person in the state "
    "can hear the best of the studied stations at night",
    f"scenario case_name state? {_BEST_STATION_COLUMNS}",
    key="scenario case_name state service grade_db",
    **_BEST_STATION,
)

COUNTY_LISTENING = table(
    "county_listening",
    "One row per scenario, county, signal and reception grade, in the primary case: how often the average "
    "person in the county can hear the best of the studied stations at night. It is empty without Census "
    "block groups",
    f"scenario county_fips county? state? {_BEST_STATION_COLUMNS}",
    key="scenario county_fips service grade_db",
    **_BEST_STATION,
)

TOWN_LISTENING = table(
    "town_listening",
    "One row per town, station and scenario: how often the station can be heard at night at the town's "
    f"center. {_ROWS_INCLUDED}",
    "town_id facility_id call_sign scenario frequency_khz service grade_db share_before share_after basis caveat?",
    key="town_id facility_id scenario",
    **_ONE_STATION,
)

COUNTY_STATION_LISTENING = table(
    "county_station_listening",
    "One row per county, station and scenario: how often the station can be heard at night, averaged over the "
    f"county's people. {_ROWS_INCLUDED}. It is empty without Census block groups",
    "county_fips facility_id call_sign scenario frequency_khz service grade_db share_before share_after basis "
    "caveat?",
    key="county_fips facility_id scenario",
    **_ONE_STATION,
)

GROUNDWAVE_LISTENING_MAPS = table(
    "groundwave_listening_maps",
    "One row per station and proposal: how often a listener in a residential area can hear its nighttime "
    "groundwave, at points on rings around the station",
    "facility_id call_sign scenario frequency_khz grade_db rings_km shares_before shares_after caveat?",
    key="facility_id scenario",
)

SKYWAVE_LISTENING_MAPS = table(
    "skywave_listening_maps",
    "One row per Class A station, proposal and populated one-degree map cell: how often the people there can "
    "hear its skywave. A cell is omitted if they hear it in under 0.5% of nighttime hours today",
    "facility_id call_sign scenario frequency_khz grade_db latitude longitude population share_before "
    "share_after caveat?",
    key="facility_id scenario latitude longitude",
    latitude="Latitude of the map cell's center",
    longitude="Longitude of the map cell's center",
    population="Number of people who live in the map cell",
)

EAS_RELIABILITY = table(
    "eas_reliability",
    "One row per AM Primary Entry Point, monitoring station and scenario: how often the entry point can be "
    f"heard there at night {ALL_GAINS_USED}. A pair is omitted if it reaches 14 dB in under 5% of hours, both "
    "today and under the scenario",
    """facility_id call_sign monitor_facility_id monitor_call_sign scenario frequency_khz service distance_km share_26_db
    share_20_db share_14_db caveat?""",
    key="facility_id monitor_facility_id scenario",
    rules={
        "share_20_db must be between share_26_db and share_14_db": "share_20_db BETWEEN share_26_db AND share_14_db"
    },
    values={"service": WAVES},
    facility_id="Facility ID of the Primary Entry Point",
    call_sign="Call sign of the Primary Entry Point",
    frequency_khz="Frequency of the Primary Entry Point",
    service="The Primary Entry Point's signal that is heard more often at the monitoring point",
    distance_km="Distance from the Primary Entry Point to the monitoring point",
)

EAS_LISTENING = table(
    "eas_listening",
    "One row per US AM station that is not itself a Primary Entry Point, scenario, case and reception grade: "
    "how often its monitoring point can hear the best of the studied AM Primary Entry Points at night",
    "facility_id call_sign scenario case_name grade_db pep_facility_id? pep_call_sign? share_before "
    "share_after caveat?",
    key="facility_id scenario case_name grade_db",
    share_before=f"{_BEST_ENTRY_POINT_SHARE} today",
    share_after=f"{_BEST_ENTRY_POINT_SHARE} {ALL_GAINS_USED}",
)

LISTENING_TABLES = (
    LISTENABLE_LEVELS,
    LISTENABLE_SHARES,
    STATION_LISTENING,
    LISTENING_TOTALS,
    STATE_LISTENING,
    COUNTY_LISTENING,
    TOWN_LISTENING,
    COUNTY_STATION_LISTENING,
    GROUNDWAVE_LISTENING_MAPS,
    SKYWAVE_LISTENING_MAPS,
    EAS_RELIABILITY,
    EAS_LISTENING,
)
