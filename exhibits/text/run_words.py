"""What one run calls its rules, its scenarios, its leading case and its stations."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from exhibits.text.cases import BASE, lead_note, lead_phrase
from exhibits.text.directory import Directory, Site
from exhibits.text.wording import listed, watts
from warehouse.earlier import has_own_baselines
from warehouse.store import Connection, Row, rows


class RunWords:
    """`rules` are rows of the table of that name, and `titles` are the scenarios', by name. Both keep their order."""

    def __init__(
        self,
        rules: Iterable[Row],
        titles: Mapping[str, str],
        with_own_baseline: Sequence[str] = (),
        connection: Connection | None = None,
    ) -> None:
        self._connection = connection
        leading = (
            rows(connection, "SELECT case_name, description FROM cases WHERE leads") if connection else []
        )
        self.lead_name: str = leading[0]["case_name"] if leading else BASE
        description = leading[0]["description"] if leading else ""
        self.lead, self.lead_note = lead_phrase(self.lead_name), lead_note(self.lead_name, description)
        self.rules, self._titles = {row["rule"]: row for row in rules}, titles
        self.scenarios, self.proposals = list(titles), list(titles)[1:]
        # To go before any figure of a run whose scenarios start from different todays.
        self.baseline_warning = (
            f"Other interferers count {self.under(with_own_baseline, 'and')}. Gains and losses there are measured from "
            "today's rules with those interferers, and not from the figures given for today."
        ) * bool(with_own_baseline)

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

    @cached_property
    def directory(self) -> Directory:
        assert self._connection, "stations are described from a warehouse"
        return Directory(self._connection)

    def station(self, row: Row, role: str, period: str, described: set[int] | None = None) -> str:
        """The `binding`, `protected` or `other` station of a row, with its place, power and distance.

        A table describes each station once: it passes the set of those `described` so far, which this adds to.
        """
        other, described = row[f"{role}_facility_id"], set() if described is None else described
        if other in described:
            return str(row[f"{role}_call_sign"])
        described.add(other)
        return str(self.directory.neighbour(other, row["facility_id"], period))

    def lead_mark(self, template: str) -> str:
        """For whatever could be read apart from the first page, if a case other than the usual one leads."""
        return "" if self.lead_name == BASE else template.format(self.lead_name)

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
        return f"under {self.names(scenarios, last)}"

    def label(self, rule: str) -> str:
        return str(self.rules[rule]["label"])

    def is_treaty(self, rule: str | None) -> bool:
        return rule is not None and self.rules[rule]["topic"] == "treaty"

    def set_by(self, answer: Row, period: str = "night", described: set[int] | None = None) -> str:
        """What sets a limit, from a row of any power table. The station named is described as it is in `period`."""
        rule = self.label(answer["binding_rule"]) + (
            ", already there" if answer.get("existing_overlap") else ""
        )
        if answer["binding_rule"] == "blanketing" and answer.get("blanketed_people") is not None:
            rule += f": {answer['blanketed_people']:,} people in 1 V/m, of {answer['people_in_25_mv_m']:,} in 25 mV/m"
        if answer.get("without_narba_w") is not None:
            rule += f"; {watts(answer['without_narba_w'])} without that note"
        return (
            f"{self.station(answer, 'binding', period, described)}: {rule}"
            if answer["binding_call_sign"]
            else rule
        )
