"""Fields that count AM and FM services together."""

from data_contracts.fields.builders import ALL_GAINS_USED, choice, flag, integer, number, text

_SITUATIONS = {"before": "today", "after": ALL_GAINS_USED}
_PERIODS = {"night": "at night", "day": "by day", "critical_hours": "in critical hours"}
_TOO_FEW = "fewer than five aural services (or the number in the setting `well_served`)"
_STATES = {
    "no_service": "with no aural service, meaning no AM primary service and no FM service,",
    "underserved": f"with {_TOO_FEW}, AM and FM together,",
    "class_a_groundwave_only": "with no FM service, whose AM primary service comes only from Class A stations",
    "class_a_skywave_only": "who receive a Class A station's skywave but have no AM primary or FM service",
}

AURAL_FIELDS = [
    integer(
        "fm_radius_pct",
        "Size of the FM contours in this row. Choose one before summing",
        0,
        100,
        meanings={"100": "as predicted", "75": "with every radius cut by a quarter, to allow for terrain"},
    ),
    integer(
        "fm_services",
        "Number of full-service FM stations whose 1 mV/m contours enclose the block group's center; NULL "
        "unless the sources list the nation's FM stations",
    ),
    integer(
        "fm_services_reduced",
        "Number of full-service FM stations whose 1 mV/m contours enclose the block group's center, with every "
        "radius cut by a quarter; NULL unless the sources list the nation's FM stations",
    ),
    *(
        integer(
            f"am_{period}_{when}",
            f"Number of AM stations that give primary service to at least half of the block group's people {hours} "
            f"{situation}; NULL unless every US station was studied",
        )
        for period, hours in _PERIODS.items()
        for when, situation in _SITUATIONS.items()
    ),
    integer("without_fm", "People outside the 1 mV/m contour of every full-service FM station"),
    *(
        integer(f"{name}_{when}", f"People {who} {situation}")
        for name, who in _STATES.items()
        for when, situation in _SITUATIONS.items()
    ),
    integer("gain_first_service", "People who have no AM primary or FM service today, and would gain one"),
    integer(
        "gain_second_service",
        "People who have one aural service today, AM or FM, and would have two or more",
    ),
    integer("become_well_served", f"People who have {_TOO_FEW} today, and would reach that number"),
    integer(
        "lose_only_service",
        "People who have AM primary service today, and would be left with no AM primary or FM service",
    ),
    integer(
        "lose_second_service",
        "People who have two or more aural services today, AM and FM together, and would be left with one",
    ),
    integer("become_underserved", f"People who are well served today, and would be left with {_TOO_FEW}"),
    integer(
        "lose_last_skywave",
        "People who receive only Class A skywave service today, and would be left with no skywave, AM primary or "
        "FM service; NULL except at night",
    ),
    integer(
        "underserved_losing_primary",
        f"People who would lose an AM primary service, and would then have {_TOO_FEW}",
    ),
    integer(
        "underserved_losing_skywave",
        f"People who would lose a Class A station's skywave service, and would then have {_TOO_FEW}; NULL except "
        "at night",
    ),
]

COMMUNITY_FIELDS = [
    flag(
        "is_only_local_station",
        "True if no full-time AM station or full-service FM station is licensed to the daytimer's community; "
        "NULL if the sources have no FM list, or are too incomplete to tell",
    ),
    text(
        "other_local_stations",
        "Call signs of the full-time AM and full-service FM stations that are licensed to the daytimer's "
        "community; NULL if the sources list none",
    ),
    text(
        "other_local_facility_ids",
        "Facility IDs of the stations in `other_local_stations`, in the same order; NULL if the sources list none",
    ),
    flag(
        "has_translator",
        "True if an FM translator rebroadcasts the daytimer, or is likely to; NULL if the sources are too "
        "incomplete to tell",
    ),
    integer(
        "translator_facility_id", "Facility ID of the daytimer's FM translator; NULL if none was found", 1
    ),
    text("translator_call_sign", "Call sign of the daytimer's FM translator; NULL if none was found"),
    number("translator_frequency_mhz", "Frequency of the daytimer's FM translator; NULL if none was found"),
    number(
        "translator_distance_km", "Distance from the daytimer to its FM translator; NULL if none was found"
    ),
    choice(
        "translator_basis",
        "How the daytimer's FM translator was identified; NULL if none was found",
        {
            "listed": "a source names the daytimer as the translator's primary station",
            "likely": "it is the nearest translator within 40 km that has the same owner and no listed primary station",
        },
    ),
]
