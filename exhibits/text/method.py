"""The account of the method: the sentences of the run's `rules`, as its settings word them."""

import json
from collections.abc import Mapping
from functools import cache

from jinja2 import StrictUndefined, TemplateError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from am_study import Row, RunInfo, WarehouseError
from am_study.wording import listed
from exhibits.text.run_words import RunWords
from exhibits.text.wording import capitalised, grouped, sentences


def _setting_text(value: object) -> object:
    if isinstance(value, list):
        return listed(value) or "none"
    return f"{value:,g}" if isinstance(value, float) else value


# The templates come from a file, which may be anyone's.
_TEMPLATES = ImmutableSandboxedEnvironment(undefined=StrictUndefined, finalize=_setting_text)
_template = cache(_TEMPLATES.from_string)


def _sentence(line: str, rule: Row, settings: Mapping[str, Row], words: RunWords) -> str:
    """Once, if the scenarios agree in it, and otherwise for each group that does."""
    try:
        template = _template(line)
        alike = grouped(settings, lambda name: template.render(settings[name], citation=rule["citation"]))
    except (TemplateError, ArithmeticError, TypeError) as error:
        raise WarehouseError(
            f"the method of {rule['rule']} in the table `rules` cannot be read: {error}"
        ) from None
    if len(alike) == 1:
        return capitalised(*alike)
    return sentences(*(f"Under {words.names(names)}, {text}" for text, names in alike.items() if text))


def method_paragraphs(words: RunWords, info: RunInfo, scenarios: Mapping[str, Row]) -> list[str]:
    """A paragraph a topic. `scenarios` holds the settings of each, by name."""
    of_run = {"run": info, "service": json.loads(info.service_settings)}
    settings = {name: own | of_run for name, own in scenarios.items()}
    return [
        sentences(
            *(
                _sentence(line, rule, settings, words)
                for rule in rules
                for line in rule["method"].splitlines()
            )
        )
        for rules in grouped(words.rules.values(), lambda rule: rule["topic"]).values()
    ]
