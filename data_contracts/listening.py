"""The tables of the listening study. A share is of hours, from 0 to 1, in which the programme reaches a grade outdoors."""

from typing import Any

from data_contracts.fields import table

_WAVE = "How the station is heard: `groundwave`, or a Class A's `skywave`"
_AT_A_TYPICAL_PLACE: dict[str, Any] = {
    "latitude": "Latitude of the place",
    "longitude": "Longitude of the place",
}
_BEST = "service grade_db population share_before share_after share_gained share_lost caveat?"
_OF_THE_BEST: dict[str, Any] = {
    "service": _WAVE,
    "share_before": "The share of night hours in which the average person's best station of this kind reaches the grade",
}

LISTENABLE_LEVELS = table(
    "listenable_levels",
    "One row a frequency, setting, period and grade: the steady field that reaches the grade in half the hours, against "
    "noise alone, at 35° N, 90° W",
    "frequency_khz setting period grade_db field_mv_m latitude longitude caveat?",
    key="frequency_khz setting period grade_db",
    field_mv_m="The field needed",
    **_AT_A_TYPICAL_PLACE,
)

LISTENABLE_SHARES = table(
    "listenable_shares",
    "One row a variation, setting, period, grade and field: how often that steady field reaches the grade, against noise "
    "alone, at the same place and 1,000 kHz",
    "variation setting period grade_db field_mv_m share modulation extra_noise_db frequency_khz latitude longitude caveat?",
    key="variation setting period grade_db field_mv_m",
    field_mv_m="The wanted field",
    **_AT_A_TYPICAL_PLACE,
)

STATION_LISTENING = table(
    "station_listening",
    "One row a US station, scenario, case, service and grade: its night audience, each person weighted by the share of "
    "hours. A person counts once for each station, and a Class A's two services overlap. The counts are NULL if there are "
    "no population data for the station's state or territory",
    "facility_id call_sign scenario case_name service grade_db frequency_khz people_before? people_after? basis caveat?",
    key="facility_id scenario case_name service grade_db",
    service=_WAVE,
)

LISTENING_TOTALS = table(
    "listening_totals",
    "One row a scenario, case, service and grade: how often the average person hears their best studied station at night",
    f"scenario case_name {_BEST}",
    key="scenario case_name service grade_db",
    **_OF_THE_BEST,
)

STATE_LISTENING = table(
    "state_listening",
    "`listening_totals` for each state",
    f"scenario case_name state? {_BEST}",
    key="scenario case_name state service grade_db",
    **_OF_THE_BEST,
)

COUNTY_LISTENING = table(
    "county_listening",
    "`listening_totals` for each county, in the leading case; empty without the Census's block groups",
    f"scenario county_fips county? state? {_BEST}",
    key="scenario county_fips service grade_db",
    **_OF_THE_BEST,
)

_WHICH_ROWS = (
    "A proposal has a row if it moves the share by 0.01 or more, and `current` if the share is 0.5 or more"
)
_OF_ONE_STATION: dict[str, Any] = {
    "service": "The signal heard more often under the scenario: `groundwave`, or a Class A's `skywave`. Each share is "
    "that of the better signal at the time"
}

TOWN_LISTENING = table(
    "town_listening",
    f"One row a town, station and scenario: how often it is heard at night at the town's centre. {_WHICH_ROWS}",
    "town_id facility_id call_sign scenario frequency_khz service grade_db share_before share_after basis caveat?",
    key="town_id facility_id scenario",
    **_OF_ONE_STATION,
)

COUNTY_STATION_LISTENING = table(
    "county_station_listening",
    "`town_listening` for each county, as the average over its people; empty without the Census's block groups",
    "county_fips facility_id call_sign scenario frequency_khz service grade_db share_before share_after basis caveat?",
    key="county_fips facility_id scenario",
    **_OF_ONE_STATION,
)

GROUNDWAVE_LISTENING_MAPS = table(
    "groundwave_listening_maps",
    "One row a station and proposal: how often a residential listener hears its night groundwave, on rings around it",
    "facility_id call_sign scenario frequency_khz grade_db rings_km shares_before shares_after caveat?",
    key="facility_id scenario",
)

SKYWAVE_LISTENING_MAPS = table(
    "skywave_listening_maps",
    "One row a Class A, proposal and populated cell of one degree: how often its people hear the skywave. A cell under "
    "0.005 today is left out",
    "facility_id call_sign scenario frequency_khz grade_db latitude longitude population share_before share_after caveat?",
    key="facility_id scenario latitude longitude",
    latitude="Latitude of the cell's middle",
    longitude="Longitude of the cell's middle",
)

EAS_RELIABILITY = table(
    "eas_reliability",
    "One row an AM Primary Entry Point, monitoring station and scenario: how often it is heard there at night, with every "
    "gainer on the air. A pair that reaches 14 dB in under 5% of the hours, today and after, is left out",
    """facility_id call_sign monitor_facility_id monitor_call_sign scenario frequency_khz service distance_km share_26_db
    share_20_db share_14_db caveat?""",
    key="facility_id monitor_facility_id scenario",
    rules={"a stricter grade is reached more often": "share_20_db BETWEEN share_26_db AND share_14_db"},
    service="The signal heard more often: `groundwave`, or a Class A's `skywave`",
    distance_km="Distance to the monitoring point",
)

EAS_LISTENING = table(
    "eas_listening",
    "One row a US AM station that is not itself an entry point, scenario, case and grade: how often its monitoring point "
    "hears the best of the studied AM Primary Entry Points at night",
    "facility_id call_sign scenario case_name grade_db pep_facility_id? pep_call_sign? share_before share_after caveat?",
    key="facility_id scenario case_name grade_db",
)

LISTENING_TABLES = (
    *(
        LISTENABLE_LEVELS,
        LISTENABLE_SHARES,
        STATION_LISTENING,
        LISTENING_TOTALS,
        STATE_LISTENING,
        COUNTY_LISTENING,
    ),
    *(TOWN_LISTENING, COUNTY_STATION_LISTENING),
    *(GROUNDWAVE_LISTENING_MAPS, SKYWAVE_LISTENING_MAPS, EAS_RELIABILITY, EAS_LISTENING),
)
