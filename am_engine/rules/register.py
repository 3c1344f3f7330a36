"""The register of rules: every rule that can set a limit, declared once. A run publishes it as the table `rules`."""

from enum import IntEnum, unique
from typing import Self


@unique
class Rule(IntEnum):
    """A member's name is what `binding_rule` holds. Its number is only its code in the engine's arrays."""

    citation: str
    label: str

    def __new__(cls, citation: str, label: str) -> Self:
        rule = int.__new__(cls, len(cls.__members__))
        rule._value_, rule.citation, rule.label = int(rule), citation, label
        return rule

    class_a_single_signal = "§73.182(l)", "skywave at a Class A contour"
    class_a_rss = "FCC 18-139 ¶12; §73.182(k)", "Class A RSS"
    class_b_rss = "§73.182(k)(2)", "Class B RSS"
    class_a_adjacent = "§73.182(q)", "skywave at an adjacent Class A contour"
    groundwave = "§73.182(n)", "groundwave at a night contour"
    power_cap = "§73.21", "power cap"
    foreign_class_a = "§73.28(b)(1); Region 2 Annex 2, 4.10.2.2", "foreign Class A, by treaty"
    foreign_rss = "§73.28(b)(1); Region 2 Annex 2, 4.10.2.3", "foreign RSS, by treaty"
    foreign_adjacent = (
        "§73.28(b)(1); Region 2 Annex 2, 4.10.3",
        "groundwave on an adjacent channel abroad, by treaty",
    )
    overlap_caused = "§73.37(a)", "overlap caused"
    overlap_received = "§73.37(a)", "overlap received"
    overlap_mutual = "§73.37(a)", "overlap both ways"
    class_c_provision = "§73.37(c)", "Class C provision, §73.37(c)"
    blanketing = "§73.24(g)", "blanketing, §73.24(g)"
    foreign_groundwave = (
        "§73.37, Note 2; Region 2 Annex 2, 4.10.2.1",
        "groundwave at a foreign station's protected area, by treaty",
    )
    foreign_overlap = "§73.37, Note 2; Region 2 Annex 2, 4.10.4.2", "overlap across a border"
    narba_note = "§73.21(b), note", "5 kW toward the Bahamas and the Dominican Republic, §73.21(b)"
    allotment = "§73.37(e)", "expanded-band allotment"
    class_a_critical_hours = "§73.187", "radiation toward a Class A"
    licensed_reduction = "§73.28(b)", "licensed reduction stays (treaty)"
    day_power = "§73.187", "licensed day power"
    minimum_power = "§73.99(c) and (f)(6)", "minimum power"
    not_eligible = "§73.99(b) and (d)", "not eligible"
    no_period = "§73.99(b) and (d)", "no such period"
