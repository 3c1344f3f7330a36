"""Fields for daytime, critical-hours, presunrise and postsunset power."""

from data_contracts.codes import BASES
from data_contracts.fields.builders import choice, flag, integer, number, text
from data_contracts.schema import Field

DAY_FIELDS = [
    flag(
        "existing_overlap",
        "True if a prohibited overlap already exists, which limits the station to its licensed power",
    ),
    number(
        "together_w",
        "Daytime power that the station could have if all stations increased at once. Each rises by the same "
        "number of decibels until it reaches its own limit or conflicts with another",
    ),
    number(
        "blanketing_limit_w",
        "Highest daytime power that complies with the blanketing rule, §73.24(g). It is below `licensed_w` if "
        "the station already blankets too many people, and the license then remains in force. NULL if every "
        "increase up to the cap complies, or there are no Census data",
    ),
    integer("blanketed_people", "People inside the station's 1 V/m contour at `blanketing_limit_w`"),
    integer(
        "people_in_25_mv_m",
        "People inside the station's 25 mV/m contour at `blanketing_limit_w`. The rule allows 1% of this "
        "number, or 300 people, inside the 1 V/m contour",
    ),
    number(
        "own_contour_mv_m",
        "Field strength of this station's contour, which may not overlap the other station's",
    ),
    number(
        "other_contour_mv_m",
        "Field strength of the other station's contour, which this station's may not overlap",
    ),
    number(
        "touching_w",
        "Power at which the two stations' contours meet on land; 0 if this station lies inside the other's contour",
    ),
    integer(
        "separation_khz",
        "Difference between the two stations' frequencies",
        0,
        30,
        meanings={"0": "co-channel", "10": "first adjacent", "20": "second adjacent", "30": "third adjacent"},
    ),
    flag(
        "both_non_directional",
        "True if neither station's daytime antenna is directional, so no pattern is assumed",
    ),
    flag("both_class_c", "True if both stations are Class C, between which §73.37(c) allows overlap"),
    number(
        "day_permitted_w",
        "The station's permitted daytime power under the scenario, from `day_power.permitted_w`",
    ),
    number(
        "with_day_increase_w",
        "Critical-hours power allowed if the station raised its daytime power to `day_permitted_w`",
    ),
    flag(
        "cuts_back_day_increase",
        "True if the scenario allows a daytime increase that the station could not keep in full during "
        "critical hours",
    ),
    flag(
        "treaty_may_bind",
        "True if a foreign Class A station shares the channel, so a treaty may further limit the "
        "critical-hours power",
    ),
    choice("antenna_basis", "The largest assumption about antennas behind this result", BASES),
    integer(
        "figure_khz",
        "Frequency of the figure in §73.190 that the value was taken from",
        500,
        1600,
        meanings={"500": "Figure 9", "1000": "Figure 10", "1600": "Figure 11"},
    ),
]

TWILIGHT_FIELDS = [
    integer("month", "Month of the year, from 1 for January to 12 for December", 1, 12),
    text(
        "paragraph",
        "The paragraph of §73.99 that applies to the station",
        {
            "(b)(1)": "presunrise on a Mexican, Bahamian or Canadian clear channel",
            "(b)(2)": "presunrise on a US clear channel, outside the Class A station's contour",
            "(b)(3)": "presunrise inside a co-channel US Class A station's contour",
            "(b)(4)": "presunrise on any other channel",
            "(c)": "presunrise from 6 a.m. in April",
            "(d)(1)": "postsunset on a Mexican, Bahamian or Canadian clear channel",
            "(d)(2)": "postsunset on a US clear channel, outside the Class A station's contour",
            "(d)(3)": "postsunset inside a co-channel US Class A station's contour",
            "(d)(4)": "postsunset on any other channel",
        },
    ),
    text("time_zone", "IANA time zone of the transmitter site"),
    Field(
        "start_local",
        "TIME",
        "Local time at which the period starts, with daylight saving time; NULL if the station cannot operate "
        "in it",
    ),
    Field(
        "end_local",
        "TIME",
        "Local time at which the period ends, with daylight saving time; NULL if the station cannot operate in it",
    ),
    number(
        "usable_w",
        "Power that the station can use in this period: the higher of what §73.99 allows and its nighttime power",
    ),
    number(
        "first_half_hour_w",
        "Postsunset power on a regional channel at the start of the first half hour after sunset; otherwise NULL",
    ),
    number(
        "second_half_hour_w",
        "Postsunset power on a regional channel at the start of the second half hour after sunset; otherwise NULL",
    ),
    number(
        "second_hour_w",
        "Postsunset power on a regional channel at the start of the second hour after sunset; otherwise NULL",
    ),
    number(
        "after_6pm_w",
        "Postsunset power on a regional channel from 6 p.m. to the end of the period, when no minimum power "
        "applies; otherwise NULL",
    ),
    number(
        "night_limit_w",
        "Power that the limiting point would allow in full darkness, before the diurnal factor is applied",
    ),
    number(
        "diurnal_factor",
        "Diurnal factor of §73.185(f) at the midpoint of the limiting path: the skywave as a fraction of its "
        "nighttime strength",
        0,
        1,
    ),
]
