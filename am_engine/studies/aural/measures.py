"""The Commission's measures of radio service: a first service, a second one, and being well served.

An aural service is an AM station's primary service, or a full-service FM station's 1 mV/m signal (47 CFR §73.14). A
Class A station's skywave is a secondary service, so it is reported separately and is never counted as one.
"""

from typing import NamedTuple

from am_engine.runtime.compiled import Array


class AmServices(NamedTuple):
    """For each cohort, the number of AM services of each kind. `class_a` is the part of `primary` from Class A stations."""

    primary: Array
    class_a: Array
    skywave: Array


def measures(
    fm: Array, before: AmServices, after: AmServices, lost: AmServices, well_served: int
) -> dict[str, Array]:
    """Return whether each cohort counts toward each measure. `lost` has the services that it has before and not after."""
    count_before = fm + before.primary
    count_after = fm + after.primary
    is_underserved_after = count_after < well_served
    skywave_only_before = (count_before == 0) & (before.skywave > 0)
    return {
        "without_fm": fm == 0,
        "no_service_before": count_before == 0,
        "no_service_after": count_after == 0,
        "underserved_before": count_before < well_served,
        "underserved_after": is_underserved_after,
        "gain_first_service": (count_before == 0) & (count_after >= 1),
        "gain_second_service": (count_before == 1) & (count_after >= 2),
        "become_well_served": (count_before < well_served) & ~is_underserved_after,
        "lose_only_service": (count_before >= 1) & (count_after == 0),
        "lose_second_service": (count_before >= 2) & (count_after == 1),
        "become_underserved": (count_before >= well_served) & is_underserved_after,
        "class_a_groundwave_only_before": (count_before > 0) & (count_before == before.class_a),
        "class_a_groundwave_only_after": (count_after > 0) & (count_after == after.class_a),
        "class_a_skywave_only_before": skywave_only_before,
        "class_a_skywave_only_after": (count_after == 0) & (after.skywave > 0),
        "lose_last_skywave": skywave_only_before & (count_after == 0) & (after.skywave == 0),
        "underserved_losing_primary": is_underserved_after & (lost.primary > 0),
        "underserved_losing_skywave": is_underserved_after & (lost.skywave > 0),
    }


# These measures apply only at night.
SKYWAVE_MEASURES = (
    "class_a_skywave_only_before",
    "class_a_skywave_only_after",
    "lose_last_skywave",
    "underserved_losing_skywave",
)
