"""The rules on what a station may apply for, and when. None of them needs an interference study."""

from collections.abc import Iterator
from dataclasses import replace

from am_engine.physics.geodesy import paths, site_frames, unit_vectors
from am_engine.physics.stations import LOCAL_CHANNELS_KHZ, Operation, channel_type, least_class_b_w
from am_engine.studies.application.proposal import ApplicationContext, Finding, Proposal, Verdict, same_site

# §73.26(b): Alaska, Hawaii, Puerto Rico and the Virgin Islands.
OFFSHORE_STATES = ("AK", "HI", "PR", "VI")
# Guam, the Northern Mariana Islands and American Samoa.
_REGION_3_STATES = ("GU", "MP", "AS")
_THIRD_ADJACENT_KHZ = 30
_BELOW_EXPANDED_BAND_KHZ = (1580, 1590, 1600)
_MIN_INCREASE_RATIO = 1.2
_CLASS_C_MIN_W = 250.0
_CLASS_C_MAX_W = 1000.0
_MAX_W = 50_000.0
# The day maximum is from §73.21(a)(2). The night maximum is that of the Model I facility in §73.30(c) and §73.37(f).
_EXPANDED_BAND_MAX_W = {"day": 10_000.0, "night": 1000.0}


def is_expanded_band(frequency_khz: int) -> bool:
    return channel_type(frequency_khz) == "expanded"


def is_offshore_regional(operation: Operation) -> bool:
    """§73.26(b): in Alaska, Hawaii, Puerto Rico and the Virgin Islands, the six local channels are regional."""
    return operation.state in OFFSHORE_STATES and operation.frequency_khz in LOCAL_CHANNELS_KHZ


def is_in_region_3(operation: Operation) -> bool:
    """Return whether a station is in ITU Region 3, where the Region 2 agreement does not protect its neighbors."""
    return operation.state in _REGION_3_STATES


def redesignated(operation: Operation) -> Operation:
    """§73.26(b): return the operation as Class B if it is on an offshore regional channel but still listed as Class C."""
    if is_offshore_regional(operation) and operation.station_class == "C":
        return replace(operation, station_class="B")
    return operation


def may_use_channel(operation: Operation, frequency_khz: int) -> bool:
    """§73.27 and §73.29: a local channel is for Class C only, and Class C may use no other channel."""
    is_local = frequency_khz in LOCAL_CHANNELS_KHZ and operation.state not in OFFSHORE_STATES
    return frequency_khz == operation.frequency_khz or is_local == (operation.station_class == "C")


def is_major_change(licensed_khz: int, proposed_khz: int) -> bool:
    """§73.3571(a)(1): a frequency change is major, unless it is within 30 kHz and not to an expanded-band frequency."""
    if proposed_khz == licensed_khz:
        return False
    return is_expanded_band(proposed_khz) or abs(proposed_khz - licensed_khz) > _THIRD_ADJACENT_KHZ


def lacks_allotment(licensed_khz: int, proposed_khz: int) -> bool:
    """§73.30 and §73.37(e): an expanded-band frequency needs an allotment, and an allotment is for one frequency."""
    return is_expanded_band(proposed_khz) and proposed_khz != licensed_khz


def is_major(proposal: Proposal) -> bool:
    return any(
        is_major_change(proposal.replaces(operation).frequency_khz, operation.frequency_khz)
        for operation in proposal.operations
    )


def holds_allotment(proposal: Proposal, proposed: Operation) -> bool:
    """Return whether the station stays on the expanded-band frequency that it is licensed for."""
    frequency_khz = proposed.frequency_khz
    return is_expanded_band(frequency_khz) and frequency_khz == proposal.replaces(proposed).frequency_khz


def filing_window(proposal: Proposal) -> Finding:
    """§73.3571(f) and (h)(1)(i): a minor change may be filed at any time, and a major one only in a filing window."""
    verdict = Verdict.not_studied if is_major(proposal) else Verdict.not_required
    return Finding("filing_window", None, "§73.3571(a)(1)", verdict, {})


def allotment(proposal: Proposal) -> Iterator[Finding]:
    """§73.37(e): an expanded-band station must comply with the terms of its allotment, which are not in the data."""
    expanded = [operation for operation in proposal.operations if is_expanded_band(operation.frequency_khz)]
    if not expanded:
        return
    if not all(holds_allotment(proposal, operation) for operation in expanded):
        verdict = Verdict.failed
    elif all(operation.power_w <= proposal.grandfathered_power_w(operation) for operation in expanded):
        verdict = Verdict.passed
    else:
        verdict = Verdict.not_studied
    yield Finding("allotment", None, "§73.30", verdict, {"frequency_khz": expanded[0].frequency_khz})


def expanded_band_protection(proposal: Proposal, context: ApplicationContext) -> Iterator[Finding]:
    """§73.37(f): a station on 1580, 1590 or 1600 kHz must protect the expanded band.

    The rule allows a station to maintain its present radiation. Any other change is judged by distance separations
    that the CFR does not list, so it is left unchecked.
    """
    covered = [
        operation for operation in proposal.operations if operation.frequency_khz in _BELOW_EXPANDED_BAND_KHZ
    ]
    if not covered:
        return
    proposed = covered[0]
    facts: dict[str, object] = {"nearest": None}
    site = site_frames(proposed.latitude, proposed.longitude)
    neighbors = [
        (float(paths(site, unit_vectors(other.latitude, other.longitude))[0]), other)
        for other in context.band.operations
        if other.is_us
        and other.facility_id != proposed.facility_id
        and is_expanded_band(other.frequency_khz)
        and other.frequency_khz - proposed.frequency_khz <= _THIRD_ADJACENT_KHZ
    ]
    if neighbors:
        distance_km, nearest = min(neighbors, key=lambda neighbor: neighbor[0])
        facts = {
            "nearest": nearest.call_sign,
            "nearest_khz": nearest.frequency_khz,
            "distance_km": distance_km,
        }
    maintains_radiation = all(
        operation.power_w <= proposal.grandfathered_power_w(operation) for operation in covered
    )
    verdict = Verdict.passed if maintains_radiation else Verdict.not_studied
    yield Finding("expanded_band", None, "§73.37(f)", verdict, facts)


def earlier_applications() -> Finding:
    """§73.3571(f): the first acceptable application cuts off later ones. Pending applications are not in the data."""
    return Finding("applications", None, "§73.3571(f)", Verdict.not_studied, {})


def proposed_class(proposal: Proposal) -> str:
    """§73.21(a): a night power of 250 W, or an RMS of 107.5 mV/m, makes a station Class B. Less makes it Class D."""
    licensed_class = proposal.operations[0].station_class or ""
    night = proposal.night
    if licensed_class == "C":
        return "C"
    if night is not None:
        return "B" if night.power_w >= least_class_b_w(night.modelled_antenna) else "D"
    # A station that moves, and applies for no night operation, is left with none.
    return "D" if any(map(proposal.is_relocated, proposal.operations)) else licensed_class


def station_class(proposal: Proposal) -> Finding:
    """Report the class that the station would have. §73.26(b) assigns the offshore regional channels to Class B only."""
    proposed = proposal.night or proposal.operations[0]
    new_class = proposed_class(proposal)
    antenna = proposed.modelled_antenna
    needs_class_b = is_offshore_regional(proposed)
    facts = {
        "before": proposed.station_class,
        "after": new_class,
        "night_w": proposal.night.power_w if proposal.night else None,
        "rms_mv_m": antenna.at_power(proposed.power_w).rms_mv_m,
        "least_class_b_w": least_class_b_w(antenna),
    }
    if needs_class_b:
        paragraph = "§73.26(b)"
    elif new_class == "C":
        paragraph = "§73.21(c)"
    else:
        paragraph = "§73.21(a)"
    return Finding("class", None, paragraph, Verdict.of(new_class == "B" or not needs_class_b), facts)


def power_range_w(proposed: Operation) -> tuple[float, float]:
    """§73.21 and §73.182(a)(4): return the minimum and maximum power for the operation's class, channel and period."""
    if proposed.station_class == "C":
        return _CLASS_C_MIN_W, _CLASS_C_MAX_W
    # There is no minimum at night, where a lower power only makes the station Class D.
    min_w = least_class_b_w(proposed.modelled_antenna) if proposed.period == "day" else 0.0
    if is_expanded_band(proposed.frequency_khz):
        return min_w, _EXPANDED_BAND_MAX_W[proposed.period]
    return min_w, _MAX_W


def power_range(proposal: Proposal, proposed: Operation) -> Finding:
    """Check that the power is in the range for its class.

    Under §73.21(c)(1), a licensed power outside the range, such as a Class C station's 100 W, may continue.
    """
    min_w, max_w = power_range_w(proposed)
    is_licensed = (
        proposed.power_w == proposal.replaces(proposed).power_w and proposed.period in proposal.licensed
    )
    keeps_license = is_licensed and (proposed.power_w < min_w or proposal.keeps_facility(proposed))
    is_in_range = min_w <= proposed.power_w <= max_w
    is_allotted = is_expanded_band(proposed.frequency_khz) and proposed.period == "night"
    return Finding(
        "power",
        proposed.period,
        "§73.30(c)" if is_allotted else "§73.21",
        Verdict.of(is_in_range or keeps_license),
        {"least_w": min_w, "most_w": max_w, "is_in_range": is_in_range},
    )


def minimum_increase(proposal: Proposal, proposed: Operation) -> Iterator[Finding]:
    """§73.3571(e): an increase at the same site must be 20% or more, except for a Class D station at night.

    FCC 26-14 is reported to remove this requirement. Its text was not available, so a smaller increase is not failed.
    """
    licensed = proposal.licensed.get(proposed.period)
    if licensed is None or proposed.power_w <= licensed.power_w or not same_site(proposed, licensed):
        return
    if proposed.period == "night" and licensed.station_class == "D":
        return
    increase = round(proposed.power_w / licensed.power_w, 9)
    verdict = Verdict.passed if increase >= _MIN_INCREASE_RATIO else Verdict.not_studied
    yield Finding("increase", proposed.period, "§73.3571(e)", verdict, {"increase_pct": 100 * (increase - 1)})
