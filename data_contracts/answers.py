"""The schema `answers`: the seven views that an analyst starts from. Their SQL is in sql/views/answers.

Each has one grain, no subtotals, and only US rows. Only `options` has more than the primary case, and none has sweeps.
"""

from data_contracts.codes import CRITICAL_HOURS_BASES, CRITICAL_HOURS_RULES, DAY_RULES, NIGHT_RULES
from data_contracts.fields import FIELDS, table
from data_contracts.fields.builders import ALL_GAINS_USED

SCHEMA = "answers"

_STATE = "Postal code of the US state or territory of the station's community of license"
_PEOPLES_STATE = "Postal code of the US state or territory where the people live, wherever the stations are"
_COUNTY = "Name of the county. Names repeat between states, so group and join by `county_fips`"
_PROPOSAL = (
    "Name of the proposal, such as `alt_1`, `alt_2` or `fnprm_2015`. Those three include the RSS rollback and the new "
    "daytime overlap table (¶15). Choose one before summing or counting. Today's rules have no rows of their own"
)
_PERIOD = "Period of operation. Choose one before summing or counting"
_NO_POWER = "NULL for a Class A station, and for a Class C station at night"
_NIGHT_RANGE = "value of `allowed_w` in any case; NULL except for a Class B or D station at night"
_PER_STATION = "A person counts once for each station, so a sum over stations is not a count of people"
_NO_CENSUS = "NULL if there are no population data for the station's state or territory"
_FM_COUNTED = "NULL unless FM was counted"
_NEEDS_CENSUS = (
    "It is empty unless the run had the Census block groups, which omit the territories other than "
    "Puerto Rico"
)
_SINGLE_TOWER_AT_NIGHT = (
    "False if the antenna that the station would use at night is directional but has no usable tower data, so it is "
    "modeled as a single tower. The figures in this row then do not describe its real antenna"
)

US_STATIONS = table(
    f"{SCHEMA}.us_stations",
    "One row per licensed US AM station. Foreign stations are not included",
    """facility_id call_sign frequency_khz station_class city? state? licensee? owner? stations_held is_daytimer
    is_entry_point antenna_known day_antenna_known night_antenna_known licensed_day_w? licensed_night_w? latitude
    longitude is_studied""",
    key="facility_id",
    state=_STATE,
    station_class="The station's class under §73.21. Many Class D stations have some nighttime power, so use "
    "`is_daytimer` to find the daytimers",
    antenna_known="False if the station is modeled as a single tower in any period, because it is directional then "
    "and has no usable tower data",
    licensed_day_w="Licensed daytime power; NULL if the station has none",
)

STATION_CHANGES = table(
    f"{SCHEMA}.station_changes",
    "One row per US station, proposal and period: its power, and the listeners that it gains and loses. Every studied "
    "station has its rows, whether or not anything changes. The figures are for the primary case",
    """facility_id call_sign scenario period frequency_khz channel_type? station_class is_daytimer city? state?
    antenna_known licensed_w? allowed_today_w? allowed_w? gain_w? gains together_w? lowest_w? highest_w?
    gains_in_every_case? class_a_alone_w? gains_by_class_a_alone? limited_by_facility_id? limited_by_call_sign?
    binding_rule? limited_today_by_facility_id? limited_today_by_call_sign? people_served_today? people_gained?
    people_lost? reaches_community? gain_first_service? lose_only_service? skywave_listeners_today?
    skywave_listeners_lost? presunrise_months_cut? presunrise_months_raised? loses_alerts_at_20_db?
    loses_alerts_at_14_db? basis? caveat?""",
    key="facility_id scenario period",
    values={
        "binding_rule": {**NIGHT_RULES, **DAY_RULES, **CRITICAL_HOURS_RULES},
        "basis": CRITICAL_HOURS_BASES,
    },
    scenario=_PROPOSAL,
    period=_PERIOD,
    state=_STATE,
    licensed_w="Licensed power in this period; NULL for a daytimer at night",
    allowed_w="Power that the station could use under the proposal if no other station changed, or its licensed power "
    f"if that is higher. This is the whole power, and not the increase; {_NO_POWER}",
    gain_w=f"`allowed_w` minus `allowed_today_w`. It is negative if the proposal allows less; {_NO_POWER}",
    gains="True if the proposal allows the station at least 1 W more than today's rules do. It is false for a Class A "
    "station, and for a Class C station at night, which the study keeps at their licensed power",
    together_w="Daytime or critical-hours power that the station could have if all stations increased at once. A "
    "station that gains is assumed to use this power when listeners are counted; NULL at night and for a Class A station",
    lowest_w=f"Lowest {_NIGHT_RANGE}",
    highest_w=f"Highest {_NIGHT_RANGE}",
    gains_in_every_case="True if the station gains at least 1 W in every case; NULL except at night",
    limited_by_facility_id="Facility ID of the station whose protection limits this station's power under the "
    "proposal; NULL if no station does, or if critical-hours power is limited only by the daytime power. It can be a "
    "foreign station, which `answers.us_stations` does not list",
    limited_by_call_sign="Call sign of the station in `limited_by_facility_id`. Call signs repeat between countries, "
    "so join on the facility ID",
    binding_rule=f"The rule or assumption that limits the station's power under the proposal; {_NO_POWER}",
    people_gained=f"People who gain the station's primary service {ALL_GAINS_USED}. {_PER_STATION}; {_NO_CENSUS}",
    people_lost=f"People who lose the station's primary (groundwave) service {ALL_GAINS_USED}, including this one. "
    f"Skywave is in `skywave_listeners_lost`. {_PER_STATION}; {_NO_CENSUS}",
    reaches_community="True if the station serves the center of its community of license when it alone uses any power "
    "gain; NULL in critical hours, if `allowed_w` is NULL, or if the community was not found",
    gain_first_service="People who gain the station, and have no AM primary or FM service today. "
    f"{_PER_STATION}; {_FM_COUNTED}",
    lose_only_service="People who lose the station, and would be left with no AM primary or FM service. "
    f"{_PER_STATION}; {_FM_COUNTED}",
    basis=f"The largest assumption behind the station's power, which may concern another station; {_NO_POWER}",
)

DAYTIMERS = table(
    f"{SCHEMA}.daytimers",
    "One row per daytimer: its nighttime power under today's rules and under each proposal. The figures are for the "
    "primary case",
    """facility_id call_sign frequency_khz channel_type? city? state? licensee? owner? antenna_known licensed_day_w
    allowed_today_w? alt_1_w? alt_2_w? fnprm_2015_w? alt_1_gains? alt_2_gains? fnprm_2015_gains? alt_1_lowest_w?
    alt_2_lowest_w? alt_1_highest_w? alt_2_highest_w? alt_1_without_rollback_w? alt_2_without_rollback_w?
    alt_1_needs_rollback? alt_2_needs_rollback? alt_1_people_gained? alt_2_people_gained? alt_1_reaches_community?
    alt_2_reaches_community? limited_today_by_facility_id? limited_today_by_call_sign? is_only_local_station?
    has_translator? translator_facility_id? translator_call_sign? translator_basis? is_studied caveat?""",
    key="facility_id",
    state=_STATE,
    antenna_known=_SINGLE_TOWER_AT_NIGHT,
    allowed_today_w="Nighttime power that today's rules would allow the daytimer, although it is not licensed to use "
    "any; NULL if the run did not study the station",
)

COUNTY_CHANGES = table(
    f"{SCHEMA}.county_changes",
    "One row per county, proposal and period: the people who gain and lose service, each counted once. Every county "
    "has its rows, even if nothing changes there, so they add up to a state or the nation. The figures are for the "
    f"primary case. {_NEEDS_CENSUS}",
    """county_fips county? state? scenario period population people_gaining people_losing first_service_gained?
    second_service_gained? only_service_lost? become_underserved? lose_last_skywave? people_without_fm?
    people_unserved_today? people_unserved_after? people_underserved_today? people_underserved_after?
    people_skywave_only_today? caveat?""",
    key="county_fips scenario period",
    county=_COUNTY,
    state=_PEOPLES_STATE,
    scenario=_PROPOSAL,
    period=_PERIOD,
    population="Number of people who live in the county. It repeats in each of the county's rows",
    people_losing="People who lose primary (groundwave) service from at least one AM station, each counted once. A "
    "person who gains one station and loses another is in both `people_gaining` and this column",
    become_underserved=f"{FIELDS['become_underserved'].description}; {_FM_COUNTED}",
    lose_last_skywave=f"{FIELDS['lose_last_skywave'].description}, and unless FM was counted",
)

AURAL_SERVICES = table(
    f"{SCHEMA}.aural_services",
    "One row per Census block group: the number of FM and AM services there, today and under each alternative. The "
    f"figures are for the primary case, with the RSS rollback and the new daytime overlap table. "
    f"{_NEEDS_CENSUS}",
    """geoid county_fips county? state? population latitude longitude fm_services? fm_services_reduced? am_night_today?
    am_night_alt_1? am_night_alt_2? am_day_today? am_day_alt_1? am_day_alt_2? people_unserved_night_today?
    people_unserved_night_alt_1? people_unserved_night_alt_2? people_underserved_night_today?
    people_underserved_night_alt_1? people_underserved_night_alt_2? caveat?""",
    key="geoid",
    county=_COUNTY,
    state=_PEOPLES_STATE,
    population="Number of people who live in the block group. An AM station may serve only some of them, so count "
    "people with the `people_` columns, or in `answers.county_changes`",
    latitude="Latitude of the block group's center of population",
    longitude="Longitude of the block group's center of population",
)

OPTIONS = table(
    f"{SCHEMA}.options",
    "One row per period, option and case: the option's national results on every yardstick. Nighttime options are "
    "calculated in every case, and the others only in the primary case. The rows are alternatives, so never add them",
    """period option case_name is_primary_case option_title position proposed_by class_a_rule rss_rollback?
    day_class_a_change? day_table_change? stations_gaining known_antennas_gaining stations_doubling
    median_gain_w? daytimers_gaining median_daytimer_w? daytimers_from_under_1_w? daytimers_to_50_w?
    daytimers_to_250_w? daytimers_reaching_community? first_local_night_services? first_local_reaching_community?
    people_gaining people_losing first_service_gained? second_service_gained? only_service_lost? become_underserved?
    lose_last_skywave? skywave_listeners_today? skywave_listeners_lost? known_antennas_skywave_lost?
    stations_monitoring_at_20_db? stations_monitoring_at_14_db? presunrise_stations_cut? presunrise_stations_raised?
    used_by_scenarios? case_description caveat?""",
    key="period option case_name",
    case_name="Name of the case, which is a set of assumptions where the rules are open to interpretation. Filter on "
    "`is_primary_case` for the figures that documents report",
    position="The option's place in a list of its period's options, starting at 1",
    median_gain_w="Median gain in power among the stations that gain; NULL if none does",
    skywave_listeners_today="Listeners to Class A skywaves at 20 dB in an average nighttime hour today. A person "
    "counts once for each station; NULL except at night",
    skywave_listeners_lost="Fall in the listeners to Class A skywaves at 20 dB in an average nighttime hour. A "
    "person counts once for each station; NULL except at night",
)

ALERT_REACH = table(
    f"{SCHEMA}.alert_reach",
    "One row per AM Primary Entry Point and scenario: the stations that can monitor it at night. A station counts once "
    "for each entry point that it receives, and `answers.options` counts it only once. The figures are for the primary "
    "case",
    """facility_id call_sign scenario frequency_khz station_class city? state? antenna_known monitors_at_20_db
    monitors_at_14_db monitors_lost_at_20_db monitors_lost_at_14_db caveat?""",
    key="facility_id scenario",
    scenario="Name of the scenario. `current` is today's rules, and any other is a proposal. Choose one before summing "
    "or counting",
    state=_STATE,
    antenna_known=_SINGLE_TOWER_AT_NIGHT,
    monitors_at_14_db=f"{FIELDS['monitors_at_14_db'].description}. They include those in `monitors_at_20_db`",
)

# In the order in which they are shown.
ANSWER_VIEWS = (
    DAYTIMERS,
    US_STATIONS,
    STATION_CHANGES,
    COUNTY_CHANGES,
    AURAL_SERVICES,
    OPTIONS,
    ALERT_REACH,
)
# A view must be created after those that it reads.
ANSWER_VIEWS_IN_CREATION_ORDER = (
    US_STATIONS,
    STATION_CHANGES,
    *(view for view in ANSWER_VIEWS if view not in (US_STATIONS, STATION_CHANGES)),
)
