"""Says what limits a station's power, and whose rule or assumption that is."""

from am_study import Row
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords

# These names are short enough for a table's cell.
_RULE_NAMES = {
    "class_a_single_signal": "Class A contour",
    "class_a_rss": "Class A RSS",
    "class_a_adjacent": "Adjacent Class A",
    "class_b_rss": "Class B RSS",
    "groundwave": "Groundwave",
    "permit": "Construction permit",
    "foreign_class_a": "Treaty, Class A",
    "foreign_rss": "Treaty, RSS",
    "foreign_adjacent": "Treaty, adjacent",
    "bahamas_distance": "Bahamas, §73.25(b)",
    "bahamas_skywave": "Bahamas, §73.25(b)",
    "bahamas_groundwave": "Bahamas, §73.25(b)",
    "power_cap": "Maximum power",
    "assumed_cap": "Assumed cap",
    "narba_note": "Note to §73.21(b)",
    "allotment": "Allotment, §73.30",
    "overlap_caused": "Overlap caused",
    "overlap_received": "Overlap received",
    "overlap_mutual": "Mutual overlap",
    "foreign_groundwave": "Treaty, groundwave",
    "foreign_overlap": "Treaty, overlap",
    "class_c_provision": "Class C, §73.37(c)",
    "blanketing": "Blanketing",
}


def rule_name(words: RunWords, rule: str) -> str:
    return _RULE_NAMES.get(rule) or words.label(rule)


def other_station(words: RunWords, facility_id: int) -> Row:
    """Return a station's `call_sign`, `place`, `station_class` and `state`. It may have only a construction permit."""
    query = """SELECT call_sign, station_class, city, state, country, 1 AS choice FROM stations WHERE facility_id = $1
        UNION ALL SELECT call_sign, station_class, city, state, country, 2 FROM permits WHERE facility_id = $1
        ORDER BY choice"""
    station = words.run.rows(query, facility_id)[0]
    return station | {"place": words.place(station)}


def limit_in_words(words: RunWords, rule: str, facility_id: int | None, class_a_rules: Row) -> str:
    """Return a phrase that follows "limited by" or "because of". `class_a_rules` is that section of the settings."""
    other = other_station(words, facility_id) if facility_id is not None else None
    prefix = "alaska_" if other and other["state"] == "AK" else ""
    return sentence(
        "limit.cause",
        rule=rule,
        label=words.label(rule),
        who=sentence("limit.station", station=other) if other else "",
        level_mv_m=class_a_rules[f"{prefix}night_contour_mv_m"],
        wave=class_a_rules[f"{prefix}night_contour"],
    )
