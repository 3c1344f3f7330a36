"""Write the pages of docs/reference/ that come from declarations.

Run from the project's root: python -m scripts.make_reference_pages
"""

import json
import re
from pathlib import Path

from am_engine import DEFAULT_SCENARIOS, Scenario, load_scenario
from am_engine.rules.scenario import Settings
from data_contracts.dictionary import data_dictionary
from exhibits.site.glossary import glossary
from warehouse.queries import named_queries

DOCS = Path(__file__).parent.parent / "docs" / "reference"


def scenario_settings() -> str:
    built_in = [load_scenario(name).model_dump(mode="json") for name in DEFAULT_SCENARIOS]
    lines = [
        "# Scenario settings",
        "",
        "Generated from `am_engine/rules/scenario.py` by `python -m scripts.make_reference_pages`.",
        "[Scenarios](scenarios.md) shows how to write a file.",
    ]
    for section, section_field in Scenario.model_fields.items():
        model = section_field.annotation
        if isinstance(model, type) and issubclass(model, Settings):
            lines += ["", f"## `[{section}]`", "", str(model.__doc__), ""]
            lines += [
                f"| setting | meaning | {' | '.join(DEFAULT_SCENARIOS)} |",
                "|-|-|" + "-|" * len(built_in),
            ]
            for name, field in model.model_fields.items():
                values = " | ".join(f"`{json.dumps(s[section][name]).removesuffix('.0')}`" for s in built_in)
                lines.append(f"| `{name}` | {' '.join(str(field.description).split())} | {values} |")
    return "\n".join(lines) + "\n"


def notice_questions() -> str:
    rows = sorted(
        named_queries().items(), key=lambda item: [int(n) for n in re.findall(r"¶(\d+)", item[1].paragraphs)]
    )
    lines = [f"| {query.paragraphs} | {query.question} | `{name}` |" for name, query in rows]
    return (
        "# The notice's questions\n\nGenerated from `sql/queries/` by `python -m scripts.make_reference_pages`. "
        "`daytimer sql` lists these\nqueries, and `daytimer sql NAME` runs one. The notice's questions of law, and of "
        "whether people listen\nto the service that they could receive, are not ones that daytimer can answer.\n\n"
        "| FCC 18-139 | question | query |\n|-|-|-|\n" + "\n".join(lines) + "\n"
    )


def glossary_page() -> str:
    lines = [
        "# Glossary",
        "",
        "Generated from `exhibits/site/glossary.toml` by `python -m scripts.make_reference_pages`. The site shares it.",
    ]
    for section, definitions in glossary().items():
        lines += ["", f"## {section}", "", "| term | meaning |", "|-|-|"]
        lines += [f"| **{term}** | {definition} |" for term, definition in definitions.items()]
    return "\n".join(lines) + "\n"


PAGES = {
    "../glossary.md": glossary_page,
    "questions.md": notice_questions,
    "data-dictionary.md": data_dictionary,
    "scenario-settings.md": scenario_settings,
}

if __name__ == "__main__":
    for page, make in PAGES.items():
        (DOCS / page).write_text(make(), encoding="utf-8")
