"""What one run calls its rules, its scenarios, its leading case and its stations."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from am_study import Row, Run
from am_study.wording import listed
from exhibits.text.cases import case_title, clause
from exhibits.text.directory import Directory, Site
from exhibits.text.paragraphs import sentence
from exhibits.text.places import PlaceNames
from exhibits.text.spread import BASE
from exhibits.text.wording import watts


def _blanketing_note(answer: Row) -> str:
    if answer["blanketing_limit_w"] < answer["licensed_w"]:
        return ", which allows no increase"
    return f": {answer['blanketed_people']:,} people in 1 V/m, of {answer['people_in_25_mv_m']:,} in 25 mV/m"


class RunWords:
    """The wording for a run. A trial or a design passes its own scenarios' `titles`, and a trial its `site`."""

    def __init__(self, run: Run, titles: Mapping[str, str] | None = None, site: Site | None = None) -> None:
        self.run, self._site = run, site
        self._titles = titles or {scenario.name: scenario.title for scenario in run.scenarios}
        self.scenarios, self.proposals = (
            list(self._titles),
            [name for name in self._titles if name != "current"],
        )
        self.rules = {row["rule"]: row for row in run.rows("FROM rules ORDER BY position")}
        self.place = PlaceNames(run)
        self.case_count, self.lead_name = len(run.cases), run.case().name
        self.lead = "the base case" if self.lead_name == BASE else "the leading case"

    @property
    def lead_note(self) -> str:
        """Empty if the usual case leads."""
        if self.lead_name == BASE:
            return ""
        reading = clause(self.run.case().description, "its own settings hold")
        return sentence("run.lead", title=case_title(self.lead_name), reading=reading)

    @property
    def baseline_warning(self) -> str:
        """Empty unless the scenarios start from different todays."""
        today = self.run.scenarios[0].interferers
        names = [each.name for each in self.run.scenarios if each.interferers != today]
        return sentence("run.baselines", under=self.under(names, "and")) if names else ""

    @cached_property
    def warnings(self) -> list[str]:
        """What makes the run's figures other than a reader would take them for, and so goes before any."""
        return list(filter(None, (self.lead_note, self.baseline_warning)))

    @cached_property
    def settings(self) -> dict[str, Row]:
        """Each scenario's, as the leading case reads it."""
        found = self.run.rows("FROM scenarios WHERE NOT is_swept")
        return {row["scenario"]: json.loads(row["settings_in_case"]) for row in found}

    @cached_property
    def source_line(self) -> str:
        """For the foot of a chart."""
        query = """SELECT list(DISTINCT data_date ORDER BY data_date) FILTER (data_date IS NOT NULL) AS dates
            FROM sources WHERE kind NOT LIKE 'census%'"""
        dates = self.run.rows(query)[0]["dates"] or []
        return sentence(
            "chart.source", run=self.run.info, dates=dates[:1] + dates[1:][-1:], case=self.lead_mark("{}")
        )

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.run, self._site)

    def station(self, row: Row, role: str, period: str, described: set[int] | None = None) -> str:
        """The `binding`, `protected` or `other` station of a row, with its place, power and distance.

        A table describes each station once: it passes the set of those `described` so far, which this adds to.
        """
        other, described = row[f"{role}_facility_id"], set() if described is None else described
        if row.get("binding_rule" if role == "binding" else "rule") == "permit":
            return f"the permit of {self.directory.neighbour(other, row['facility_id'], 'permit')}"
        if other is None:
            return "land in the Bahamas"  # §73.25(b), the one night limit that protects no station
        if other in described:
            return str(row[f"{role}_call_sign"])
        described.add(other)
        return str(self.directory.neighbour(other, row["facility_id"], period))

    def lead_mark(self, template: str) -> str:
        """For whatever could be read apart from the first page, if a case other than the usual one leads."""
        return "" if self.lead_name == BASE else template.format(case_title(self.lead_name))

    def title(self, scenario: str) -> str:
        return self._titles.get(scenario, scenario)

    def titles(self, scenarios: Iterable[str]) -> str:
        return ", ".join(map(self.title, scenarios))

    def name(self, scenario: str) -> str:
        """As it stands in a sentence. A title such as "2015 proposal" needs an article."""
        title = self.title(scenario)
        if scenario == "current":
            return title.lower()
        return f"the {title}" if re.match(r"\d+ ", title) else title

    def names(self, scenarios: Sequence[str], last: str = "and") -> str:
        return listed([self.name(scenario) for scenario in scenarios], last)

    def under(self, scenarios: Sequence[str], last: str = "or") -> str:
        """Such as "under Alternative 2", "under either alternative" or "under every proposal"."""
        proposals = [name for name in scenarios if name != "current"]
        names = [self.name(name) for name in proposals]
        if proposals[1:] and set(proposals) == set(self.proposals):
            names = ["any proposal" if last == "or" else "every proposal"]
        if sorted(map(self.title, proposals)) == ["Alternative 1", "Alternative 2"]:
            names = ["either alternative" if last == "or" else "both alternatives"]
        today = [self.name(name) for name in scenarios if name == "current"]
        return f"under {listed([*today, *names], last)}"

    def label(self, rule: str) -> str:
        return str(self.rules[rule]["label"])

    def is_treaty(self, rule: str | None) -> bool:
        return rule is not None and self.rules[rule]["topic"] == "treaty"

    def set_by(self, answer: Row, period: str = "night", described: set[int] | None = None) -> str:
        """What sets a limit, from a row of any power table. The station named is described as it is in `period`."""
        rule = self.label(answer["binding_rule"])
        if answer.get("existing_overlap"):
            rule += ", already there"
        if answer["binding_rule"] == "blanketing" and answer.get("blanketed_people") is not None:
            rule += _blanketing_note(answer)
        if answer["binding_rule"] == "assumed_cap" and answer.get("rules_limit_w") is not None:
            rule += f"; the rules allow {watts(answer['rules_limit_w'])}"
        if answer.get("without_narba_w") is not None:
            rule += f"; {watts(answer['without_narba_w'])} without that note"
        return (
            f"{self.station(answer, 'binding', period, described)}: {rule}"
            if answer["binding_call_sign"]
            else rule
        )
