"""The display names of a run's rules, scenarios, primary case and stations."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from am_study import Row, Run
from am_study.wording import listed
from exhibits.text.cases import case_title, short_clause
from exhibits.text.directory import Directory, Site
from exhibits.text.paragraphs import sentence
from exhibits.text.places import PlaceNames
from exhibits.text.spread import BASE
from exhibits.text.wording import watts


def _blanketing_note(power_row: Row) -> str:
    if power_row["blanketing_limit_w"] < power_row["licensed_w"]:
        return ", which allows no increase"
    return f": {power_row['blanketed_people']:,} people in 1 V/m, of {power_row['people_in_25_mv_m']:,} in 25 mV/m"


class RunWords:
    """The display names for one run.

    A trial or a design passes the `titles` of its own scenarios. A trial also passes its transmitter `site`.
    """

    def __init__(self, run: Run, titles: Mapping[str, str] | None = None, site: Site | None = None) -> None:
        self.run = run
        self._site = site
        self._titles = titles or {scenario.name: scenario.title for scenario in run.scenarios}
        self.scenarios = list(self._titles)
        self.proposals = [name for name in self._titles if name != "current"]
        self.rules = {row["rule"]: row for row in run.cached_rows("FROM rules ORDER BY position")}
        self.place = PlaceNames(run)
        self.case_count = len(run.cases)
        self.primary_case_name = run.case().name

    @property
    def primary_case_note(self) -> str:
        """A note that names the primary case. It is empty if the primary case is the base case."""
        if self.primary_case_name == BASE:
            return ""
        assumption = short_clause(self.run.case().description, "its own settings apply")
        return sentence("run.lead", title=case_title(self.primary_case_name), assumption=assumption)

    @property
    def baseline_warning(self) -> str:
        """A warning that some scenarios count different interferers than today's rules do. It is empty if none does."""
        current_interferers = self.run.scenarios[0].interferers
        names = [
            scenario.name for scenario in self.run.scenarios if scenario.interferers != current_interferers
        ]
        return sentence("run.baselines", under=self.under(names, "and")) if names else ""

    @cached_property
    def warnings(self) -> list[str]:
        """The warnings that a reader needs in order to interpret the figures. They are printed before any figure."""
        return list(filter(None, (self.primary_case_note, self.baseline_warning)))

    @cached_property
    def settings(self) -> dict[str, Row]:
        """Each scenario's settings, with the primary case's assumptions applied."""
        rows = self.run.rows("FROM scenarios WHERE NOT is_swept")
        return {row["scenario"]: json.loads(row["settings_in_case"]) for row in rows}

    @cached_property
    def source_line(self) -> str:
        """The source credit that is printed below a chart."""
        query = """SELECT list(DISTINCT data_date ORDER BY data_date) FILTER (data_date IS NOT NULL) AS dates
            FROM sources WHERE kind NOT LIKE 'census%'"""
        dates = self.run.rows(query)[0]["dates"] or []
        first_and_last = [dates[0], dates[-1]] if len(dates) > 1 else dates
        return sentence(
            "chart.source", run=self.run.info, dates=first_and_last, case=self.primary_case_label("{}")
        )

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.run, self._site)

    def station(self, row: Row, role: str, period: str, described: set[int] | None = None) -> str:
        """Describe a row's `binding`, `protected` or `other` station, with its location, power and distance.

        A table describes each station only once. `described` is the set of facility IDs that it has described so
        far, and this method adds to it.
        """
        other_id = row[f"{role}_facility_id"]
        described = set() if described is None else described
        if row.get("binding_rule" if role == "binding" else "rule") == "permit":
            return f"the permit of {self.directory.neighbor(other_id, row['facility_id'], 'permit')}"
        if other_id is None:
            return "land in the Bahamas"  # §73.25(b), the one night limit that protects no station
        if other_id in described:
            return str(row[f"{role}_call_sign"])
        described.add(other_id)
        return str(self.directory.neighbor(other_id, row["facility_id"], period))

    def primary_case_label(self, template: str) -> str:
        """Format `template` with the primary case's title, or return "" if the primary case is the base case.

        This labels anything that might be read without the first page.
        """
        return "" if self.primary_case_name == BASE else template.format(case_title(self.primary_case_name))

    def title(self, scenario: str) -> str:
        return self._titles.get(scenario, scenario)

    def titles(self, scenarios: Iterable[str]) -> str:
        return ", ".join(map(self.title, scenarios))

    def name(self, scenario: str) -> str:
        """Return a scenario's name for use in a sentence. A title such as "2015 proposal" needs an article."""
        title = self.title(scenario)
        if scenario == "current":
            return title.lower()
        return f"the {title}" if re.match(r"\d+ ", title) else title

    def names(self, scenarios: Sequence[str], conjunction: str = "and") -> str:
        return listed([self.name(scenario) for scenario in scenarios], conjunction)

    def under(self, scenarios: Sequence[str], conjunction: str = "or") -> str:
        """Return a phrase such as "under Alternative 2", "under either alternative" or "under every proposal"."""
        proposals = [name for name in scenarios if name != "current"]
        names = [self.name(name) for name in proposals]
        if len(proposals) > 1 and set(proposals) == set(self.proposals):
            names = ["any proposal" if conjunction == "or" else "every proposal"]
        if sorted(map(self.title, proposals)) == ["Alternative 1", "Alternative 2"]:
            names = ["either alternative" if conjunction == "or" else "both alternatives"]
        today = [self.name(name) for name in scenarios if name == "current"]
        return f"under {listed([*today, *names], conjunction)}"

    def label(self, rule: str) -> str:
        return str(self.rules[rule]["label"])

    def is_treaty(self, rule: str | None) -> bool:
        return rule is not None and self.rules[rule]["topic"] == "treaty"

    def set_by(self, power_row: Row, period: str = "night", described: set[int] | None = None) -> str:
        """Describe the limiting rule and station in a row of a power table, using that station's `period` operation."""
        rule = self.label(power_row["binding_rule"])
        if power_row.get("existing_overlap"):
            rule += ", with an existing overlap"
        if power_row["binding_rule"] == "blanketing" and power_row.get("blanketed_people") is not None:
            rule += _blanketing_note(power_row)
        if power_row["binding_rule"] == "assumed_cap" and power_row.get("rules_limit_w") is not None:
            rule += f"; the rules allow {watts(power_row['rules_limit_w'])}"
        if power_row.get("without_narba_w") is not None:
            rule += f"; {watts(power_row['without_narba_w'])} without that note"
        if not power_row["binding_call_sign"]:
            return rule
        return f"{self.station(power_row, 'binding', period, described)}: {rule}"
