"""What one run calls its rules and its scenarios."""

import re
from collections.abc import Iterable, Mapping, Sequence

from exhibits.text.wording import listed
from warehouse.earlier import has_own_baselines
from warehouse.store import Connection, Row, rows


class RunWords:
    """`rules` are rows of the table of that name, and `titles` are the scenarios', by name. Both keep their order."""

    def __init__(
        self, rules: Iterable[Row], titles: Mapping[str, str], with_own_baseline: Sequence[str] = ()
    ) -> None:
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
        )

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

    def set_by(self, answer: Row) -> str:
        """What sets a limit, from a row of any power table."""
        rule = self.label(answer["binding_rule"]) + (
            ", already there" if answer.get("existing_overlap") else ""
        )
        if answer["binding_rule"] == "blanketing" and answer.get("blanketed_people") is not None:
            rule += f": {answer['blanketed_people']:,} people in 1 V/m, of {answer['people_in_25_mv_m']:,} in 25 mV/m"
        return f"{answer['binding_call_sign']}: {rule}" if answer["binding_call_sign"] else rule
