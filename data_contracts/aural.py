"""The tables that count AM and FM services together."""

from data_contracts.fields import table

_NEEDS = (
    "It is empty unless the run had the Census and the nation's FM stations, and studied every US AM station"
)
_MEASURES = """without_fm no_service_before no_service_after underserved_before underserved_after gain_first_service
    gain_second_service become_well_served lose_only_service lose_second_service become_underserved
    class_a_groundwave_only_before class_a_groundwave_only_after class_a_skywave_only_before?
    class_a_skywave_only_after? lose_last_skywave? underserved_losing_primary underserved_losing_skywave?"""
_BALANCES = {
    "no_service_after does not match the gains and losses": "no_service_after = no_service_before - "
    "gain_first_service + lose_only_service",
    "underserved_after does not match the gains and losses": "underserved_after = underserved_before - "
    "become_well_served + become_underserved",
}

BLOCK_GROUP_SERVICES = table(
    "block_group_services",
    "One row per Census block group and scenario: the number of FM and AM services there. To count the people who "
    "gain or lose a service, use `aural_block_groups`, which allows for service to part of a block group",
    """block_group scenario fm_services? fm_services_reduced? am_night_before? am_night_after? am_day_before?
    am_day_after? am_critical_hours_before? am_critical_hours_after? caveat?""",
    key="scenario block_group",
)

AURAL_TOTALS = table(
    "aural_totals",
    "One row per scenario, case, period, size of FM contour and area (the nation, a state or a county): the people "
    "with few or no aural services, counting AM and FM together, with each person counted once. Counties, days and "
    f"critical hours are calculated only in the primary case. {_NEEDS}",
    f"scenario case_name period fm_radius_pct level state? county_fips? county? population {_MEASURES} caveat?",
    key="scenario case_name period fm_radius_pct level state county_fips",
    rules=_BALANCES,
)

AURAL_BLOCK_GROUPS = table(
    "aural_block_groups",
    "One row per scenario, period and block group that has too few FM services to be well served by FM alone: its "
    f"part of `aural_totals`, in the primary case and with FM contours as predicted. {_NEEDS}",
    f"block_group scenario period {_MEASURES} caveat?",
    key="scenario period block_group",
    rules=_BALANCES,
)

_UNKNOWN = "NULL if there are no population data for its state or territory"
_CLASS_A_ONLY = "NULL except for a Class A station"
AURAL_STATIONS = table(
    "aural_stations",
    "One row per US AM station, scenario, period and size of FM contour: its own listeners who have few or no other "
    f"aural services, AM or FM. A person counts once for each station, so do not sum over stations. {_NEEDS}",
    """facility_id call_sign scenario period fm_radius_pct gain_first_service? gain_second_service? lose_only_service?
    become_underserved? class_a_groundwave_only_before? class_a_groundwave_only_after? class_a_skywave_only_before?
    class_a_skywave_only_after? lose_last_skywave? caveat?""",
    key="facility_id scenario period fm_radius_pct",
    gain_first_service=f"People who gain the station, and have no AM primary or FM service today; {_UNKNOWN}",
    gain_second_service="People who gain the station, have one aural service today, AM or FM, and would have two "
    f"or more; {_UNKNOWN}",
    lose_only_service="People who lose the station's primary service, and would be left with no AM primary or FM "
    f"service; {_UNKNOWN}",
    become_underserved="People who lose the station's primary service, are well served today, and would be left "
    f"with fewer than five aural services (or the number in the setting `well_served`); {_UNKNOWN}",
    class_a_groundwave_only_before="People who receive the station's primary service today, and whose only aural "
    f"services are Class A stations; {_CLASS_A_ONLY}",
    class_a_groundwave_only_after="People who would receive the station's primary service under the scenario, and "
    f"whose only aural services would be Class A stations; {_CLASS_A_ONLY}",
    class_a_skywave_only_before="People who receive the station's skywave today, and have no AM primary or FM "
    f"service; {_CLASS_A_ONLY} at night",
    class_a_skywave_only_after="People who would receive the station's skywave under the scenario, and would have "
    f"no AM primary or FM service; {_CLASS_A_ONLY} at night",
    lose_last_skywave="People who lose the station's skywave, and would be left with no skywave, AM primary or FM "
    f"service; {_CLASS_A_ONLY} at night",
)

AURAL_TABLES = (BLOCK_GROUP_SERVICES, AURAL_TOTALS, AURAL_BLOCK_GROUPS, AURAL_STATIONS)
