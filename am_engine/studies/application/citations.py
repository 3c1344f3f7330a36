"""The paragraph that each check cites. Appendix A of FCC 18-139 rewrites §73.37(a) and renumbers §73.24 and §73.182."""

from am_engine.rules.scenario import Scenario, current_rules
from am_engine.studies.day.table import overlap_table


def _changes_73_182(scenario: Scenario) -> bool:
    return (scenario.class_a, scenario.rss) != (current_rules().class_a, current_rules().rss)


def class_a_paragraph(scenario: Scenario) -> str:
    if not _changes_73_182(scenario):
        return "§73.182(l)"
    return "proposed §73.182(i)" if scenario.class_a.night_method == "rss" else "proposed §73.182(j)"


def class_b_paragraph(scenario: Scenario) -> str:
    return "proposed §73.182(i)" if _changes_73_182(scenario) else "§73.182(k)"


def overlap_paragraph(scenario: Scenario) -> str:
    return "§73.37(a)" if overlap_table(scenario) == overlap_table(current_rules()) else "proposed §73.37(a)"


def community_paragraph(scenario: Scenario) -> str:
    """Cite the community coverage rule. Critical-hours Alternative 1 removes §73.24(h), so (i) becomes (h)."""
    return "§73.24(i)" if scenario.critical_hours.protects_class_a else "proposed §73.24(h)"
