"""Describes the study's method by filling in the sentences of the `rules` table with the run's settings."""

import json
from collections.abc import Mapping
from functools import cache

from jinja2 import StrictUndefined, TemplateError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from am_study import Row, RunInfo, WarehouseError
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


def method_paragraphs(words: RunWords, info: RunInfo, scenarios: Mapping[str, Row]) -> dict[str, str]:
    """Return a paragraph for each topic, by its title. `scenarios` maps each scenario's name to its settings."""
    run_settings = {"run": info, "service": json.loads(info.service_settings)}
    settings = {name: scenario_settings | run_settings for name, scenario_settings in scenarios.items()}
    return {
        _TOPIC_TITLES.get(topic, capitalized(topic)): sentences(
            *(
                _sentence(line, rule, settings, words)
                for rule in rules
                for line in rule["method"].splitlines()
            )
        )
        for topic, rules in grouped(words.rules.values(), lambda rule: rule["topic"]).items()
    }
