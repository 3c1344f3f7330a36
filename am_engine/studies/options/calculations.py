"""Finds the distinct sets of rules to calculate in one period, and labels their results.

Scenarios and options that have the same settings in a period share one calculation. During the study, the `scenario`
column of every table holds the name of the calculation.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import polars as pl

from am_engine.rules.case import Case
from am_engine.rules.options import Option, built_in_options, option_of, settings_key
from am_engine.rules.scenario import CURRENT, Scenario, current_rules
from am_engine.studies.common.tables import Tables

OPTION_RESULTS = ("option_stations", "option_totals")
# These tables show only changes, so they have no rows for today's rules.
_PROPOSALS_ONLY = ("change_effects", "class_a_cells", "groundwave_listening_maps", "skywave_listening_maps")


@dataclass(frozen=True)
class PeriodCalculations:
    """The calculations for one period.

    `rules` has a scenario for each calculation, named after its settings. The `detailed` ones come first. They belong
    to the run's scenarios, and get every table. The others get only the summary by option.
    """

    period: str
    rules: Sequence[Scenario]
    detailed: frozenset[str]
    calculation_by_option: Mapping[Option, str]
    calculation_by_scenario: Mapping[str, str]
    option_by_scenario: Mapping[str, Option]

    @classmethod
    def of(
        cls, period: str, scenarios: Sequence[Scenario], primary_case: Case, with_built_in: bool = True
    ) -> Self:
        """Plan a period for some scenarios, which must include `current`, and by default for every built-in option."""
        todays_key = settings_key(current_rules(), period, primary_case)

        def name_of(rules: Scenario) -> str:
            key = settings_key(rules, period, primary_case)
            return CURRENT if key == todays_key else f"rules_{hashlib.sha256(key.encode()).hexdigest()[:16]}"

        option_by_scenario = {
            scenario.name: option_of(scenario, period, primary_case) for scenario in scenarios
        }
        options = [*(built_in_options(period) if with_built_in else ()), *option_by_scenario.values()]
        rules_by_name = {name_of(option.rules): option.rules for option in options}
        detailed = frozenset(map(name_of, scenarios))
        names = sorted(rules_by_name, key=lambda name: (name not in detailed, name))
        return cls(
            period=period,
            rules=[rules_by_name[name].model_copy(update={"name": name}) for name in names],
            detailed=detailed,
            calculation_by_option={option: name_of(option.rules) for option in options},
            calculation_by_scenario={scenario.name: name_of(scenario) for scenario in scenarios},
            option_by_scenario=option_by_scenario,
        )

    @property
    def identity(self) -> list[tuple[str, bool]]:
        """Two plans with the same identity calculate the same tables, although they may label them differently."""
        return [(rules.name, rules.name in self.detailed) for rules in self.rules]

    def labeling_only(self, scenario_names: Sequence[str]) -> Self:
        """Return a copy that reports only these scenarios, and any options of their own."""
        options = {name: self.option_by_scenario[name] for name in scenario_names}
        own_options = [option for option in options.values() if option.proposed_by == "user"]
        return replace(
            self,
            calculation_by_option={option: self.calculation_by_option[option] for option in own_options},
            calculation_by_scenario={name: self.calculation_by_scenario[name] for name in scenario_names},
            option_by_scenario=options,
        )

    def _definitions(self) -> Tables:
        positions = {option: position for position, option in enumerate(built_in_options(self.period), 1)}
        options = [
            {
                "option": option.name,
                "option_title": option.title,
                "position": positions.get(option, len(positions) + 1),
                "proposed_by": option.proposed_by,
                "class_a_rule": option.class_a_rule,
                "rss_rollback": option.rss_rollback,
                "day_class_a_change": option.day_class_a_change,
                "day_table_change": option.day_table_change,
            }
            for option in self.calculation_by_option
        ]
        scenarios = [
            {"scenario": name, "option": option.name} for name, option in self.option_by_scenario.items()
        ]
        tables: dict[str, Sequence[object]] = {"rule_options": options, "scenario_options": scenarios}
        return {
            name: pl.DataFrame(rows).with_columns(period=pl.lit(self.period))
            for name, rows in tables.items()
            if rows
        }

    def labeled(self, tables: Tables) -> Tables:
        """Give each calculation's rows to every scenario or option that uses it, and add the tables that define them.

        Each table is removed from `tables` as it is copied, to free its memory.
        """
        option_names = {option.name: name for option, name in self.calculation_by_option.items()}
        proposals = {label: name for label, name in self.calculation_by_scenario.items() if label != CURRENT}
        labeled = self._definitions()
        for name in list(tables):
            table = tables.pop(name)
            if name in OPTION_RESULTS:
                table = _with_labels(table, "option", option_names).drop("scenario")
            elif "scenario" in table.columns:
                labels = proposals if name in _PROPOSALS_ONLY else self.calculation_by_scenario
                table = _with_labels(table, "scenario", labels)
            if table.height:
                labeled[name] = table
        return labeled


def _with_labels(table: pl.DataFrame, column: str, calculation_by_label: Mapping[str, str]) -> pl.DataFrame:
    label_by_calculation = {calculation: label for label, calculation in calculation_by_label.items()}
    if (
        len(label_by_calculation) == len(calculation_by_label)
        and set(table["scenario"].unique()) <= label_by_calculation.keys()
    ):
        # Every row gets exactly one label, so the other columns need not be copied.
        labels = pl.col("scenario").replace_strict(label_by_calculation, return_dtype=pl.String)
        return table.with_columns(labels.alias(column))
    parts = [
        table.filter(scenario=calculation).with_columns(pl.lit(label).alias(column))
        for label, calculation in calculation_by_label.items()
    ]
    return pl.concat(parts) if parts else table.clear()
