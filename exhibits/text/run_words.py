"""What one run calls its rules, its scenarios, its leading case and its stations."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from exhibits.text.cases import case_title, clause
from exhibits.text.directory import Directory, Site
from exhibits.text.paragraphs import sentence
from exhibits.text.places import PlaceNames
from exhibits.text.spread import BASE
from exhibits.text.wording import listed, watts
from warehouse.earlier import has_own_baselines, methods_warning
from warehouse.store import Connection, Row, latest_run, rows


def _blanketing_note(answer: Row) -> str:
    if answer["blanketing_limit_w"] < answer["licensed_w"]:
        return ", which allows no increase"
    return f": {answer['blanketed_people']:,} people in 1 V/m, of {answer['people_in_25_mv_m']:,} in 25 mV/m"


class RunWords:
    """`rules` are rows of the table of that name, and `titles` are the scenarios', by name. Both keep their order."""

    def __init__(
        self,
        rules: Iterable[Row],
        titles: Mapping[str, str],
        with_own_baseline: Sequence[str] = (),
        connection: Connection | None = None,
    ) -> None:
        self._connection, self._with_own_baseline = connection, with_own_baseline
        self.rules, self._titles = {row["rule"]: row for row in rules}, titles
        self.scenarios, self.proposals = list(titles), [name for name in titles if name != "current"]
        self.place = PlaceNames(connection)
        cases = rows(connection, "SELECT case_name, description, leads FROM cases") if connection else []
        self._leading = next((row for row in cases if row["leads"]), {"case_name": BASE, "description": ""})
        self.case_count, self.lead_name = max(len(cases), 1), self._leading["case_name"]
        self.lead = "the base case" if self.lead_name == BASE else "the leading case"
        self.run_caveats: list[str] = (
            (latest_run(connection)["caveat"] or "").split("; ") if connection else []
        )
        self.run_caveats = list(filter(None, self.run_caveats))
        self._methods_warning = methods_warning(connection) if connection else ""

    @classmethod
    def of(cls, connection: Connection) -> "RunWords":
        """Of the published run, without the scenarios of any sweep."""
        query = (
            "SELECT *, settings -> 'interferers' AS who FROM scenarios WHERE NOT is_swept ORDER BY position"
        )
        found = rows(connection, query)
        return cls(
            rows(connection, "FROM rules ORDER BY position"),
            {row["scenario"]: row["title"] for row in found},
            [
                row["scenario"]
                for row in found
                if row["who"] != found[0]["who"] and has_own_baselines(connection)
            ],
            connection,
        )

    @classmethod
    def of_a_trial(
        cls, connection: Connection, rules: Iterable[Row], titles: Mapping[str, str], site: Site | None = None
    ) -> "RunWords":
        """For what today's engine has just worked, perhaps at another site. They outlive the connection."""
        words = cls(rules, titles, connection=connection)
        words.directory = Directory(connection, site)
        return words

    @property
    def lead_note(self) -> str:
        """Empty if the usual case leads."""
        if self.lead_name == BASE:
            return ""
        reading = clause(self._leading["description"], "its own settings hold")
        return sentence("run.lead", title=case_title(self.lead_name), reading=reading)

    @property
    def baseline_warning(self) -> str:
        """Empty unless the scenarios start from different todays."""
        names = self._with_own_baseline
        return sentence("run.baselines", under=self.under(names, "and")) if names else ""

    @property
    def warnings(self) -> list[str]:
        """What makes the run's figures other than a reader would take them for, and so goes before any."""
        return list(filter(None, (self._methods_warning, self.lead_note, self.baseline_warning)))

    @cached_property
    def settings(self) -> dict[str, Row]:
        """Each scenario's, as the leading case reads it."""
        assert self._connection, "settings are read from a warehouse"
        found = rows(self._connection, "FROM scenarios WHERE NOT is_swept")
        return {row["scenario"]: json.loads(row["settings_in_case"] or row["settings"]) for row in found}

    @cached_property
    def source_line(self) -> str:
        """For the foot of a chart."""
        assert self._connection, "sources are read from a warehouse"
        query = """SELECT list(DISTINCT data_date ORDER BY data_date) FILTER (data_date IS NOT NULL) AS dates
            FROM sources WHERE kind NOT LIKE 'census%'"""
        dates, run = rows(self._connection, query)[0]["dates"] or [], latest_run(self._connection)
        return sentence("chart.source", run=run, dates=dates[:1] + dates[1:][-1:], case=self.lead_mark("{}"))

    @cached_property
    def directory(self) -> Directory:
        assert self._connection, "stations are described from a warehouse"
        return Directory(self._connection)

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

    def without_sweeps(self, found: Iterable[Row]) -> list[Row]:
        return [row for row in found if row.get("scenario", "current") in self._titles]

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
