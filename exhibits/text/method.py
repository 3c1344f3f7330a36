"""Describes the study's method by filling in the sentences of the `rules` table with the run's settings."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from jinja2 import StrictUndefined, TemplateError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from am_study import Row, Run, RunInfo, WarehouseError
from am_study.wording import listed
from exhibits.text.run_words import RunWords
from exhibits.text.wording import capitalized, grouped, sentences

_TOPIC_TITLES = {
    "propagation": "Antennas and propagation",
    "night": "Nighttime power",
    "class_a": "Protection of Class A stations at night",
    "treaty": "Foreign stations",
    "interferers": "Sources of interference",
    "cases": "Cases and rounding",
    "day": "Daytime power",
    "critical_hours": "Critical hours",
    "twilight": "Presunrise and postsunset",
    "service": "Service and population",
    "listening": "How often a station can be heard",
}


# Every nighttime power and every count of people rests on these.
_COMMON_TOPICS = frozenset({"propagation", "interferers", "cases"})
_COMMON_RULES = frozenset({"night_protection", "power_cap", "service", "service_interferers", "people"})
# Gains and losses of service also rest on these, because every station is assumed to use its gain.
_GAIN_RULES = frozenset(
    {"assumed_cap", "narba_note", "overlap_caused", "overlap_received", "together", "daytime_skywave"}
)
_LIMITING_RULES = """SELECT binding_rule FROM night_power WHERE abs(frequency_khz - $1) <= 10
    UNION SELECT binding_rule FROM day_power WHERE abs(frequency_khz - $1) <= 10"""


@dataclass(frozen=True)
class MethodScope:
    """The parts of the method that a document's figures use. By default, that is all of it.

    A document that names its `topics` also gets the single `rules` that it names, and those that every figure uses.
    """

    topics: frozenset[str] | None = None
    rules: frozenset[str] = frozenset()
    class_a_service: bool = True  # the document counts a Class A station's listeners
    others_as_licensed: bool = False  # no other station is assumed to use its gain
    has_own_measurements: bool = False  # the document uses measured conductivities that the run may not have

    def includes(self, rule: Row) -> bool:
        if self.topics is None or rule["topic"] in self.topics | _COMMON_TOPICS:
            return True
        if rule["rule"] == "treaty":
            return any(name.startswith("foreign_") for name in self.rules)
        return rule["rule"] in self.rules | _COMMON_RULES

    @property
    def has_day(self) -> bool:
        return self.includes({"topic": "day", "rule": "overlap_caused"})


WHOLE_METHOD = MethodScope()


def rules_behind_gains(run: Run, frequency_khz: int) -> frozenset[str]:
    """Return the rules that set the new powers on a channel and the first-adjacent channels."""
    return _GAIN_RULES | {
        row["binding_rule"] for row in run.rows(_LIMITING_RULES, frequency_khz) if row["binding_rule"]
    }


def class_a_scope(run: Run, frequency_khz: int) -> MethodScope:
    """Return the scope of a Class A station's exhibit."""
    topics = frozenset({"class_a", "critical_hours", "listening"})
    return MethodScope(topics, rules_behind_gains(run, frequency_khz))


def _setting_text(value: object) -> object:
    if isinstance(value, list):
        return listed(value) or "none"
    return f"{value:,g}" if isinstance(value, float) else value


# The templates come from the warehouse file, which may not be trustworthy.
_TEMPLATES = ImmutableSandboxedEnvironment(undefined=StrictUndefined, finalize=_setting_text)
_template = cache(_TEMPLATES.from_string)


def _sentence(line: str, rule: Row, settings: Mapping[str, Row], words: RunWords) -> str:
    """Render one sentence of a rule's method, once for each group of scenarios that produce the same text."""
    try:
        template = _template(line)
        scenarios_by_text = grouped(
            settings, lambda name: template.render(settings[name], citation=rule["citation"])
        )
    except (TemplateError, ArithmeticError, TypeError) as error:
        raise WarehouseError(
            f"the method of {rule['rule']} in the table `rules` is not a valid template: {error}"
        ) from None
    if len(scenarios_by_text) == 1:
        return capitalized(next(iter(scenarios_by_text)))
    return sentences(
        *(f"Under {words.names(names)}, {text}" for text, names in scenarios_by_text.items() if text)
    )


def _inputs(run: Run, scope: MethodScope) -> dict[str, bool]:
    """Return which of the optional data were used."""
    return {
        "has_measurements": scope.has_own_measurements
        or bool(run.rows("FROM measured_conductivity LIMIT 1")),
        "has_curves": bool(run.rows("FROM critical_curves LIMIT 1")),
    }


def method_paragraphs(
    words: RunWords, info: RunInfo, scenarios: Mapping[str, Row], scope: MethodScope = WHOLE_METHOD
) -> dict[str, str]:
    """Return a paragraph for each topic, by its title. `scenarios` maps each scenario's name to its settings."""

    def topic_of(rule: Row) -> str:
        # Some daytime rules, such as blanketing, also apply at night.
        return "night" if rule["topic"] == "day" and not scope.has_day else str(rule["topic"])

    run_settings = {
        "run": info,
        "service": json.loads(info.service_settings),
        "inputs": _inputs(words.run, scope),
        "scope": scope,
    }
    settings = {name: scenario_settings | run_settings for name, scenario_settings in scenarios.items()}
    return {
        _TOPIC_TITLES.get(topic, capitalized(topic)): sentences(
            *(
                _sentence(line, rule, settings, words)
                for rule in rules
                for line in rule["method"].splitlines()
            )
        )
        for topic, rules in grouped(filter(scope.includes, words.rules.values()), topic_of).items()
    }
