"""Fields for the listening study, which predicts how often a station can be heard outdoors."""

from data_contracts.fields.builders import (
    ALL_GAINS_USED,
    choice,
    integer,
    number,
    number_list,
    related_station,
)

_MAP_POINTS = "The list runs through each ring of `rings_km` in turn, every 15° from true north"

LISTENING_FIELDS = [
    choice(
        "setting",
        "The listener's surroundings, which set the man-made noise under ITU-R P.372",
        {
            "city": "100,000 or more people live within 3 km",
            "residential": "2,500 to 99,999 people live within 3 km",
            "rural": "fewer than 2,500 people live within 3 km",
        },
    ),
    integer(
        "grade_db",
        "Reception grade: how far the program audio must exceed noise and interference combined",
        14,
        26,
        meanings={
            "26": "the FCC's co-channel protection ratio",
            "20": "clear reception",
            "14": "usable reception",
        },
    ),
    choice(
        "variation",
        "The assumptions about noise and modulation",
        {
            "as_set": "the run's own settings",
            "more_noise": "10 dB more man-made noise",
            "more_modulation": "twice the average modulation, up to 100%",
        },
    ),
    number("modulation", "Assumed average modulation, as a fraction from 0 to 1", 0, 1),
    number(
        "extra_noise_db", "Amount by which man-made noise is assumed to exceed the level in ITU-R P.372", None
    ),
    number("share", "Fraction of hours, from 0 to 1, in which reception meets `grade_db`", 0, 1),
    number(
        "share_before",
        "Fraction of nighttime hours, from 0 to 1, in which reception of the station meets `grade_db` today",
        0,
        1,
    ),
    number(
        "share_after",
        "Fraction of nighttime hours, from 0 to 1, in which reception of the station meets `grade_db` "
        f"{ALL_GAINS_USED}",
        0,
        1,
    ),
    number(
        "share_gained",
        "Increase in the average fraction of nighttime hours that comes from people whose reception improves",
        0,
        1,
    ),
    number(
        "share_lost",
        "Decrease in the average fraction of nighttime hours that comes from people whose reception worsens, "
        "as a positive number",
        0,
        1,
    ),
    *(
        number(
            f"share_{grade_db}_db",
            "Fraction of nighttime hours, from 0 to 1, in which the Primary Entry Point's audio is at least "
            f"{grade_db} dB above noise and interference at the monitoring point",
            0,
            1,
        )
        for grade_db in (26, 20, 14)
    ),
    integer(
        "people_before",
        "People who can hear the station in an average nighttime hour today. Each is weighted by the fraction "
        "of hours in which reception meets `grade_db`",
    ),
    integer(
        "people_after",
        "People who can hear the station in an average nighttime hour when every station that gains power, "
        "including this one, uses its gain. Each is weighted by the fraction of hours in which reception "
        "meets `grade_db`",
    ),
    number_list("rings_km", "Radius of each ring of map points around the station"),
    number_list(
        "shares_before",
        f"Fraction of nighttime hours in which reception meets `grade_db` at each map point today. {_MAP_POINTS}",
    ),
    number_list(
        "shares_after",
        f"Fraction of nighttime hours in which reception meets `grade_db` at each map point {ALL_GAINS_USED}. "
        f"{_MAP_POINTS}",
    ),
    *related_station("monitor", "the station that monitors the Primary Entry Point"),
    *related_station(
        "pep", "the Primary Entry Point that the station hears most often today; NULL if it never hears one"
    ),
]
